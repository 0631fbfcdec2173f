"""What has gone wrong for users of other ACO and TSP libraries, each with its right value."""

import itertools
import json
import shlex
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import faco
from faco.configuration.presets import PRESETS
from faco.configuration.route_ends import RouteEnds
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import routed
from tests.support import processes
from tests.support.problems import KINDS, Displacement, brute_force, random_problem, run, slow_objective

pytestmark = pytest.mark.filterwarnings("error")
RANDOM_POINTS = np.random.default_rng(4).random((30, 2))
SEARCHES = ["none", "2-opt", "or-opt", "3-opt"]


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("scale", [1, 1e-12, 0])
def test_identical_and_very_close_points(preset, scale):
    square = scale * np.array([[0, 0], [0, 0], [1, 0], [1, 1], [1, 1], [0, 1]])
    assert faco.solve(TSP.from_points(square), preset, iterations=20).cost == pytest.approx(4 * scale, rel=1e-9, abs=0)


def test_points_in_the_unit_square(tmp_path):
    results = []
    for scale in (1, 1000):
        np.savetxt(path := tmp_path / "points.csv", scale * RANDOM_POINTS, delimiter=",", header="x,y", comments="")
        results.append(faco.solve(faco.load(path), faco.preset("mmas", local_search="2-opt"), iterations=10))
    assert results[0].solution.tolist() == results[1].solution.tolist()
    assert 1000 * results[0].cost == pytest.approx(results[1].cost, rel=1e-12)


@pytest.mark.parametrize("search", SEARCHES)
def test_missing_roads_are_avoided(search):
    roads, ring = np.full((12, 12), np.inf), np.random.default_rng(1).permutation(12)
    roads[ring, np.roll(ring, 1)] = roads[np.roll(ring, 1), ring] = 100
    roads[ring[0], ring[6]] = roads[ring[6], ring[0]] = 50 if search == "none" else 1  # no tour can use it
    result = faco.solve(TSP.from_roads(roads), faco.preset("mmas", local_search=search), iterations=100)
    assert (result.cost, result.flaw) == (1200, "")


def test_where_no_tour_exists_that_is_said(tmp_path):
    (tmp_path / "star.csv").write_text(",hub,a,b,c\nhub,0,1,1,1\na,1,0,,\nb,1,,0,\nc,1,,,0")
    assert "No tour that avoids the missing roads was found" in processes.faco("run", tmp_path / "star.csv").stdout
    faco.Run(faco.load(tmp_path / "star.csv")).save(tmp_path / "star.faco")
    assert "uses 2" in faco.solve(faco.load(tmp_path / "star.faco"), iterations=5).flaw


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(("kind", "real"), [("atsp", False), ("atsp", True), ("tsp", True)])
def test_asymmetric_and_real_distances_end_on_the_true_cost(search, kind, real):
    problem = random_problem(kind, 7, real=real)
    result = faco.solve(problem, faco.preset("mmas", local_search=search, beta=1), iterations=150)
    assert result.cost == pytest.approx(slow_objective(problem, result.solution))
    assert search == "none" or result.cost == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_one_two_or_three_items(kind, size):
    problem = random_problem(kind, size)
    assert {faco.solve(problem, preset, iterations=15).cost for preset in ("mmas", "as", "auto")} == {
        brute_force(problem)
    }


@pytest.mark.parametrize("offset", [0, -5, -1000])
def test_a_negative_or_zero_objective(offset):
    colony = run(Displacement(7, offset), faco.preset("mmas", rho=0.1), 150)
    assert colony.best.cost == offset
    assert (np.isfinite(colony.pheromone) & (colony.pheromone > 0)).all()


@pytest.mark.parametrize(("alpha", "beta"), [(1000, 0), (1, 1000), (1000, 1000)])
def test_long_runs_with_large_exponents_keep_valid_probabilities(alpha, beta):
    long = faco.Run(TSP.from_points(RANDOM_POINTS), faco.preset("as", ants=2, rho=0.9, alpha=alpha, beta=beta))
    long.go_to(2000)
    np.testing.assert_allclose(long.layer("probability").sum(axis=1), 1, rtol=1e-6)
    while decision := long.step_decision():
        assert decision.probability.sum() == pytest.approx(1)


