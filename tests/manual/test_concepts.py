"""The numbers in docs/concepts.md, read from the page, against plain arithmetic and against the engine."""

import math
from itertools import combinations

import numpy as np
import pytest

import faco
from faco.problems.tsp.problem import TSP
from tests.manual.markdown import block, page, rounds_to, stated, table

PAGE = page("concepts")
CITIES = "ABCDE"
DISTANCES = np.array([row[1:] for row in table(PAGE, "Distance")], dtype=float)
ALPHA, BETA, RHO = map(float, stated(PAGE, "It has two ants, α = {}, β = {} and ρ = {}. These"))
NEAREST = np.sort(DISTANCES)[:, 1].mean()


def numbered(names):
    return [CITIES.index(name) for name in names.replace(" ", "")]


def edges(tour):
    return {frozenset(pair) for pair in zip(tour, np.roll(tour, -1).tolist(), strict=True)}


def length(tour):
    return sum(DISTANCES[tuple(edge)] for edge in edges(tour))


FIRST, FIRST_LENGTH = stated(PAGE, "The first solution is {}, of length {}. So")
TOURS = [numbered(row[1]) for row in table(PAGE, "Ant")]
START = (1 - np.eye(5)) / (RHO * length(numbered(FIRST)))


def deposit_of(tour):
    amounts = np.zeros((5, 5))
    for i, j in edges(tour):
        amounts[i, j] = amounts[j, i] = 1 / length(tour)
    return amounts


LEARNT = (1 - RHO) * START + sum(map(deposit_of, TOURS))


def chances(tau, city, free):
    weights = tau[city, free] ** ALPHA / (DISTANCES[city, free] + NEAREST / 1000) ** BETA
    return weights / weights.sum()


@pytest.fixture
def run():
    """As the page's own code sets it up."""
    names = {}
    exec(block(PAGE, "python").partition("\ndecision =")[0], names)
    assert np.array_equal(names["distances"], DISTANCES)
    settings = names["run"].settings
    assert (settings.ants, settings.alpha, settings.beta, settings.rho) == (len(TOURS), ALPHA, BETA, RHO)
    return names["run"]


def check_choices(heading, tau, city, free, trail, heuristic, probability):
    """One table of choices against arithmetic, and that against what the engine gave for the free cities."""
    rows = table(PAGE, heading)
    assert numbered("".join(row[0] for row in rows)) == free
    eta, expected = 1 / (DISTANCES[city, free] + NEAREST / 1000), chances(tau, city, free)
    columns = (DISTANCES[city, free], tau[city, free], eta, tau[city, free] ** ALPHA * eta**BETA, expected)
    for row, values in zip(rows, zip(*columns, strict=True), strict=True):
        assert all(rounds_to(value, figure) for value, figure in zip(values, row[1:], strict=True)), (row, values)
    np.testing.assert_allclose([trail, heuristic, probability], [tau[city, free], eta, expected], rtol=1e-12)


def test_the_start(run):
    tour = [0]
    while len(tour) < 5:
        tour.append(min(set(range(5)) - set(tour), key=lambda city: DISTANCES[tour[-1], city]))
    assert (numbered(FIRST), float(FIRST_LENGTH)) == (tour, length(tour))
    figures = stated(PAGE, "starts at τ₀ = 1/({} · {}) = {}. The") + stated(PAGE, "the mean {}, so ε = {}. *")
    assert list(map(float, figures)) == pytest.approx([RHO, length(tour), START[0, 1], NEAREST, NEAREST / 1000])
    np.testing.assert_allclose(run.pheromone, START)


def test_the_first_two_decisions(run):
    draws = stated(PAGE, "but the draw gives {}. "), stated(PAGE, "The draw gives {}. ")
    for made, draw in enumerate(draws, 1):
        decision, city = run.step_decision(0), TOURS[0][made - 1]
        assert (decision.row, decision.taken) == (city, CITIES.index(draw))
        order = np.argsort(decision.columns)
        seen = decision.trail[order], decision.heuristic[order], decision.probability[order]
        check_choices(f"From {CITIES[city]} to", START, city, sorted(TOURS[0][made:]), *seen)


@pytest.mark.parametrize("ant", [0, 1])
def test_the_tours(run, ant):
    *_, last = (run.step_decision(ant) for _ in range(4))
    _, _, cost, amount = table(PAGE, "Ant")[ant]
    assert last.partial.tolist() == TOURS[ant]
    assert float(cost) == length(TOURS[ant]) == run.problem.objective(last.partial)
    assert rounds_to(1 / float(cost), amount)


