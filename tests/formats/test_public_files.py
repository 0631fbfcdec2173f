"""The readers against the public benchmark libraries and their published solutions."""

import csv
import re

import numpy as np
import pytest

import faco
from faco.formats.solutions import read_solution
from faco.formats.text import Text


def evaluate(problem, path):
    return read_solution(Text.of(path.read_bytes(), path.name), problem)


def test_every_published_tour_has_its_known_length(data):
    tours = sorted(data.glob("tsplib/*.opt.tour"))
    assert len(tours) >= 20
    for tour in tours:
        problem = faco.load(tour.with_name(tour.name.replace(".opt.tour", ".tsp")))
        assert evaluate(problem, tour).cost == problem.best_known, tour.name


def test_every_published_assignment_has_its_known_cost(data):
    files = sorted(data.glob("qaplib/**/*.sln"))
    assert len(files) >= 80
    warned = {}
    for path in files:
        problem = faco.load(data / "qaplib" / f"{path.name.partition('.')[0]}.dat")
        read = evaluate(problem, path)
        stated = 88700 if problem.name == "kra32" else float(path.read_text().split()[1])
        assert read.cost == stated == problem.objective(read.solution), path.name
        assert read.cost >= problem.best_known
        warned |= {problem.name: read.warning} if read.warning else {}
    assert "states 88900, but is worth 88700" in warned.pop("kra32")
    assert set(warned) == {"kra30a", "kra30b", "ste36c", "tai60a", "tai80a", "tho30", "tho150"}
    assert all("inverse" in warning for warning in warned.values())


def test_every_published_ordering_has_its_known_value(data):
    checked = 0
    for path in sorted(data.glob("lolib/solutions/*/*")):
        name = path.name.rpartition("_")[0] or path.name
        if (instance := data / "lolib" / path.parent.name / name).exists():
            problem = faco.load(instance)
            read = evaluate(problem, path)
            assert (read.cost, read.warning) == (problem.best_known, ""), path.name
            checked += 1
    assert checked >= 50


def test_every_instance_file_is_recognised_with_its_best_known_value(data):
    folders = {"tsplib": "tsp", "atsp": "tsp", "qaplib": "qap", "flowshop": "fsp", "lolib": "lop"}
    without_value = set()
    for path in sorted(data.glob("*/**/*")):
        is_instance = path.is_file() and path.suffix not in (".tour", ".sln") and "solutions" not in path.parts
        if is_instance and path.parent.name != "lolib" and path.name != "linhp318.tsp":
            holds_several = path.parent.name in ("taillard", "crlf", "orlib")
            problem = faco.load(f"{path}#2" if holds_several else path)
            assert (problem.key, problem.notes) == (folders[path.relative_to(data).parts[0]], []), path
            without_value |= {problem.name} if problem.best_known is None else set()
    assert without_value == {"car1", "car2"}


def test_every_other_file_is_refused_by_name_as_an_instance(data):
    others = [*data.glob("*.csv"), *data.glob("lolib/*.*"), *data.glob("**/*.tour"), *data.glob("**/*.sln")]
    for path in (*others, *data.glob("lolib/solutions/*/*"), *data.glob("flowshop/taillard/*")):
        with pytest.raises(faco.FacoError, match=rf"^{re.escape(path.name)}[,:] .{{20}}"):
            faco.load(path)


def test_fixed_edges_are_refused_by_name(data):
    with pytest.raises(faco.FacoError, match="line 6: FIXED_EDGES_SECTION is not supported"):
        faco.load(data / "tsplib/linhp318.tsp")


@pytest.mark.parametrize(("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)])
def test_the_check_values_of_the_tsplib_specification(data, name, length):
    problem = faco.load(data / f"tsplib/{name}.tsp")
    assert problem.objective(np.arange(problem.size)) == length


def test_all_of_taillards_flow_shops_regenerate(data):
    names = []
    for path in data.glob("flowshop/taillard/*"):
        for member in range(1, 11):
            published = faco.load(f"{path}#{member}")
            assert np.array_equal(published.times, faco.load(published.name).times)
            names.append(published.name)
    assert sorted(names) == [f"ta{number:03}" for number in range(1, 121)]


def test_the_tai_a_assignments_regenerate(data):
    files = list(data.glob("qaplib/tai*a.dat"))
    assert len(files) >= 10
    for path in files:
        published, ours = faco.load(path), faco.load(path.stem)
        np.testing.assert_equal((ours.a, ours.b), (published.a, published.b), path.name)


def test_or_library_members_by_name_or_number(data):
    path, single = data / "flowshop/orlib/flowshop1.txt", faco.load(data / "flowshop/layouts/scheduleopt/car1.txt")
    assert np.array_equal(faco.load(f"{path}#CAR1").times, single.times)
    assert (faco.load(f"{path}#31").name, faco.load(f"{path}#31").size) == ("reC41", 75)
    assert faco.solve(single, faco.preset("mmas", local_search="insert"), iterations=5).cost == 7038


def test_the_catalogue_holds_the_published_values(data):
    from faco.catalogue.entries import catalogue

    with (data / "best_known.csv").open() as file:
        published = {row["name"].lower().removesuffix(".lop"): float(row["value"]) for row in csv.DictReader(file)}
    left_out = {
        name for name, value in published.items() if name not in catalogue() or catalogue()[name].best_known != value
    }
    placeholders = {name for name in ("tai36a", "tai37a", "tai38a", "tai39a") if published.get(name) == 0}
    assert left_out == {"linhp318"} | placeholders
