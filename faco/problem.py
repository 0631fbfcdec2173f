"""What the engine asks of a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError

LocalSearch = Callable[[np.ndarray, int], Any]


class Problem:
    """A permutation problem. Only `size` and `objective` are required.

    A solution is an int32 array that holds each of 0 .. size−1 once. A `representation` is "successor"
    (row: an item, column: the item after it) or "position" (row: a position, column: the item there).
    """

    size: int
    name: str = ""
    maximise: bool = False
    best_known: float | None = None
    #: A solution with that value, for the page to compare with.
    best_known_solution: Sequence[int] | np.ndarray | None = None
    #: One name per item, for plots.
    labels: Sequence[str] | None = None
    #: The last item leads back to the first, as in a tour.
    cyclic: bool = False
    #: A solution read backwards has the same objective value.
    symmetric: bool = False

    def objective(self, solution: np.ndarray) -> float:
        raise NotImplementedError

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        """The objective value of each row. Override it to spare a Python call per solution."""
        return np.array([self.objective(solution) for solution in solutions], dtype=np.float64)

    def heuristic(self, representation: str) -> np.ndarray | None:
        """η ≥ 0 as a size × size matrix, larger for better choices. An extra row serves the dummy start."""
        return None

    def candidates(self, representation: str, count: int) -> np.ndarray | None:
        """The `count` most promising columns of each row. By default they follow from the heuristic."""
        return None

    def first_solution(self) -> np.ndarray | None:
        """A quick, fair solution. It sets the scale of the trails. By default a random one."""
        return None

    def estimate(self) -> float | None:
        """The objective value of a good solution, to set the scale instead of the first solution's."""
        return None

    def local_searches(self) -> Mapping[str, LocalSearch]:
        """Functions `search(solution, seed)` that improve a solution in place. The first is `specific`."""
        return {}

    def defaults(self, preset: str) -> Mapping[str, Any]:
        """Option values that replace the preset's on this problem."""
        return {}

    def close(self) -> None:
        """Free what the problem holds. The command line and the app call it when they are done."""


@dataclass(frozen=True)
class Origin:
    """How to get a problem again. It is empty for one made in Python."""

    #: A name or a path.
    instance: str | None = None
    is_catalogued: bool = False
    #: FILE.py:Class of a user's own, what of it was called (".read" or nothing), if at all, and with what.
    code: str | None = None
    reader: str = ""
    is_called: bool = True
    parameters: Mapping[str, Any] = field(default_factory=dict)
    ends: RouteEnds = field(default_factory=RouteEnds)

    def arguments(self, kind: str) -> list[str]:
        """For `faco run`."""
        words = [f"./{self.instance}" if self.instance.startswith("-") else self.instance] if self.instance else []
        words += [] if self.is_catalogued else ["--problem", self.code or kind]
        words += [f"--{name}" + ("" if value is True else f"={value}") for name, value in self.ends.given.items()]
        return words + [
            word for name, value in self.parameters.items() for word in ("--parameter", f"{name}={value!r}")
        ]


class TrustedProblem(Problem):
    """A problem whose answers kernels may use unchecked: a built-in one, or a user's behind its guard."""

    #: What `--problem` calls it.
    key: str
    origin = Origin()
    #: Every objective value is a whole number, so that comparisons need no tolerance.
    integral: bool = False
    #: No objective value can be below 0, so the ratio of two has a meaning.
    is_never_negative: bool = False
    #: Coordinates in which a nearer column has a larger heuristic. They spare the n × n matrix.
    points: np.ndarray | None = None

    def objective(self, solution: np.ndarray) -> float:
        return float(self.evaluate(as_permutation(solution, self.size, "The solution")[None])[0])

    @property
    def presented_size(self) -> int:
        return self.size

    def presented(self, solution: np.ndarray) -> np.ndarray:
        """As users get it: for a route, its cities from the start."""
        return solution

    def flaw(self, solution: np.ndarray) -> str:
        """What a user must be told about a solution, if anything."""
        return ""

    def has_heuristic(self, representation: str) -> bool:
        return self.heuristic(representation) is not None

    def heuristic_at(self, representation: str, columns: np.ndarray) -> np.ndarray:
        """η of the given columns of each row. Only problems with `points` are asked."""
        raise NotImplementedError

    def heuristic_of_row(self, representation: str, row: int) -> np.ndarray | None:
        eta = self.heuristic(representation)
        return None if eta is None or row >= len(eta) else eta[row]

    def searches_near(self, source: np.ndarray) -> Mapping[str, LocalSearch]:
        """The local searches, free to look only where a solution differs from the local optimum `source`."""
        return self.local_searches()

    def gap_percent(self, cost: float) -> float | None:
        """How much worse than the best known value; undefined where that is unknown, or 0 and missed."""
        if self.best_known is None:
            return None
        if self.best_known == 0:
            return 0.0 if cost == 0 else None
        excess = self.best_known - cost if self.maximise else cost - self.best_known
        return 100 * excess / abs(self.best_known)


def as_permutation(values: Any, size: int, subject: str) -> np.ndarray:
    array = np.asarray(values)
    if array.shape != (size,) or array.dtype.kind not in "iuf" or not np.array_equal(np.sort(array), np.arange(size)):
        raise FacoError(f"{subject} must hold each of 0 to {size - 1} exactly once.")
    return array.astype(np.int32)


def plain_number(value: float) -> int | float:
    """7542 rather than 7542.0."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)