def test_evaporation_and_deposit(run):
    after = {run.step_phase(): run.pheromone for _ in range(6)}
    assert list(after) == ["construct", "local search", "evaporate", "deposit", "clamp", "restart"]
    np.testing.assert_allclose(after["evaporate"], (1 - RHO) * START)
    np.testing.assert_allclose([after["deposit"], after["restart"]], [LEARNT, LEARNT])

    listed = []
    for names, users, *figures in table(PAGE, "Edges"):
        for i, j in map(numbered, names.split(",")):
            listed.append((i, j))
            uses = [{i, j} in edges(tour) for tour in TOURS]
            assert users == ["neither", "ant 1", "ant 2", "both ants"][uses[0] + 2 * uses[1]]
            left = after["evaporate"][i, j]
            assert all(map(rounds_to, (left, LEARNT[i, j] - left, LEARNT[i, j]), figures)), names
    assert sorted(listed) == list(combinations(range(5), 2))


def test_the_next_choice(run):
    run.step()
    seen = (run.layer(name)[0, 1:] for name in ("trail", "heuristic", "probability"))
    check_choices("Next time, from A to", LEARNT, 0, [1, 2, 3, 4], *seen)


def test_the_indicators(run):
    run.step()
    others = [[j for j in range(5) if j != i] for i in range(5)]
    rows = np.array([LEARNT[i, free] for i, free in enumerate(others)])
    low, high = rows.min(), rows.max()
    expected = {
        "branching": np.mean([sum(row >= row.min() + 0.05 * np.ptp(row)) for row in rows]) / 2,
        "convergence": 2 * np.mean(np.maximum(high - rows, rows - low) / (high - low)) - 1,
        "entropy": np.mean([-sum(p * math.log2(p) for p in chances(LEARNT, i, free)) for i, free in enumerate(others)]),
        "distance": len(edges(TOURS[0]) - edges(TOURS[1])),
    }
    for (name, value), figure in zip(expected.items(), table(PAGE, "`branching`")[0], strict=True):
        assert rounds_to(value, figure), name
        assert run.trace[name][0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("preset", "by_place", "elitist"), [("as", [1] * 8, 0), ("eas", [1] * 8, 8), ("ras", [5, 4, 3, 2, 1], 6)]
)
def test_the_variants_that_rank_their_ants(preset, by_place, elitist):
    run = faco.Run(TSP.from_matrix(DISTANCES), faco.preset(preset, ants=8, beta=0, rho=RHO), seed=1)
    tours = sorted(([run.step_decision(ant) for _ in range(4)][-1].partial.tolist() for ant in range(8)), key=length)
    run.step()
    ranked = sum(weight * deposit_of(tour) for weight, tour in zip(by_place, tours, strict=False))
    np.testing.assert_allclose(run.pheromone, (1 - RHO) * START + ranked + elitist * deposit_of(tours[0]))


def test_the_two_updates_of_ant_colony_system():
    run = faco.Run(TSP.from_matrix(DISTANCES), faco.preset("acs", ants=1, xi=0.3, rho=0.2), seed=1)
    initial = 1 / (5 * length(numbered(FIRST)))
    tau = initial * (1 - np.eye(5))
    for _ in range(3):
        run.step()
        tau = np.where(deposit_of(run.iteration_best.solution.tolist()), 0.7 * tau + 0.3 * initial, tau)
        reward = deposit_of(run.best.solution.tolist())
        tau = np.where(reward, 0.8 * tau + 0.2 * reward, tau)
        np.testing.assert_allclose(run.pheromone, tau)


def test_the_bounds_and_how_often_a_converged_colony_rebuilds_its_best():
    p_best, without_heuristic = stated(
        PAGE,
        "with `p-best` = {}, about half of the ants rebuild the best tour with β = 2, against about {}% with β = 0",
    )
    ants = int(stated(PAGE, "These shares are of {} ants"))
    config = faco.preset("mmas", p_best=float(p_best), schedule="best", restart="never")
    shares = {}
    for beta in (0, 2):
        # With one ant, the iteration's best is that ant.
        colony = faco.Colony(faco.load("europe50"), config.with_change(1501, ants=1, beta=beta), seed=1)
        for _ in range(1500 + ants):
            colony.step()
        shares[beta] = np.isclose(colony.trace["iteration_best"], colony.trace["best"], rtol=1e-12)[-ants:].mean()
    # About three standard errors of each share.
    assert shares[0] == pytest.approx(float(without_heuristic) / 100, abs=0.016)
    assert shares[2] == pytest.approx(0.5, abs=0.034)

    p, tau_max = float(p_best) ** (1 / 50), 1 / (colony.settings.rho * colony.best.cost)
    assert colony.trace["tau_max"][-1] == pytest.approx(tau_max)
    assert colony.trace["tau_min"][-1] == pytest.approx(tau_max * (1 - p) / (p * colony.settings.candidates / 2))
