"""The equations that are shown for a trail, worked out from their text, give the trail."""

import numpy as np
import pytest

import faco
from faco.configuration.presets import PRESETS
from faco.debugger.trail_history import TrailHistory
from faco.debugger.trail_samples import TOP_LEVEL, TrailSampler
from faco.drawing.trails_over_time import levels_over_time
from tests.support import rules

CONFIGS = {
    **{name: faco.preset(name, ants=6) for name, preset in PRESETS.items() if not preset.is_exact},
    "own update": faco.preset("mmas", ants=6, update=rules.lottery),
    "by hand": faco.preset("as", ants=6).with_edit(3, 0.25, rows=[0]).with_edit(10, 0, cells=[(0, 2)]),
    "restarts": faco.preset("mmas", rho=0.5, restart="stagnation", restart_after=2),
    "static start": faco.preset("as", init="static"),
}


def worked_out(text):
    return eval(text.replace("×", "*").replace("−", "-"), {"min": min, "max": max})


def update_of(run, history):
    for _ in history.fill():
        pass
    assert history.last_update.iteration == run.iteration
    return history.last_update


@pytest.mark.parametrize("instance", ["village7", "planted25"])
@pytest.mark.parametrize("config", CONFIGS)
def test_each_line_works_out_and_the_last_gives_the_trail(instance, config):
    run = faco.Run(faco.load(instance), CONFIGS[config])
    histories = [TrailHistory(run, 0, column) for column in range(1, 7)]
    for iteration in (1, 2, 9, 4, 5):
        run.go_to(iteration)
        for history in histories:
            update = update_of(run, history)
            trail = update.before
            for equation in update.equations():
                # Each number is shown to four digits.
                assert worked_out(equation.working) == pytest.approx(
                    equation.result, abs=2e-3 * max(trail, equation.result)
                )
                trail = equation.result
            assert trail == pytest.approx(run.pheromone[0, history.column], rel=1e-12)


def test_ant_system_shows_the_textbook_equation_with_the_ants_tour_lengths():
    run = faco.Run(faco.load("village7"), faco.preset("as", ants=3))
    run.step()
    solutions = run.timeline.outcome.solutions
    edge = set(solutions[0, :2])
    lengths = sorted(
        run.problem.objective(s)
        for s in solutions
        if any({*pair} == edge for pair in zip(s, np.roll(s, 1), strict=True))
    )
    evaporate, deposit = update_of(run, TrailHistory(run, *edge)).equations()
    assert (evaporate.formula, deposit.formula) == ("(1 − ρ)·τ", "τ + Σ 1/C")
    assert deposit.working.split(" + ")[1:] == [f"1/{length:.4g}" for length in lengths]


@pytest.mark.parametrize("instance", ["uniform30", "ta001"])
def test_trails_over_time_are_the_runs_trails_also_after_a_fork(instance):
    problem, config = faco.load(instance), faco.preset("mmas", rho=0.2)
    run = faco.Run(problem, config)
    sampler = TrailSampler(run)
    run.go_to(700)
    run.go_to(40)
    run.change(rho=0.05)
    run.go_to(600)
    samples = sampler.samples()
    assert 128 <= len(samples) <= 257
    cells, levels = levels_over_time(samples)
    rows, columns = np.divmod(cells, problem.size)

    colony = faco.Colony(problem, config.with_change(41, rho=0.05))
    for column, sample in enumerate(samples):
        while colony.iteration < sample.iteration:
            colony.step()
        low, high = colony.trace["tau_min"][-1], colony.trace["tau_max"][-1]
        shares = (colony.pheromone - low) / (high - low)
        assert np.abs(levels[:, column] - TOP_LEVEL * shares[rows, columns]).max() <= 0.501
    strong = np.argwhere((np.triu(shares) if instance == "uniform30" else shares) > 0.6)
    assert {*map(tuple, strong)} <= {*zip(rows, columns, strict=True)}
