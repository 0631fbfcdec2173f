"""Whether one sample of costs is better than another, and by how much."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faco.experiments.p_values import rank_sum_p

SIGNIFICANCE = 0.05
#: Vargha and Delaney's (2000) names for their measure.
_EFFECTS = ((0.71, "large"), (0.64, "medium"), (0.56, "small"), (0.0, "negligible"))


@dataclass(frozen=True)
class Contrast:
    """The test between the final costs of two configurations.

    Attributes:
        better: The name of the one that wins more often, whether or not that is significant.
        worse: The name of the other.
        p_value: From the two-sided Mann–Whitney U test, with Holm's correction for the other contrasts.
        effect: Vargha and Delaney's A: the chance that a run of the better beats one of the worse. A tie counts half.
    """

    better: str
    worse: str
    p_value: float
    effect: float

    @property
    def is_significant(self) -> bool:
        """Whether `p_value` is below 0.05."""
        return self.p_value < SIGNIFICANCE

    def __str__(self) -> str:
        size = next(name for least, name in _EFFECTS if self.effect >= least)
        p_value = p_value_text(self.p_value)
        if self.is_significant:
            return f"{self.better} beats {self.worse} in {self.effect:.0%} of pairings, a {size} effect ({p_value})."
        return f"{self.better} against {self.worse} is open: it wins {self.effect:.0%} of pairings ({p_value})."


def p_value_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def contrasts(costs: Mapping[str, np.ndarray], maximise: bool) -> list[Contrast]:
    """Every pair. Runs with one seed share no structure across configurations, so the test is unpaired."""
    from scipy.stats import mannwhitneyu

    found = []
    for first, second in itertools.combinations(costs, 2):
        one, other = _without_rounding_noise(costs[first], costs[second])
        larger = mannwhitneyu(one, other).statistic / (len(one) * len(other))
        wins = larger if maximise else 1 - larger
        p_value = rank_sum_p(one, other)
        found.append((first, second, p_value, wins) if wins >= 0.5 else (second, first, p_value, 1 - wins))
    corrected = holm([p_value for _, _, p_value, _ in found])
    return [Contrast(a, b, p_value, float(wins)) for (a, b, _, wins), p_value in zip(found, corrected, strict=True)]


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1).tolist()


def verdict(names: Sequence[str], found: Sequence[Contrast], runs: int) -> str:
    clear = [contrast for contrast in found if contrast.is_significant]
    if not clear:
        # Even with no overlap at all, the exact two-sided p is this large.
        is_hopeless = 2 * len(found) / math.comb(2 * runs, runs) >= SIGNIFICANCE
        if is_hopeless:
            return f"{runs} seeds are too few to show a difference."
        return f"No difference shows in {runs} seeds."
    for name in names:
        if sum(contrast.better == name for contrast in clear) == len(names) - 1:
            return f"{name} is {'better' if len(names) == 2 else 'best'}."
    beaten = [name for name in names if any(contrast.worse == name for contrast in clear)]
    return f"There is no single winner, but {' and '.join(beaten)} {'is' if len(beaten) == 1 else 'are'} beaten."


def _without_rounding_noise(one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Ranks, in which the same tour, summed from another city, is a tie."""
    values, where = np.unique(np.concatenate([one, other]), return_inverse=True)
    ranks = np.cumsum(np.diff(values, prepend=values[0]) > 1e-12 * np.abs(values))[where]
    return ranks[: len(one)], ranks[len(one) :]
