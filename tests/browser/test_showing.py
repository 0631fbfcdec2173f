"""What a lecturer shows: ants on the map, sliders, linked pictures, large plots and saved ones."""

import io
import itertools
import tomllib
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import faco

#: Notes each leg on which an ant is drawn.
WATCH_ANTS = """() => {
    const draw = ant
    window.legs = []
    ant = (context, from, to, ...rest) => (legs.push([from, to]), draw(context, from, to, ...rest))
}"""
#: The middle of what is painted on a plot's overlay, on the screen, or null.
LIT = """name => {
    const canvas = document.querySelector(`#${name}-card .overlay:not([hidden])`)
    if (!canvas) return null
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
    const painted = [...Array(data.length / 4).keys()].filter(at => data[4 * at + 3])
    const {left, top} = canvas.getBoundingClientRect()
    return painted.length ? painted.map(at => [left + at % canvas.width, top + Math.floor(at / canvas.width)]) : null
}"""


def is_near(pixels, point, reach=3):
    return np.hypot(*(np.array(pixels) - point).T).min() <= reach


def first_lesson(user):
    user.page.get_by_role("link", name="Start the first lesson").click()
    user.wait_for_instance("village7")
    user.page.wait_for_timeout(500)
    colony = faco.Colony(faco.load("village7"), faco.preset("as", ants=5))
    tours, *_ = (solutions.tolist() for _, solutions in colony.engine.phases())
    return colony, tours, np.array([user.place_in("solution", *place) for place in colony.problem.coordinates])


def test_in_the_first_lesson_the_engines_ants_walk_before_the_trails_change(visit):
    user = visit(size=(1280, 650), is_new=True)
    expect(user.button("Decision")).to_be_hidden()
    colony, tours, cities = first_lesson(user)
    user.page.evaluate(WATCH_ANTS)
    user.press("Step")
    expect(user.text("walk")).to_contain_text("5 ants on the way")
    assert user.iteration == 0
    user.wait_for_iteration(1)
    corner = user.text("solution-area").bounding_box()
    ends = np.array(user.page.evaluate("legs")) + np.array([corner["x"], corner["y"]])
    legs = np.linalg.norm(ends[:, :, None] - cities, axis=3).argmin(axis=2)
    assert np.abs(cities[legs] - ends).max() < 2
    # Each picture draws the last ant first.
    for tour, drawn in zip(tours[::-1], legs.reshape(-1, 5, 2).swapaxes(0, 1).tolist(), strict=True):
        walked, remaining = [leg for leg, _ in itertools.groupby(drawn)], itertools.pairwise([*tour, tour[0]])
        assert len(walked) > 3
        assert all(tuple(leg) in remaining for leg in walked)

    user.press("Decision")
    run = faco.Run(colony.problem, colony.config)
    run.step()
    decision = run.step_decision()
    expect(user.text("decision-title")).to_contain_text("decision 1")
    fan = user.page.evaluate("[...new Overlay('solution').data('fan').width]")
    assert fan == pytest.approx(1 + 9 * decision.probability)


def test_with_reduced_motion_the_tours_stand_still(visit):
    user = visit(is_new=True, reduced_motion="reduce")
    _, tours, cities = first_lesson(user)
    user.page.evaluate(WATCH_ANTS)
    user.press("Step")
    pixels = user.page.wait_for_function(LIT, arg="solution").json_value()
    assert all(is_near(pixels, (cities[a] + cities[b]) / 2) for a, b in itertools.pairwise(tours[0]))
    user.wait_for_iteration(1)
    assert user.page.evaluate("legs") == []


