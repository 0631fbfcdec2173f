import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

from faco.experiments.rank_tests import rank
from faco.tuning.parameters import Parameter, Span
from faco.tuning.racing import Race


def table(seed, columns):
    """With ties."""
    return (np.random.default_rng(seed).normal(np.linspace(20, 23, columns), 2, (5 + seed, columns))).round()


@pytest.mark.parametrize("seed", range(8))
def test_the_tests_agree_with_scipy(seed):
    several = table(seed, 5)
    assert rank(several).p_value == pytest.approx(stats.friedmanchisquare(*several.T).pvalue)
    assert rank(several).mean_ranks == pytest.approx(stats.rankdata(several, axis=1).mean(axis=0))
    one, other = np.random.default_rng(seed).normal([[20], [22]], 1.5, (2, 12))
    expected = stats.wilcoxon(np.log(one), np.log(other)).pvalue
    ranking = rank(np.column_stack([one, other]))
    assert (ranking.p_value, ranking.is_beaten.tolist()) == (pytest.approx(expected), [False, expected < 0.05])


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with the package irace")
def test_the_survivors_are_those_of_iraces_own_test():
    tables = [table(seed, 6) for seed in range(12)]
    script = "".join(
        f"y <- matrix(c({','.join(map(str, one.T.ravel()))}), ncol=6);"
        "cat(irace:::aux_friedman(y, rep(TRUE, 6), 1:6, 0.95)$alive, '\\n')\n"
        for one in tables
    )
    answer = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=True).stdout
    theirs = [[word == "FALSE" for word in line.split()] for line in answer.splitlines()]
    assert [rank(one).is_beaten.tolist() for one in tables] == theirs
    assert 0 < np.mean(theirs) < 1


def test_a_failed_run_ranks_last_and_rounding_noise_is_a_tie():
    assert rank(np.array([[0.1 + 0.2, 0.3, np.inf]] * 6)).mean_ranks.tolist() == [1.5, 1.5, 3]
    assert rank(np.array([[np.inf, 5.0]] * 8)).is_beaten.tolist() == [True, False]
    assert rank(np.ones((9, 3))).p_value == 1


PARAMETERS = [
    Parameter("kind", "kind", ("a", "b", "c")),
    Parameter("x", "x", Span(0, 10)),
    Parameter("n", "n", Span(1, 1000, is_whole=True, is_log=True)),
    Parameter("y", "y", Span(0, 1), ("kind",), (("b",),)),
]


def regret(values):
    own = 4 * (values["y"] - 0.8) ** 2 if values["kind"] == "b" else 1
    return own + (values["x"] - 3) ** 2 / 4 + np.log10(values["n"] / 40) ** 2


def race_on_a_noisy_function(seed):
    noise, asked = np.random.default_rng(seed), []

    def evaluate(pairs):
        asked.extend((tuple(values.items()), block) for values, block in pairs)
        return [100 + 10 * (block % 7) + regret(values) + noise.normal(0, 0.1) for values, block in pairs]

    race = Race(PARAMETERS, 1500, seed, evaluate)
    winner = race.run()
    assert 1400 < len(set(asked)) == len(asked) == race.spent <= 1500
    return race, winner


def test_it_finds_the_optimum_of_a_noisy_function():
    """A random point's regret is about 4, and the noise has a deviation of 0.1."""
    races, winners = zip(*map(race_on_a_noisy_function, range(10)), strict=True)
    assert {winner["kind"] for winner in winners} == {"b"}
    assert max(map(regret, winners)) < 0.1
    assert np.mean(list(map(regret, winners))) < 0.03
    for race in races:
        spreads = [np.std([c.values["x"] for c in round_.candidates[round_.veterans :]]) for round_ in race.rounds]
        assert spreads[3] < spreads[0] / 2


def test_an_elite_is_not_dropped_before_the_newcomers_have_seen_its_instances():
    rounds, seen, dropped = race_on_a_noisy_function(0)[0].rounds, {}, 0
    for round_ in rounds:
        for elite in round_.candidates[: round_.veterans]:
            dropped += elite.number in round_.dropped
            assert seen[elite] <= set(round_.blocks[: round_.dropped.get(elite.number)]) or round_ is rounds[-1]
        seen = {elite: set(round_.blocks) for elite in round_.elites}
    assert dropped


@pytest.mark.parametrize("budget", [30, 31, 47, 100, 333])
@pytest.mark.parametrize("parameters", [PARAMETERS, PARAMETERS[:1]], ids=["large", "three-points"])
def test_any_budget_is_kept_and_a_start_that_is_best_wins(budget, parameters):
    start = {"kind": "b", "x": 3, "n": 40, "y": 0.8} if len(parameters) > 1 else {"kind": "b"}
    race = Race(parameters, budget, 1, lambda pairs: [1 + (values != start) for values, _ in pairs])
    assert race.run(start) == start
    assert race.spent <= budget
