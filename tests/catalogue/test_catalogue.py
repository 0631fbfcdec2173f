import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import faco
from faco.catalogue.entries import INSTANCES, catalogue
from faco.catalogue.generating import generate
from faco.formats.instances import write_instance
from faco.registry import GENERATORS
from tests.support.problems import brute_force

BUNDLED = [entry for entry in catalogue().values() if entry.is_bundled]


def test_every_bundled_instance_loads_and_its_best_known_value_is_plausible():
    assert len(BUNDLED) >= 120 + 13 + 10
    for entry in BUNDLED:
        problem = faco.load(entry.name.upper())
        assert (problem.name, problem.key, str(problem.size)) == (
            entry.name,
            entry.problem,
            entry.size.partition("x")[0],
        )
        first = problem.first_solution()
        gap = problem.gap_percent(problem.objective(np.arange(problem.size) if first is None else first))
        assert entry.name in ("uniform1000", "random40", "keyboard26") or 0 <= gap < 60


def test_the_keyboard_costs_what_the_manual_says():
    """Its layouts differ far more than the solutions of the other instances do."""
    keyboard = faco.load("keyboard26")
    assert keyboard.objective([keyboard.labels.index(letter) for letter in "QWERTYUIOPASDFGHJKLZXCVBNM"]) == 797_410
    assert faco.solve(keyboard, "auto", iterations=300).cost == keyboard.best_known == 448_436


@pytest.mark.parametrize(
    ("name", "optimum"), [("tai10a", 135028), ("tai12a", 224416), ("tai17a", 491812), ("ta002", 1359)]
)
def test_regenerated_instances_have_their_published_optima(name, optimum):
    config = faco.preset("mmas", local_search="tabu" if "tai" in name else "insert")
    assert faco.solve(faco.load(name), config, iterations=400).cost == optimum


def shortest_tour(distances):
    """By integer programming, adding subtour constraints until none is broken."""
    size = len(distances)
    starts, ends = np.triu_indices(size, 1)
    incidence = coo_array((np.ones(2 * len(starts)), (np.r_[starts, ends], np.tile(np.arange(len(starts)), 2))))
    constraints = [LinearConstraint(incidence, 2, 2)]
    while True:
        costs = distances[starts, ends]
        used = (
            milp(costs, constraints=constraints, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}).x > 0.5
        )
        count, part = connected_components(coo_array((np.ones(size), (starts[used], ends[used])), shape=(size, size)))
        if count == 1:
            return costs[used].sum()
        for inside in part == np.arange(count)[:, None]:
            constraints.append(LinearConstraint([inside[starts] & inside[ends]], 0, inside.sum() - 1))


@pytest.mark.parametrize("name", ["europe50", "village7", "circle24", "uniform30", "uniform100"])
@pytest.mark.lengthy
def test_our_maps_have_the_optima_that_we_list(name):
    problem = faco.load(name)
    assert shortest_tour(problem.distances()) == pytest.approx(problem.best_known, rel=1e-12)


def test_our_first_table_has_the_optimum_that_we_list():
    problem = faco.load("economy30")
    rows, columns = np.triu_indices(30, 1)
    pair = np.zeros((30, 30), dtype=int)
    pair[rows, columns] = range(len(rows))
    a, b, c = np.array(list(itertools.combinations(range(30), 3))).T
    places = (np.tile(np.arange(len(a)), 3), np.r_[pair[a, b], pair[b, c], pair[a, c]])
    no_cycles = LinearConstraint(coo_array((np.repeat([1, 1, -1], len(a)), places)), 0, 1)
    gains = (problem.table - problem.table.T)[rows, columns]
    found = milp(-gains, constraints=no_cycles, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
    assert problem.table[columns, rows].sum() - found.fun == pytest.approx(problem.best_known)


@pytest.mark.parametrize(("kind", "size"), [("tsp-circle", 7), ("tsp-grid", 8), ("tsp-grid", 9), ("lop-planted", 7)])
def test_generated_optima_are_true(kind, size):
    problem = generate(kind, size, 4)
    assert problem.best_known == (shortest_tour(problem.distances()) if problem.key == "tsp" else brute_force(problem))


@pytest.mark.parametrize("kind", GENERATORS)
def test_a_generated_file_reads_back_and_depends_on_its_seed(kind, tmp_path):
    problem = generate(kind, 12, 1)
    suffix, text = write_instance(problem, "")
    (tmp_path / f"x{suffix}").write_text(text)
    assert faco.load(tmp_path / f"x{suffix}").objective(np.arange(12)) == problem.objective(np.arange(12))
    assert generate(kind, 12, 2).objective(np.arange(12)) != problem.objective(np.arange(12))


@pytest.mark.parametrize(
    "entry", [entry for entry in BUNDLED if entry.file.endswith((".tsp", ".lop"))], ids=lambda e: e.name
)
def test_generators_still_give_the_bundled_files(entry):
    generated = generate(f"{entry.problem}-{entry.name.removesuffix(entry.size)}", int(entry.size), 1)
    assert write_instance(generated, "")[1].splitlines()[3:] == (INSTANCES / entry.file).read_text().splitlines()[3:]


def test_a_changed_flow_shop_does_not_inherit_the_best_known_value(tmp_path):
    text = write_instance(faco.load("ta001"), "")[1]
    for name, content, value in (("mine.txt", text, 1278), ("ta001.txt", text.replace("54", "55"), None)):
        (tmp_path / name).write_text(content)
        assert faco.load(tmp_path / name).best_known == value


def test_unknown_names_and_wrong_kinds_are_refused():
    with pytest.raises(faco.FacoError, match=r"neither a file nor a name in the catalogue.*Did you mean berlin52"):
        faco.load("berlin53")
    with pytest.raises(faco.FacoError, match="ta001 is an instance of fsp, not of tsp"):
        faco.load("ta001", "tsp")