def test_a_drag_acts_at_once_and_is_one_change(visit, tmp_path):
    user = visit()
    user.press("Play")
    user.wait_for_iteration(5, ">")
    box = user.page.get_by_label("Drag Evaporation").bounding_box()
    user.page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + 10)
    user.page.mouse.down()
    for share in (0.6, 0.7, 0.8):
        user.page.mouse.move(box["x"] + share * box["width"], box["y"] + 10)
        user.wait_for_iteration(user.iteration + 8, ">")
    expect(user.button("Back to 0.02")).to_be_visible()
    held_until = user.iteration
    user.page.mouse.up()
    rho = float(user.field("rho").input_value())
    user.wait_for_iteration(held_until + 5, ">")
    user.pause()
    (change,) = tomllib.loads(user.export(tmp_path).read_text())["changes"]
    assert (change["rho"], change["at"] < held_until - 16, 0.2 < rho < 0.35) == (rho, True, True)
    config = faco.preset("mmas").with_change(change["at"], rho=rho)
    assert user.read("best") == pytest.approx(faco.solve("europe50", config, iterations=user.iteration).cost, rel=1e-6)
    expect(user.text("costs-legend")).not_to_contain_text("old future")


def test_a_cell_lights_its_edge_and_an_edge_its_cell(visit):
    user, problem = visit(), faco.load("europe50")
    user.text("ordered").uncheck()
    user.go_to(300)
    user.settle()
    tour = faco.solve(problem, iterations=300).solution
    legs = np.column_stack([tour, np.roll(tour, -1)])
    first, second = legs[np.argsort(problem.distances()[*legs.T])[-2:]]

    def middle(edge):
        return user.place_in("solution", *problem.coordinates[edge].mean(axis=0)[::-1])

    user.page.mouse.move(*user.place_in("matrix", first[1] + 1, first[0] + 1))
    pixels = user.page.wait_for_function(LIT, arg="solution").json_value()
    assert (is_near(pixels, middle(first)), is_near(pixels, middle(second))) == (True, False)
    user.page.mouse.move(*middle(second))
    pixels = user.page.wait_for_function(LIT, arg="matrix").json_value()
    assert [is_near(pixels, user.place_in("matrix", *(edge + 1)), 8) for edge in (second, second[::-1], first)] == [
        True,
        True,
        False,
    ]


@pytest.mark.lengthy
def test_keys_large_plots_and_saving(visit, tmp_path):
    user = visit(size=(1280, 650), is_new=True)
    for key, iteration in (("ArrowRight", 1), ("ArrowRight", 2), ("ArrowLeft", 1)):
        user.page.keyboard.press(key)
        user.wait_for_iteration(iteration)
    user.text("matrix-card").get_by_label("Enlarge").click()
    user.page.keyboard.press("Space")
    user.page.wait_for_function("Number(document.getElementById('iteration').textContent) > 30")
    user.page.keyboard.press("Space")
    user.page.wait_for_function(f"({SQUARE_FROM})(480)")
    user.page.keyboard.press("Escape")
    user.page.wait_for_function(f"({SQUARE_FROM})(280) && !({SQUARE_FROM})(480)")

    user.press("Present")
    expect(user.page.locator("#stage section:visible")).to_have_count(2)
    assert (
        user.page.evaluate(
            "plotViewIn(document.getElementById('matrix-card')).model.below[0].major_label_text_font_size"
        )
        == "18.7px"
    )
    user.page.keyboard.press("Escape")

    for page, card in (("Colony", "#solution-card"), ("Double bridge", "section:has(#bridge-scene)")):
        user.visit_page(page)
        expect(user.button("Step")).to_be_enabled()
        files = []
        for kind in ("PNG", "SVG"):
            user.page.locator(card).get_by_label("Save", exact=True).click()
            files.append(user.download(tmp_path, f"Save as {kind}"))
        assert Image.open(files[0]).width > 1000
        texts = set(ElementTree.parse(files[1]).getroot().itertext())
        assert texts >= ({"Lisbon", "longitude"} if page == "Colony" else {"nest", "food"})

    user.visit_page("Colony")
    user.press("Export")
    user.press("Animation")
    user.field("From iteration").fill("3")
    user.field("To iteration").fill("6")
    assert Image.open(io.BytesIO(user.download(tmp_path, "Make the animation").read_bytes())).n_frames == 4


SQUARE_FROM = """least => {
    const {inner_width, inner_height} = plotViewIn(document.getElementById("matrix-card")).model
    return inner_width >= least && Math.abs(inner_width - inner_height) <= 1
}"""
