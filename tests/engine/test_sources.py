"""Several sources, against a plain version of their rule."""

import numpy as np
import pytest

import faco
from tests.support.problems import random_problem

COUNT, CYCLE = 4, 12
KINDS = [("lop", "segment"), ("fsp", "destroy"), ("tsp", "focused"), ("atsp", "destroy")]


def config_with(first_decision, **options):
    values = {"first_decision": first_decision, "destroy_size": 6, "wander": 1, "ants": 3, "restart": "never"}
    return faco.preset("mmas", sources=COUNT, source_cycle=CYCLE, **values | options)


def distance(kind, one, other):
    if "tsp" not in kind:
        return sum(abs(one.index(item) - other.index(item)) for item in one)
    arc = frozenset if kind == "tsp" else tuple
    arcs = [{arc((tour[place - 1], tour[place])) for place in range(len(tour))} for tour in (one, other)]
    return len(arcs[0] - arcs[1])


def offer(kind, kept, cost, solution, spacing):
    distances = [distance(kind, solution, other) for _, other in kept]
    costs = [other for other, _ in kept]
    near = [other for other, apart in zip(costs, distances, strict=True) if apart <= spacing]
    if cost <= (min(near) if near else max(costs)):
        kept[np.argmin(distances) if near else np.argmax(costs)] = (cost, solution)


@pytest.mark.parametrize(("kind", "first_decision"), KINDS)
def test_the_sources_follow_their_rule(kind, first_decision):
    problem = random_problem(kind, 14, seed=1)
    colony, sign = faco.Colony(problem, config_with(first_decision)), -1 if problem.maximise else 1
    kept, first_spacing, replacements = [], 0, 0
    for begin, end in ((0, CYCLE), (CYCLE, 2 * CYCLE), (2 * CYCLE, 4 * CYCLE)):
        for iteration in range(begin + 1, end + 1):
            source = colony.engine.source()
            assert source.cost == problem.objective(source.solution)
            if len(kept) == COUNT:
                assert (sign * source.cost, source.solution.tolist()) in kept
            elif not kept and colony.best:
                assert source is colony.best
            colony.step()
            ants = list(zip(sign * colony.costs, colony.solutions.tolist(), strict=True))
            if len(kept) < COUNT:
                best = min(ants, key=lambda ant: ant[0])
                first_spacing = 0.4 * np.mean([distance(kind, best[1], other) for _, other in kept] or [0])
                kept.append(best)
            else:
                before = kept.copy()
                for cost, solution in ants:
                    offer(kind, kept, cost, solution, first_spacing * (1 - (iteration - begin) / (end - begin)))
                replacements += kept != before
            deposited = sum(colony.trace[f"deposit_{who}"][-1] for who in ("ib", "rb", "bs"))
            assert deposited == (len(kept) == COUNT)
            kept = [] if iteration == end else kept
            sources = colony.engine.state.sources
            assert list(zip(sign * sources.costs, sources.solutions.tolist(), strict=True)) == kept
    assert replacements > 5
    assert [event.iteration for event in colony.trace.events if event.kind == "restart"] == [12, 24, 48]


def test_a_saved_run_holds_the_sources_and_their_number_may_change(tmp_path):
    config = config_with("segment").with_change(8, sources=2).with_change(10, sources=3)
    run = faco.Run(random_problem("lop", 14), config)
    run.go_to(6)
    run.save(tmp_path / "run.faco")
    again = faco.Run.open(tmp_path / "run.faco")
    for iteration, count in ((6, COUNT), (9, 2), (11, 3), (7, COUNT), (30, 3), (2, 2)):
        for each in (run, again):
            each.go_to(iteration)
        assert len(again.engine.state.sources.costs) == count
        np.testing.assert_equal(vars(again.engine.state.sources), vars(run.engine.state.sources))
        assert np.array_equal(again.pheromone, run.pheromone)


@pytest.mark.parametrize(
    "options", [{"sources": 3}, {"source_cycle": 5}, {"first_decision": "segment"}, {"local_search": "insert-sideways"}]
)
def test_files_that_an_earlier_faco_cannot_run_say_so(options):
    assert faco.Run("ta001", faco.preset("mmas", **options)).export("toml").startswith("format = 3")
