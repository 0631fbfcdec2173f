"""What an ablation's batch shows: which of the differences between two configurations earn the gain."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from faco.experiments.contrasts import SIGNIFICANCE, contrasts, holm, p_value_text
from faco.experiments.rank_tests import rank
from faco.experiments.results import Results
from faco.summaries import Summarised, Summary

#: An effect below this share of the whole difference gets no role, however sure it is.
_LEAST_SHARE = 0.1
MATTERS, TOGETHER, REPLACEABLE, AGAINST = "matters", "only with others", "replaceable", "works against it"


@dataclass(frozen=True)
class Effect:
    """What one difference between the two configurations does. Gains are in points of the mean gap.

    Attributes:
        options: The option's name. Options that are valid only together are joined by " + ".
        change: Its two values, in words.
        alone: What the first configuration gains if only this changes.
        left_out: What the second loses if only this is taken back.
        p_alone: The p-value of `alone`, with Holm's correction for the other differences.
        p_left_out: The same for `left_out`.
        role: "matters" if both effects are clear, "only with others" if just `left_out` is, "replaceable" if just
            `alone` is, "works against it" if `left_out` clearly has the other sign than the whole gain, and else "".
    """

    options: str
    change: str
    alone: float
    left_out: float
    p_alone: float
    p_left_out: float
    role: str


@dataclass(frozen=True, eq=False, repr=False)
class Ablation(Summarised):
    """What `ablate` has found. Printing it gives the verdict and a line for each difference.

    Attributes:
        names: Those of the two configurations.
        gaps: Their mean gaps, in percent.
        p_value: Of the test between the two.
        effects: An `Effect` for each difference, the largest first.
        remarks: Sentences on what makes the comparison unequal.
    """

    names: tuple[str, str]
    gaps: tuple[float, float]
    p_value: float
    effects: Sequence[Effect]
    remarks: Sequence[str]

    @property
    def gain(self) -> float:
        """By how many points the second configuration's mean gap is smaller than the first's."""
        return self.gaps[0] - self.gaps[1]

    @property
    def verdict(self) -> str:
        """Sentences that say which differences earn the gain."""
        (first, second), test = self.names, p_value_text(self.p_value)
        if math.isnan(self.gain):
            return f"No seed has a result from both {first} and {second}."
        course = f"the mean gap goes from {_points(self.gaps[0])}% to {_points(self.gaps[1])}%"
        if self.p_value >= SIGNIFICANCE:
            return f"No difference shows between {first} and {second}: {course} ({test}). More seeds may show one."
        noun = "gain" if self.gain > 0 else "loss"
        main, together, spare, against = (
            [effect.options for effect in self.effects if effect.role == role]
            for role in (MATTERS, TOGETHER, REPLACEABLE, AGAINST)
        )
        joint = f"show{'s' * (len(together) == 1)} no such {noun} alone"
        sentences = [
            f"From {first} to {second}, {course} ({test}).",
            f"The {noun} comes from {_listed(main)}." * bool(main),
            f"{'It also' if main else f'The {noun}'} needs {_listed(together)}, which {joint}." * bool(together),
            f"{'Some of it' if main or together else f'The {noun}'} can be had from {_listed(spare, 'or')} alone."
            * bool(spare),
            f"No single difference clearly explains the {noun}." * (not (main or together or spare)),
            f"The {noun} would be larger without {_listed(against, 'or')}." * bool(against),
        ]
        return " ".join(filter(None, sentences))

    def to_frame(self) -> pd.DataFrame:
        """Return a data frame with a row for each of the `effects`."""
        return pd.DataFrame(map(asdict, self.effects))

    def __str__(self) -> str:
        return "\n".join([self.verdict, *self._lines(), *self.remarks])

    def _lines(self) -> list[str]:
        return [
            f"{options} {change}: {alone} alone, {left_out} if left out{f' ({role})' * bool(role)}"
            for options, change, alone, left_out, role in effects_table(self)[1:]
        ]

    def _summary(self) -> Summary:
        facts = {name: f"mean gap {_points(gap)}%" for name, gap in zip(self.names, self.gaps, strict=True)}
        return Summary("Ablation", facts, verdict=self.verdict, remarks=[*self._lines(), *self.remarks])


def ablation_of(results: Results) -> Ablation:
    """Of a batch from `ablation_batch`. Each effect is measured on the instances and seeds that both sides have."""
    about = results.plan.ablation
    first, second, differences = about["from"], about["to"], about["differences"]
    gaps = results.gaps.pivot(index=["instance", "seed"], columns="config", values="gap")
    gaps = gaps.reindex(columns=list(results.plan.configs)).astype(float)

    def step(before: str, after: str) -> tuple[float, float]:
        """The gain and its p-value, by the test of the Compare page or, for several instances, of a batch."""
        pairs = gaps[[before, after]].dropna().to_numpy()
        if not len(pairs):
            return math.nan, 1.0
        gain = float(np.mean(pairs[:, 0] - pairs[:, 1]))
        if len(results.plan.instances) == 1:
            return gain, contrasts({"before": 100 + pairs[:, 0], "after": 100 + pairs[:, 1]}, False)[0].p_value
        return gain, rank(100 + pairs, exactly=True).p_value

    whole, p_value = step(first, second)
    alone, p_alone = zip(*(step(first, one["alone"]) for one in differences), strict=True)
    left_out, p_left_out = zip(*(step(one["without"], second) for one in differences), strict=True)
    measured = zip(alone, left_out, holm(p_alone), holm(p_left_out), strict=True)
    effects = [
        Effect(one["options"], one["change"], *measures, _role(whole * (p_value < SIGNIFICANCE), *measures))
        for one, measures in zip(differences, measured, strict=True)
    ]
    effects.sort(key=lambda effect: math.copysign(1, whole) * -np.nan_to_num(effect.alone + effect.left_out))
    means = gaps[[first, second]].dropna().mean()
    lost = {(record.get("copy_of", job.setting), job.seed) for _, job, record in results.runs if "error" in record}
    failed = [f"{len(lost)} runs failed and are left out: {text}" for text in results.failures[:1]]
    return Ablation((first, second), (means[first], means[second]), p_value, effects, [*about["remarks"], *failed])


def effects_table(ablation: Ablation) -> list[list[str]]:
    """With its heading."""
    rows = [[e.options, e.change, _points(e.alone), _points(e.left_out), e.role] for e in ablation.effects]
    return [["Option", "Change", "Gain alone", "Lost if left out", "Role"], *rows]


def _role(whole: float, alone: float, left_out: float, p_alone: float, p_left_out: float) -> str:
    if not whole:
        return ""
    helps_alone = p_alone < SIGNIFICANCE and alone / whole >= _LEAST_SHARE
    if p_left_out < SIGNIFICANCE and abs(left_out / whole) >= _LEAST_SHARE:
        return AGAINST if left_out / whole < 0 else MATTERS if helps_alone else TOGETHER
    return REPLACEABLE if helps_alone else ""


def _points(gain: float) -> str:
    return "–" if math.isnan(gain) else f"{round(gain, 2) + 0.0:.2f}"


def _listed(names: Sequence[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
