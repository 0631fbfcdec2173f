"""Run-time distributions: the share of runs that have reached a target by a given budget."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faco.configuration.budget import is_finite
from faco.engine.solving import PROGRESS_AXES
from faco.errors import FacoError, quoted

if TYPE_CHECKING:
    import pandas as pd

#: The same tour, summed from another city, must count as reached.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Course:
    """One run's progress. A run that failed has no rows."""

    #: As `Result.progress`.
    progress: np.ndarray
    #: The cost that gaps are measured from.
    reference: float
    maximise: bool

    @property
    def gaps(self) -> np.ndarray:
        return gap_to(self.reference, self.progress[:, -1], self.maximise)

    def first_row_within(self, gap: float) -> np.ndarray | None:
        reached = np.flatnonzero(self.gaps <= gap + 100 * _ROUNDING)
        return self.progress[reached[0]] if len(reached) else None


Courses = Mapping[str, Sequence[Course]]


def gap_to(reference: float, costs: np.ndarray, maximise: bool) -> np.ndarray:
    """In percent. Against a reference of 0, each unit counts as 100%."""
    return 100 * (reference - costs if maximise else costs - reference) / (abs(reference) or 1)


def usual_gap(courses: Courses, share: float = 0.5) -> float:
    """A round gap that at least this share of all runs reach, so that the curves neither stay at 0 nor leap to 1."""
    finals = [course.gaps[-1] for runs in courses.values() for course in runs if len(course.progress)]
    gap = float(np.quantile(finals, share, method="inverted_cdf")) if finals else 0.0
    if gap <= 100 * _ROUNDING:
        return 0.0
    unit = 10.0 ** math.floor(math.log10(gap))
    return next(float(f"{step * unit:.2g}") for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if step * unit >= gap)


def distributions(courses: Courses, by: str, gap: float | None = None, target: float | None = None) -> "pd.DataFrame":
    """For each name a row at 0, at each budget at which runs reach the target, and at the end of its longest run."""
    import pandas as pd

    if by not in PROGRESS_AXES:
        raise FacoError(f"by must be one of {', '.join(PROGRESS_AXES)}, not {quoted(by)}.")
    if gap is not None and target is not None:
        raise FacoError("Give either a gap or a target, not both.")
    for name, value in (("gap", gap), ("target", target)):
        if value is not None and not is_finite(value):
            raise FacoError(f"{name} must be a finite number, not {quoted(value)}.")
    axis, within = PROGRESS_AXES.index(by), usual_gap(courses) if gap is None else gap

    def needed(course: Course) -> float:
        enough = within if target is None else float(gap_to(course.reference, np.array(target), course.maximise))
        row = course.first_row_within(enough)
        return math.inf if row is None else row[axis]

    frames = []
    for name, runs in courses.items():
        times = np.sort([needed(course) for course in runs])
        end = max((course.progress[-1, axis] for course in runs if len(course.progress)), default=0)
        budgets = np.unique([0, *times[np.isfinite(times)], end])
        shares = np.searchsorted(times, budgets, side="right") / len(runs)
        frames.append(pd.DataFrame({"config": name, by: budgets, "share": shares}))
    frame = pd.concat(frames, ignore_index=True)
    frame.attrs = {"gap": within} if target is None else {"target": target}
    return frame


def target_text(frame: "pd.DataFrame") -> str:
    """What the runs of `distributions` were to reach."""
    if "target" in frame.attrs:
        return f"{frame.attrs['target']:.10g}"
    return f"a gap of {frame.attrs['gap']:g}%" if "gap" in frame.attrs else "the target"
