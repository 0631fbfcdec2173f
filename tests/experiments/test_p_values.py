"""Verdicts with few runs and many ties, against plain enumeration and closed forms."""

import itertools

import numpy as np
import pytest
from scipy import stats

import faco
from faco.experiments.contrasts import contrasts, verdict
from faco.experiments.rank_tests import rank


def p_of(one, other):
    return contrasts({"a": np.array(one, dtype=float), "b": np.array(other, dtype=float)}, False)[0].p_value


def test_three_tied_runs_against_three_are_too_few():
    found = contrasts({"a": np.full(3, 1.0), "b": np.full(3, 2.0)}, False)
    assert found[0].p_value == pytest.approx(0.1)
    assert verdict(["a", "b"], found, 3) == "3 seeds are too few to show a difference."


@pytest.mark.parametrize("seed", range(12))
def test_two_samples_with_ties(seed):
    runs = 2 + seed // 2
    pool = np.random.default_rng(seed).integers(0, 3, 2 * runs) + np.repeat([0, 1], runs)
    ranks = stats.rankdata(pool) - (2 * runs + 1) / 2
    sums = np.array([sum(part) for part in itertools.combinations(ranks, runs)])
    assert p_of(pool[:runs], pool[runs:]) == pytest.approx(np.mean(np.abs(sums) >= abs(ranks[:runs].sum())))


@pytest.mark.parametrize("runs", [20, 200])
def test_many_runs_of_which_nearly_all_reach_the_optimum(runs):
    fisher = stats.fisher_exact([[runs, 0], [runs - 4, 4]]).pvalue
    assert p_of([0] * runs, [0] * (runs - 4) + [1] * 4) == pytest.approx(fisher, abs=0.005)


@pytest.mark.parametrize(("wins", "losses"), [(5, 0), (11, 4), (14, 6), (30, 18)])
def test_equal_differences_make_wilcoxons_test_the_sign_test(wins, losses):
    table = np.array([[1.0, 2]] * wins + [[2, 1]] * losses + [[3, 3]] * 9)
    assert rank(table, exactly=True).p_value == pytest.approx(stats.binomtest(wins, wins + losses).pvalue)


@pytest.mark.parametrize(("rows", "columns"), [(3, 3), (4, 3), (2, 12), (3, 7)])
def test_one_column_that_beats_tied_others_in_every_row(rows, columns):
    """By chance, the same column wins each row with probability columns^(1 − rows)."""
    table = np.array([[1.0] + [2] * (columns - 1)] * rows + [[5] * columns] * 30)
    assert rank(table, exactly=True).p_value == pytest.approx(columns ** (1.0 - rows), abs=0.003)


def test_a_batch_of_three_tied_seeds_names_no_winner(tmp_path):
    from faco.experiments.results import Results

    configs = {name: faco.preset("mmas", decision_rule="best", first_decision="in-order", beta=5, ants=ants)
               for name, ants in (("one", 1), ("two", 2))}  # fmt: skip
    faco.batch("planted25", configs | {"auto": "auto"}, out=tmp_path, seeds=3, iterations=1, workers=1)
    assert Results.read(tmp_path).verdict == "No difference shows (Friedman test, p = 0.11)."