def test_the_same_seed_for_two_users_at_once_and_for_two_threads():
    problem, config = faco.load("uniform100"), faco.preset("mmas", local_search="2-opt")
    with ThreadPoolExecutor(3) as users:
        trails = list(
            users.map(lambda threads: run(problem, config, 15, threads=threads).pheromone.tobytes(), (1, 1, 2))
        )
    assert len(set(trails)) == 1


@pytest.mark.parametrize(
    "config", ["mmas", "acs", "auto", faco.preset("mmas", representation="position", rho=0.1)], ids=str
)
@pytest.mark.parametrize("kind", ["tsp", "atsp"])
@pytest.mark.parametrize(
    "ends",
    [RouteEnds(3), RouteEnds(3, 3), RouteEnds(3, 5), RouteEnds(None, 5), RouteEnds(3, open=True), RouteEnds(open=True)],
    ids=str,
)
def test_fixed_start_fixed_end_and_open_routes(config, kind, ends):
    base, is_open = random_problem(kind, 6, seed=2, real=True, low=5), ends.open or ends.end not in (None, ends.start)
    distances = base.distances()

    def length(route):
        return sum(distances[leg] for leg in itertools.pairwise([*route, *route[: not is_open]]))

    def fits(route):
        return ends.start in (None, route[0] + 1) and (not is_open or ends.end in (None, route[-1] + 1))

    problem = routed(base, ends)
    result = faco.solve(problem, config, iterations=200)
    assert sorted(result.solution) == list(range(6))
    assert fits(result.solution)
    best = min(map(length, filter(fits, itertools.permutations(range(6)))))
    assert [result.cost, length(result.solution.tolist()), problem.objective(result.solution)] == pytest.approx(
        [best] * 3
    )


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_smallest_routes(size):
    line = TSP.from_points([[place, 0] for place in range(size)])
    for ends in (RouteEnds(open=True), RouteEnds(1, open=True), RouteEnds(1, size)):
        assert faco.solve(routed(line, ends), "auto", iterations=3).cost == size - 1


def test_a_route_by_names_survives_every_export(tmp_path):
    route = faco.Run(faco.load("europe50", start="lisbon", end="Helsinki"), "auto")
    route.go_to(30)
    route.save(tmp_path / "r.faco")
    (tmp_path / "r.toml").write_text(route.export("toml"))
    (tmp_path / "r.tour").write_text(route.export("solution"))
    assert "names: Lisbon, " in route.export("solution")
    exec(route.export("python"), names := {})
    assert names["run"].best.cost == faco.Run.open(tmp_path / "r.faco").best.cost == route.best.cost
    for words in (shlex.split(route.export("command"))[2:], ["--config", "r.toml"], ["r.faco"]):
        result = json.loads(processes.faco("run", *words, "--json", cwd=tmp_path).stdout)
        assert (result["cost"], result["size"], result["names"][::49]) == (route.best.cost, 50, ["Lisbon", "Helsinki"])
    flags = ["--start", "Lisbon", "--end", "Helsinki"]
    assert float(processes.faco("eval", "europe50", tmp_path / "r.tour", *flags).stdout) == route.best.cost


@pytest.mark.parametrize(
    ("instance", "ends", "message"),
    [
        ("europe50", {"start": "Lisboa"}, "Did you mean Lisbon"),
        ("circle24", {"end": "25"}, "from 1 to 24"),
        ("circle24", {"start": 2, "end": 2, "open": True}, "cannot end where it starts"),
        ("ta001", {"open": True}, "are for tours"),
    ],
)
def test_impossible_ends_are_refused(instance, ends, message):
    with pytest.raises(faco.FacoError, match=message):
        faco.load(instance, **ends)


@pytest.mark.parametrize("side", ["start", "end"])
def test_a_city_out_of_range_is_named_as_the_caller_counted_it(side):
    with pytest.raises(faco.FacoError, match=f"{side} must be a whole number from 0 to 23, not 24"):
        faco.load("circle24", **{side: 24})
    with pytest.raises(faco.FacoError, match="from 1 to 24, not"):
        faco.load("circle24", **{side: "25"})
