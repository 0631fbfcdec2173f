"""Advice and the control, against runs made with `solve`."""

import json
import math
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

import faco
from faco.advice import advising
from faco.advice.candidates import Candidates
from faco.advice.control import run_control, without_trails
from faco.advice.reasons import reason_for
from faco.advice.search import NO_ADVICE, find_advice
from faco.cli.main import main
from faco.configuration.budget import Budget
from faco.configuration.presets import PRESETS
from faco.experiments.workers import Stopped
from faco.guarded_problem import trusted
from tests.manual.markdown import block, page
from tests.support import processes
from tests.support.local_workers import LocalWorkers

CONFIRMING = range(4, 12)


@pytest.fixture
def workers(monkeypatch):
    local = LocalWorkers()
    monkeypatch.setattr(advising, "start_workers", lambda count: local)
    return local


def mean_cost(problem, config, seeds, **budget):
    return np.mean([faco.solve(problem, config, seed=seed, **budget).cost for seed in seeds])


class Ordering:
    """It has no best known value, its values pass through 0, and more is better."""

    size, maximise = 12, True

    def objective(self, solution):
        return 20 - float(np.abs(solution - np.arange(12)).sum())


def test_before_and_after_are_means_over_seeds_that_did_not_choose(workers):
    problem, config = faco.load("uniform30"), faco.preset("mmas", alpha=0.2, rho=0.2)
    advice = faco.advise(problem, config, iterations=100)
    assert [one.after for one in advice] == sorted(one.after for one in advice)
    (single,) = [one for one in advice if one.remedy == {"alpha": 1.0}]
    assert "At α = 0.2" in single.reason
    assert single.before == pytest.approx(mean_cost(problem, config, CONFIRMING, iterations=100))
    assert single.after == pytest.approx(mean_cost(problem, config.with_options(alpha=1), CONFIRMING, iterations=100))
    seeds = [job.seed for job in workers.jobs]
    first_confirming = seeds.index(CONFIRMING[0])
    assert (set(seeds[:first_confirming]), set(seeds[first_confirming:])) == ({1, 2, 3}, set(CONFIRMING))


def test_luck_on_the_choosing_seeds_is_not_reported():
    class Lucky(LocalWorkers):
        def outcome(self, job, packed):
            is_lucky = job.seed < 4 and job.config != faco.preset("mmas")
            cost = 5e6 + 1e5 * (job.seed % 5) - 3e5 * is_lucky
            return {"cost": cost, "iterations": 5, "solutions": 125, "seconds": 0.1, "stopped_by": "iterations"}

    lucky = Lucky()
    assert find_advice(faco.load("uniform30"), faco.preset("mmas"), Budget(5), 1, lucky) == []
    assert any(job.seed in CONFIRMING for job in lucky.jobs)


@pytest.mark.parametrize("budget", [{"iterations": 60}, {"solutions": 120}])
def test_no_change_wins_by_working_more(workers, budget):
    advice = faco.advise("economy30", faco.preset("mmas", ants=2), **budget)
    built = [(job.config.options, workers.outcomes[job]) for job in workers.jobs]
    assert max(options["ants"] for options, _ in built) == 25
    assert all(outcome["solutions"] < 120 + options["ants"] for options, outcome in built)
    assert {outcome["iterations"] for options, outcome in built if "local_search" in options} == {6}
    assert "more work" in next(one.reason for one in advice if "local_search" in one.remedy)


def test_an_own_problem_that_is_maximised(workers):
    config = faco.preset("mmas", alpha=0, ants=5, rho=0.2)
    best = faco.advise(Ordering(), config, iterations=40, seed=5)[0]
    assert "gap" not in best.evidence
    before, after = (
        mean_cost(Ordering(), one, range(50, 54), iterations=40) for one in (config, config.with_options(**best.remedy))
    )
    assert after > before + 5


def test_own_rules_are_kept(workers):
    def update(tau, it):
        tau *= 0.8
        tau[it.components(it.iteration_best.solution)] += it.tau0
        return tau

    config = faco.preset("mmas", update=update, restart=lambda tau, it: False, beta=0, ants=5)
    advice = faco.advise("uniform30", config, iterations=15)
    assert any(one.remedy.get("beta", 0) > 0 for one in advice)
    assert all(callable(job.config.options[name]) for job in workers.jobs for name in ("update", "restart"))


