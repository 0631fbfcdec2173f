"""Coastlines, names that keep apart, and the QAP's things in places."""

import itertools

import numpy as np
import pytest
from bokeh.events import RangesUpdate
from matplotlib.path import Path

import faco
from faco.debugger.snapshot import Snapshot
from faco.drawing.solutions.assignment import AssignmentPicture
from faco.drawing.solutions.coastlines import shores
from faco.drawing.solutions.place_names import laid_out
from faco.drawing.solutions.tour import TourPicture
from faco.problems.qap.problem import QAP

INLAND = {"Madrid": (-3.7, 40.4), "Nairobi": (36.8, -1.3), "Denver": (-105, 39.7), "Alice Springs": (133.9, -23.7)}
AT_SEA = {"Biscay": (-4, 45.5), "North Sea": (3, 56), "Caspian": (51, 41.5), "Pacific": (-140, 0)}


def is_land(point, outlines):
    inside = [land for land, outline in outlines if Path(outline).contains_point(point)]
    return bool(inside) and all(inside)


def test_the_outline_has_land_and_sea_in_their_places():
    assert [is_land(point, shores()) for point in (*INLAND.values(), *AT_SEA.values())] == [True] * 4 + [False] * 4


def test_the_map_of_europe_gets_only_its_part_of_the_outline():
    data = TourPicture(faco.load("europe50"), None).plot.renderers[0].data_source.data
    outlines = [
        (colour == "#FFFFFF", np.column_stack(xy))
        for colour, *xy in zip(data["fill_color"], data["xs"], data["ys"], strict=True)
    ]
    points = (INLAND["Madrid"], AT_SEA["Biscay"], AT_SEA["North Sea"], INLAND["Denver"])
    assert [is_land(point, outlines) for point in points] == [True, False, False, False]


@pytest.mark.parametrize("scale", [0.3, 1, 3, 30])
def test_names_that_are_shown_at_a_scale_keep_apart(scale):
    problem = faco.load("europe50")
    places = problem.coordinates[:, ::-1] * (0.65, 1)
    sides, least_scales = laid_out(places, problem.labels)
    boxes = []
    for place, name, side in itertools.compress(zip(places, problem.labels, sides, strict=True), least_scales <= scale):
        half = np.array([0.6 * len(name), 1]) / 2
        boxes.append((scale * place + side * (half + 0.45), half))
    assert not [1 for (a, s), (b, t) in itertools.combinations(boxes, 2) if (np.abs(a - b) < s + t).all()]
    assert len(boxes) >= {0.3: 3, 1: 20, 3: 45, 30: 50}[scale]


@pytest.mark.parametrize("is_swapped", [False, True])
def test_the_keyboard_is_drawn_as_a_keyboard_whichever_matrix_comes_first(is_swapped):
    keyboard = faco.load("keyboard26")
    qwerty = np.array([keyboard.labels.index(letter) for letter in "QWERTYUIOPASDFGHJKLZXCVBNM"])
    picture = AssignmentPicture(QAP(keyboard.b, keyboard.a) if is_swapped else keyboard, None)
    picture.draw_solution(np.argsort(qwerty) if is_swapped else qwerty, "red")
    tiles, flows = (renderer.data_source.data for renderer in picture.plot.renderers[:2])
    names = [str(letter + 1) if is_swapped else keyboard.labels[letter] for letter in qwerty]
    assert tiles["name"] == names
    keys = [
        (19 * (at + shift), -19 * row)
        for row, (count, shift) in enumerate([(10, 0), (9, 0.25), (7, 0.75)])
        for at in range(count)
    ]
    places = np.column_stack([tiles["x"], tiles["y"]])
    assert np.abs(places - places[0] - keys).max() < 3
    assert tiles["cost"].sum() == keyboard.objective(qwerty)
    heaviest = {(flows[f"x{end}"][0], flows[f"y{end}"][0]) for end in (0, 1)}
    assert heaviest == {tuple(places["QWERTYUIOPASDFGHJKLZXCVBNM".index(letter)]) for letter in "TH"}


def test_a_large_map_shows_a_sample_and_when_zoomed_all_that_is_in_view():
    points = np.random.default_rng(1).random((9000, 2))
    run = faco.Run(faco.load(points), faco.preset("acs", ants=1))
    run.step()
    picture, tour = TourPicture(run.problem, lambda cell: None), run.best.solution
    picture.draw_solution(tour, "red")
    picture.draw_trails(Snapshot.of(run), None)

    def drawn(name):
        return picture.plot.select_one({"name": name}).data_source.data

    assert drawn("tour")["x"].tolist() == points[[*tour[::3], tour[0]], 0].tolist()
    assert len(drawn("trails")["rows"]) == len(drawn("cities")["x"]) == 0

    picture.plot._trigger_event(RangesUpdate(picture.plot, x0=0.2, x1=0.4, y0=0.5, y1=0.6))
    is_inside = ((points >= (0.2, 0.5)) & (points <= (0.4, 0.6))).all(axis=1)
    assert drawn("cities")["x"].tolist() == points[is_inside, 0].tolist()
    touching = {
        (points[a, 0], points[b, 0]) for a, b in itertools.pairwise([*tour, tour[0]]) if is_inside[[a, b]].any()
    }
    lines = {pair for pair in itertools.pairwise(drawn("tour")["x"]) if not np.isnan(pair).any()}
    assert touching <= lines <= set(itertools.pairwise(points[[*tour, tour[0]], 0]))
    assert len(lines) < 1.2 * len(touching)
    assert set(drawn("trails")["rows"][:, 0]) <= set(points[is_inside, 0].astype(np.float32))
    assert len(drawn("trails")["rows"]) > is_inside.sum() / 2
