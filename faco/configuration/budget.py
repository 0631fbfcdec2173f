"""When a batch run stops."""

import math
import numbers
from dataclasses import asdict, dataclass
from typing import Any

from faco.configuration.declaration import whole_number
from faco.errors import FacoError, quoted

DEFAULT_ITERATIONS = 1000
#: A target alone may never be reached.
SECONDS_FOR_A_TARGET = 60.0


@dataclass(frozen=True)
class Budget:
    """The first limit reached ends the run."""

    iterations: int | None = None
    solutions: int | None = None
    time: float | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        for name in ("iterations", "solutions"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_number(name, getattr(self, name), 1))
        if self.time is not None and not (is_finite(self.time) and self.time > 0):
            raise FacoError(f"time must be a number of seconds above 0, not {quoted(self.time)}.")
        if self.target is not None and not is_finite(self.target):
            raise FacoError(f"target must be a finite number, not {quoted(self.target)}.")

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def bounded(self) -> "Budget":
        """A budget that is sure to run out."""
        if not self.given:
            return Budget(iterations=DEFAULT_ITERATIONS)
        if list(self.given) == ["target"]:
            return Budget(target=self.target, time=SECONDS_FOR_A_TARGET)
        return self


def is_finite(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
