"""Saved runs, links and exports."""

import csv
import io
import json
import random
import zipfile
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

import faco
from faco.catalogue.entries import catalogue, known_solution
from faco.formats.link import read_link
from faco.formats.solutions import read_solution
from faco.formats.text import Text
from faco.problems.tsp.problem import TSP
from tests.support.problems import KINDS, Displacement, random_problem
from tests.support.processes import ROOT

SAMPLES = ROOT / "tests/formats"


def some_run(problem, iteration=9):
    run = faco.Run(problem, faco.preset("mmas", ants=4), seed=5)
    run.go_to(iteration)
    return run


@pytest.mark.parametrize("kind", [*KINDS, "points"])
def test_a_saved_run_holds_its_instance_its_future_and_its_ghosts(kind, tmp_path):
    points = np.random.default_rng(0).random((7, 2))
    problem = (
        TSP.from_points(points, labels=list("αb<d>'\"")) if kind == "points" else random_problem(kind, 7, real=True)
    )
    run = some_run(problem)
    run.go_to(4)
    run.change(q0=0.5)
    run.go_to(12)
    run.go_to(10)
    run.step_phase()
    run.save(tmp_path / "run.faco")
    again = faco.Run.open(tmp_path / "run.faco")
    assert (again.iteration, again.last_iteration, again.config, again.seed) == (10, 12, run.config, 5)
    assert again.problem.labels == problem.labels
    np.testing.assert_equal([vars(ghost) for ghost in again.ghosts], [vars(ghost) for ghost in run.ghosts])
    for each in (run, again):
        each.go_to(20)
    assert np.array_equal(again.pheromone, run.pheromone)
    assert again.trace.to_frame().equals(run.trace.to_frame())
    assert again.trace.events == run.trace.events


def test_a_run_on_ones_own_problem_needs_that_problem(tmp_path):
    some_run(Displacement(6)).save(path := tmp_path / "own.faco")
    assert faco.Run.open(path, Displacement(6)).iteration == 9
    for problem, message in (
        (None, "holds no code"),
        (Displacement(7), "6 items"),
        (Displacement(6, 1), "another instance"),
    ):
        with pytest.raises(faco.FacoError, match=message):
            faco.Run.open(path, problem)


def test_format_1_still_opens():
    run = faco.Run.open(SAMPLES / "format-1.faco")
    config = faco.preset("acs", ants=3).with_change(4, rho=0.25)
    assert (run.problem.name, run.config, run.seed, run.iteration, run.last_iteration) == ("circle24", config, 7, 6, 8)
    assert run.best.cost == run.trace["best"][-1] == faco.load("circle24").objective(run.best.solution)
    assert [ghost.fork for ghost in run.ghosts] == [3]

    query = (
        "format=1&instance=ta001&preset=acs&seed=7&ants=3&change=4:rho=0.25&change=6-9:alpha=2&iteration=6&best=1300"
    )
    link = read_link(parse_qsl(query + "&utm_source=mail"))
    assert link.config == config.with_change(6, until=9, alpha=2)
    assert (link.instance, link.seed, link.budget.iterations, link.expected_best) == ("ta001", 7, 6, 1300)


def spoilt(content, chance):
    """With one byte, one part or one value of its description gone wrong."""
    parts = {
        name: zipfile.ZipFile(io.BytesIO(content)).read(name)
        for name in zipfile.ZipFile(io.BytesIO(content)).namelist()
    }
    name, how = chance.choice(list(parts)), chance.random()
    if how < 0.1:
        return content[: chance.randrange(len(content))]
    if how < 0.2:
        del parts[name]
    elif how < 0.5:
        place = chance.randrange(len(parts[name]))
        parts[name] = parts[name][:place] + bytes([chance.randrange(256)]) + parts[name][place + 1 :]
    else:
        about = holder = json.loads(parts["run.json"])
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (holder[key] and isinstance(holder[key], dict | list)) or chance.random() < 0.2:
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 0, 3, 1e308, 10**30, "x", [], {}, [1], True, float("nan")])
        parts["run.json"] = json.dumps(about)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return buffer.getvalue()


@pytest.mark.filterwarnings("ignore:Replayed")
def test_a_damaged_file_opens_or_is_refused_by_name(tmp_path):
    content, chance, refusals = (SAMPLES / "format-1.faco").read_bytes(), random.Random(1), []
    for _ in range(400):
        (tmp_path / "bad.faco").write_bytes(spoilt(content, chance))
        try:
            run = faco.Run.open(tmp_path / "bad.faco")
        except faco.FacoError as error:
            refusals.append(str(error))
        else:
            run.step()
            run.export("trace")
    assert len(refusals) > 200
    assert [message for message in refusals if not message.startswith("bad.faco: ")] == []


@pytest.mark.parametrize("instance", ["circle24", "tai12a", "ta001", "planted25"])
def test_exported_files_read_back(instance):
    run = some_run(faco.load(instance))
    solution = read_solution(Text.of(run.export("solution").encode(), "best"), run.problem)
    assert (solution.solution.tolist(), solution.cost, solution.warning) == (
        run.best.solution.tolist(),
        run.best.cost,
        "",
    )
    trace = pd.read_csv(io.StringIO(run.export("trace")))
    np.testing.assert_array_equal(trace[run.trace.columns], run.trace.to_frame())
    assert trace["iteration"][trace["events"] == "new best"].tolist() == [e.iteration for e in run.trace.events]
    matrix = pd.read_csv(io.StringIO(run.export("matrix")), index_col=0)
    assert np.array_equal(matrix.fillna(0), run.pheromone)


def test_names_stay_text_in_a_spreadsheet_and_an_own_instance_gets_no_link():
    run = some_run(TSP.from_points(np.eye(3)[:, :2], labels=["=1+1", 'a,"b"', "Łódź"]))
    assert next(csv.reader(io.StringIO(run.export("matrix"))))[1:] == ["'=1+1", 'a,"b"', "Łódź"]
    with pytest.raises(faco.FacoError, match="send that file instead"):
        run.export("link")


def test_bundled_solutions_have_the_best_known_value():
    entries = [entry for entry in catalogue().values() if known_solution(entry)]
    assert {"europe50", "tai20a", "ta001", "economy30"} <= {entry.name for entry in entries}
    for entry in entries:
        problem = faco.load(entry.name)
        assert problem.objective(problem.best_known_solution) == pytest.approx(entry.best_known, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "ends"), [("europe50", {}), ("europe50", {"start": "Paris", "open": True}), ("ta001", {}), ("tai12a", {})]
)
def test_a_reopened_run_of_a_bundled_instance_gives_the_same_link(name, ends, tmp_path):
    run = faco.Run(faco.load(name, **ends), faco.preset("mmas", rho=0.1), seed=3)
    run.go_to(4)
    run.save(tmp_path / "run.faco")
    on_its_instance = faco.Run(faco.load(tmp_path / "run.faco"), run.config, seed=3)
    on_its_instance.go_to(4)
    assert faco.Run.open(tmp_path / "run.faco").export("link") == on_its_instance.export("link") == run.export("link")


def test_another_instance_under_a_bundled_name_gives_no_link(tmp_path):
    problem = faco.load("tai12a")
    faco.Run(type(problem)(problem.a, problem.b + 1, "tai12a")).save(tmp_path / "run.faco")
    with pytest.raises(faco.FacoError, match="cannot carry an instance of your own"):
        faco.Run.open(tmp_path / "run.faco").export("link")