def test_a_colony_that_always_finds_the_optimum_gets_none(workers):
    assert faco.advise("village7", "mmas", iterations=20) == []
    assert len(workers.jobs) == 3


@pytest.mark.parametrize("instance", ["uniform30", "keyboard26"])
def test_every_candidate_changes_something_and_has_a_reason(instance):
    problem = faco.load(instance)
    for preset in [name for name in PRESETS if name not in ("thesis-as", "thesis-eas", "thesis-ras")]:
        candidates = Candidates(problem, faco.preset(preset))
        for one in candidates.first([], 500, True) + candidates.local_searches():
            assert one.remedy
            assert all(getattr(candidates.settings, name) != value for name, value in one.remedy.items())
            assert reason_for(one.remedy, candidates.settings), (preset, one.remedy)


@pytest.mark.parametrize(
    ("config", "keywords", "message"),
    [
        ("mmas", {"iterations": 0}, "iterations must"),
        ("mmas", {"seed": -1}, "seed must"),
        ("maas", {}, "preset must"),
        (faco.preset("mmas", local_search="tabu"), {}, "does not exist for this problem"),
        (faco.preset("mmas", update=lambda tau, it: 1 / 0), {}, "ZeroDivisionError"),
    ],
)
def test_bad_input_is_named(workers, config, keywords, message):
    with pytest.raises(faco.FacoError, match=message):
        faco.advise("uniform30", config, **keywords)


def test_it_can_be_stopped_before_its_first_run_has_ended():
    stopping, steps = LocalWorkers(), []
    stopping.is_stopped = lambda: len(steps) > 3
    with pytest.raises(Stopped):
        find_advice(faco.load("uniform30"), faco.preset("mmas"), Budget(10**9), 1, stopping, steps.append)


def test_the_control_says_how_much_is_owed_to_the_trails():
    problem, config = faco.load("uniform30"), faco.preset("mmas", rho=0.2).with_change(10, alpha=2, beta=1)
    result = run_control(problem, config, Budget(40), 1, LocalWorkers())
    usual = mean_cost(problem, config, range(1, 11), iterations=40)
    blind = mean_cost(problem, faco.preset("mmas", alpha=0).with_change(10, beta=1), range(1, 11), iterations=40)
    assert (result.with_trails.mean, result.without_trails.mean) == pytest.approx((usual, blind))
    assert result.answer == "Yes."
    assert f"by {100 * (1 - usual / blind):.3g}%" in result.share
    assert f"close {(blind - usual) / (blind - problem.best_known):.0%} of the gap" in result.share


@pytest.mark.parametrize(
    ("options", "answer"),
    [({"alpha": 0}, "No."), ({"rho": 1e-6}, "Not that these runs show."), ({"alpha": 20, "rho": 0.9}, "They do harm.")],
)
def test_the_controls_other_answers(options, answer):
    result = run_control(trusted(Ordering()), faco.preset("mmas", ants=3, **options), Budget(40), 1, LocalWorkers())
    assert result.answer == answer


def test_the_control_also_blinds_weights_that_ignore_alpha():
    config = faco.preset("mmas", weights=lambda tau, eta, it: tau * eta**2).with_edit(3, 5.0, cells=[(0, 1)])
    colony = faco.Colony("uniform30", without_trails(config))
    for _ in range(3):
        colony.step()
        trails = colony.pheromone[~np.eye(30, dtype=bool)]
        assert math.isclose(trails.min(), trails.max())


def test_the_command_prints_what_the_manual_shows():
    command, shown = block(page("advice"), "console").split("\n", 1)
    lines = processes.faco(*shlex.split(command)[2:]).stdout.splitlines()
    assert [line.partition(" A run took")[0] for line in lines] == shown.splitlines()


def test_the_commands_other_outputs(workers):
    def advise(*flags):
        return CliRunner().invoke(main, ["advise", *flags])

    assert advise("village7", "--iterations", "20").stdout.strip() == NO_ADVICE
    first = json.loads(advise("uniform30", "--iterations", "3", "--json").stdout)[0]
    assert list(first) == ["remedy", "reason", "before", "after", "evidence"]
    control = json.loads(advise("uniform30", "--iterations", "3", "--control", "--json").stdout)
    assert control["without_trails"] == mean_cost("uniform30", faco.preset("mmas", alpha=0), range(1, 11), iterations=3)
    refused = advise("uniform30", "--target", "5")
    assert (refused.exit_code, "takes no target" in refused.stderr) == (2, True)
