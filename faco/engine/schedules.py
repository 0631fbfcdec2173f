"""Who makes the extra deposit: ib, rb or bs, each with a share of it."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from faco.configuration.options import Settings, case_of
from faco.errors import FacoError, quoted
from faco.randomness import SCHEDULE, first_draw, stream
from faco.user_code import reporting_user_errors

DEPOSITORS = ("ib", "rb", "bs")
#: Blum and Dorigo's threshold, at which interpolation turns to bs and then restarts.
CONVERGED = 0.99

_LEVELS = ((1, 25), (3, 5), (5, 3), (10, 2))
_STALLED_ITERATIONS_FOR_BS = 50


@dataclass(slots=True)
class Moment:
    """The state of the run that a schedule decides by. A schedule of your own receives one as its argument.

    Attributes:
        iteration: The number of this iteration.
        since_restart: The iterations since the last restart. It is 1 in the first iteration of a run, and in the first
            after a restart.
        since_restart_best: The iterations since the restart best was found.
    """

    iteration: int
    since_restart: int
    since_restart_best: int
    _seed: int
    _convergence: Callable[[], float]

    @property
    def convergence(self) -> float:
        """The convergence factor: 0 if all trails lie midway between their bounds, and 1 if each is at one."""
        return self._convergence()

    @property
    def chance(self) -> float:
        """A number in [0, 1) that is the same whenever this iteration is replayed."""
        return first_draw(stream(self._seed, self.iteration, SCHEDULE, 0))


def shares(settings: Settings, moment: Moment, has_converged: bool) -> Mapping[str, float]:
    """Each depositor's share of the weight e. With t = `since_restart`, static takes rb if t mod s = 0, else ib."""
    match settings.schedule:
        case "best":
            return {"bs": 1}
        case "iteration-best":
            return {"ib": 1}
        case "alternative":
            return {"bs" if moment.chance < settings.best_probability else "ib": 1}
        case "static":
            return {"ib" if moment.since_restart % settings.schedule_value else "rb": 1}
        case "adaptive":
            return {_adaptive(moment, settings.schedule_value, speed=1): 1}
        case "aggressive":
            return {_adaptive(moment, settings.schedule_value, speed=5): 1}
        case "interpolation":
            return {"bs": 1} if has_converged else _interpolated(moment.convergence)
    if not callable(settings.schedule):
        return case_of(settings, "schedule", {"none": {}})
    with reporting_user_errors("The schedule"):
        answer = settings.schedule(moment)
    return _checked(answer)


def _adaptive(moment: Moment, scale: int, speed: int) -> str:
    """rb every 25th, 5th, 3rd or 2nd iteration while speed · t < s, 3s, 5s or 10s, and ib in between.

    Afterwards it is always rb, or bs once rb is 50 iterations old. s is `scale`, and t is `since_restart`.
    """
    for level, period in _LEVELS:
        if moment.since_restart * speed < level * scale:
            return "ib" if moment.since_restart % period else "rb"
    return "bs" if moment.since_restart_best >= _STALLED_ITERATIONS_FOR_BS else "rb"


def _interpolated(convergence: float) -> Mapping[str, float]:
    """The share of rb is 0, ⅓, ⅔ or 1 from a convergence factor of 0, 0.4, 0.6 or 0.8. ib has the rest."""
    if convergence < 0.4:
        return {"ib": 1}
    if convergence < 0.6:
        return {"ib": 2 / 3, "rb": 1 / 3}
    if convergence < 0.8:
        return {"ib": 1 / 3, "rb": 2 / 3}
    return {"rb": 1}


def _checked(answer: object) -> Mapping[str, float]:
    mapping = {} if answer is None else {answer: 1} if isinstance(answer, str) else answer
    if isinstance(mapping, Mapping) and all(
        who in DEPOSITORS and isinstance(share, numbers.Real) and 0 <= float(share) < math.inf
        for who, share in mapping.items()
    ):
        return {who: float(share) for who, share in mapping.items() if share}
    raise FacoError(
        f"The schedule returned {quoted(answer)}. It must return 'ib', 'rb', 'bs', None, "
        "or a dict from those names to shares of 0 or more."
    )
