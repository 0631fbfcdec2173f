"""Tests on a table with a row for each instance and seed, and a column for each configuration. Lower is better."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from faco.experiments.contrasts import SIGNIFICANCE
from faco.experiments.p_values import friedman_p, signed_rank_p


@dataclass(frozen=True, eq=False)
class Ranking:
    mean_ranks: np.ndarray
    #: Of Friedman's test, or for two columns Wilcoxon's.
    p_value: float
    #: Which columns are significantly worse than the best.
    is_beaten: np.ndarray

    @property
    def test(self) -> str:
        return "Wilcoxon" if len(self.mean_ranks) == 2 else "Friedman"


def ranks_in_rows(table: np.ndarray) -> np.ndarray:
    """The same tour, summed from another city, is a tie."""
    smaller = table[:, None, :] < (table - 1e-12 * np.abs(np.nan_to_num(table, posinf=0)))[:, :, None]
    larger = smaller.transpose(0, 2, 1)
    return (table.shape[1] + 1 + smaller.sum(axis=2) - larger.sum(axis=2)) / 2


def rank(table: np.ndarray, exactly: bool = False) -> Ranking:
    """An infinite entry stands for a failed run.

    A race uses the approximate p-values, as irace does. A verdict is read by people, and so is made `exactly`.
    """
    ranks = np.concatenate([ranks_in_rows(row[None]) for row in table])
    rows, columns = ranks.shape
    nobody = np.zeros(columns, dtype=bool)
    if rows < 2 or np.ptp(ranks) == 0:
        return Ranking(ranks.mean(axis=0), 1.0, nobody)
    p_value, is_beaten = _wilcoxon(table, ranks, exactly) if columns == 2 else _friedman(ranks, exactly)
    return Ranking(ranks.mean(axis=0), p_value, is_beaten if p_value < SIGNIFICANCE else nobody)


def _friedman(ranks: np.ndarray, exactly: bool) -> tuple[float, np.ndarray]:
    """With the correction for ties, and the comparisons of Conover's Practical Nonparametric Statistics."""
    (rows, columns), sums, squares = ranks.shape, ranks.sum(axis=0), (ranks**2).sum()
    middle = (columns + 1) / 2
    statistic = (columns - 1) * ((sums - rows * middle) ** 2).sum() / (squares - ranks.size * middle**2)
    freedom = (rows - 1) * (columns - 1)
    margin = special.stdtrit(freedom, 1 - SIGNIFICANCE / 2) * np.sqrt(2 * (rows * squares - (sums**2).sum()) / freedom)
    return (exactly and friedman_p(ranks)) or float(special.chdtrc(columns - 1, statistic)), sums - sums.min() > margin


def _wilcoxon(table: np.ndarray, ranks: np.ndarray, exactly: bool) -> tuple[float, np.ndarray]:
    """On relative differences, so that no instance counts for more by its unit."""
    from scipy import stats  # it takes most of a second to load

    one, other = table[ranks[:, 0] != ranks[:, 1]].T
    with np.errstate(invalid="ignore"):
        differences = np.nan_to_num((one - other) / (np.abs(one) + np.abs(other))) + np.isinf(one) - np.isinf(other)
    lead = (np.sign(differences) * stats.rankdata(np.abs(differences))).sum()
    p_value = (exactly and signed_rank_p(differences)) or float(stats.wilcoxon(differences).pvalue)
    return p_value, np.array([lead > 0, lead < 0])
