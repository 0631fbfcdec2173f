"""However a run is got to an iteration, it is the run that a plain colony makes, bit for bit."""

import json
import random
import shlex
from urllib.parse import parse_qsl

import numpy as np
import pytest
from click.testing import CliRunner

import faco
from faco.cli.run import run as run_command
from faco.configuration.presets import PRESETS
from faco.engine.main_loop import PHASES
from faco.formats.link import read_link
from faco.formats.run_file import read_run_file
from tests.support.problems import KINDS, random_config, random_problem, run

INSTANCES = ["circle24", "tai12a", "ta001", "planted25"]
END = 12
EDITS = {4: {"rho": 0.3, "ants": 6}, 8: {"alpha": 1.5, "local_search": "specific", "restart": "stagnation"}}


def state_of(colony):
    best = colony.best
    return (
        colony.iteration,
        colony.pheromone.tobytes(),
        best.cost,
        best.solution.tolist(),
        colony.trace["mean"].tolist(),
    )


def edited(kind, problem, preset, step=lambda colony: colony.step()):
    """Also gives its state after each iteration."""
    colony, states = kind(problem, faco.preset(preset, ants=5, restart_after=1), seed=3), {}
    while colony.iteration < END:
        if colony.iteration in EDITS:
            colony.change(**EDITS[colony.iteration])
        step(colony)
        states[colony.iteration] = state_of(colony)
    return colony, states


def by_phase(colony):
    assert tuple(colony.step_phase() for _ in PHASES) == PHASES


def by_decision(colony):
    ant = colony.iteration % colony.settings.ants
    while colony.step_decision(ant):
        pass
    colony.step()


@pytest.mark.parametrize("instance", INSTANCES)
@pytest.mark.parametrize("preset", PRESETS)
def test_every_way_leads_to_the_same_run(preset, instance, tmp_path):
    problem = faco.load(instance)
    _, expected = edited(faco.Colony, problem, preset)
    for step in (by_phase, by_decision):
        stepped, states = edited(faco.Run, problem, preset, step)
        assert states == expected

    for iteration in (3, 11, 1, 9, 8, 5, END, 6):
        stepped.go_to(iteration)
        assert state_of(stepped) == expected[iteration]
    stepped.save(tmp_path / "run.faco")
    reopened = faco.Run.open(tmp_path / "run.faco")
    for iteration in (6, END, 2):
        assert reopened.last_iteration == END
        reopened.go_to(iteration)
        assert state_of(reopened) == expected[iteration]

    stepped.go_to(END)
    link = read_link(parse_qsl(stepped.export("link")[1:]))
    assert link.expected_best == stepped.best.cost
    for spec in (link, read_run_file(stepped.export("toml").encode(), "run.toml")):
        repeated = run(faco.load(spec.instance), spec.config, spec.budget.iterations, seed=spec.seed)
        assert state_of(repeated) == expected[END]
    exec(stepped.export("python"), names := {})
    assert state_of(names["run"]) == expected[END]

    (tmp_path / "run.toml").write_text(stepped.export("toml"))
    stepped.save(tmp_path / "run.faco")
    for words in (
        shlex.split(stepped.export("command"))[2:],
        ["--config", tmp_path / "run.toml"],
        [tmp_path / "run.faco"],
    ):
        result = json.loads(CliRunner().invoke(run_command, [*map(str, words), "--json"]).stdout)
        assert (result["cost"], [item - 1 for item in result["solution"]]) == expected[END][2:4]


@pytest.mark.parametrize("seed", range(90))
def test_any_mix_of_steps_and_jumps_in_any_configuration(seed):
    chance = random.Random(seed)
    problem = random_problem(chance.choice(KINDS), chance.choice([2, 5, 11]), seed)
    config = random_config(chance, problem).with_change(3, until=7, beta=1, rho=0.4)
    plain, states = faco.Colony(problem, config, seed=seed), {}
    debugged = faco.Run(problem, config, seed=seed)
    moves = [
        debugged.step,
        debugged.step_phase,
        lambda: [debugged.step_decision(0) for _ in range(chance.randrange(1, 14))],
        lambda: debugged.step_decision(debugged.settings.ants - 1),
        lambda: debugged.layer(chance.choice(["probability", "change", "use", "heuristic"])),
        lambda: debugged.go_to(chance.randrange(8)),
    ]
    for _ in range(12):
        for move in chance.choices(moves, k=3):
            move()
        debugged.step()
        while plain.iteration < debugged.iteration:
            plain.step()
            states[plain.iteration] = state_of(plain)
        assert state_of(debugged) == states[debugged.iteration]
    assert debugged.ghosts == []


def test_a_change_after_a_rewind_forks_and_leaves_a_ghost():
    problem = faco.load("europe50")
    forked = faco.Run(problem)
    forked.go_to(40)
    forked.change(beta=5)
    forked.go_to(60)
    old_future = forked.trace["best"][19:].copy()
    forked.go_to(20)
    with pytest.raises(faco.FacoError, match="rho"):
        forked.change(rho=2)
    assert (forked.last_iteration, forked.ghosts) == (60, [])

    forked.change(rho=0.3)
    assert forked.last_iteration == 20
    forked.go_to(70)
    assert state_of(forked) == state_of(run(problem, faco.preset("mmas").with_change(21, rho=0.3), 70))
    [ghost] = forked.ghosts
    assert ghost.fork == 20
    assert np.array_equal(ghost.trace["best"], old_future)
    assert [event.iteration for event in forked.trace.events if event.kind == "change"] == [21]


def test_history_stays_within_its_memory_and_jumps_stay_exact(monkeypatch):
    monkeypatch.setattr("faco.debugger.checkpoints._SECONDS_APART", 0.0)
    problem = faco.load("uniform30")
    config = faco.preset("mmas", ants=2, restart="stagnation", restart_after=3)
    long = faco.Run(problem, config, memory=0.2)
    for _ in range(4):
        long.go_to(long.iteration + 1500)
        long.go_to(long.iteration - 200)
        long.change(alpha=1)
    held = [state.tau for state in long.timeline.checkpoints.states] + [
        long.engine.log.rows._store,
        long.engine.log.events._store,
    ]
    held += [column for ghost in long.ghosts for column in ghost.trace.values()]
    assert 100_000 < sum(array.nbytes for array in held) <= 200_000
    long.go_to(777)
    assert np.array_equal(long.pheromone, run(problem, config, 777).pheromone)


def test_a_problem_that_does_not_repeat_itself_is_noticed():
    class Drifting:
        size, calls = 5, 0

        def objective(self, solution):
            self.calls += 1
            return solution[0] + self.calls

    drifting = faco.Run(Drifting())
    drifting.go_to(5)
    with pytest.warns(UserWarning, match="not deterministic"):
        drifting.go_to(2)
    assert drifting.last_iteration == 2
