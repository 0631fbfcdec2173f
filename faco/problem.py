"""What the engine asks of a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from faco.configuration.read_options import ReadOptions
from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError
from faco.registry import kind_of
from faco.summaries import Summarised, Summary, cost_text

LocalSearch = Callable[[np.ndarray, int], Any]


class Problem:
    """An optional base class for your own problem, whose solution is an order of items.

    Only `size` and one of `objective` and `evaluate` are required. A solution is an integer array that holds each
    number from 0 to `size` − 1 once. faco checks every answer that your class gives.

    Some methods get a `representation`, which says what the rows and columns of the trails stand for. It is "successor"
    (row: an item, column: the item after it) or "position" (row: a position, column: the item there).

    Attributes:
        size: The number of items.
        name: The name that results show. By default it is the class's.
        maximise: Whether a larger objective value is better.
        best_known: The best known objective value, from which gaps are computed.
        best_known_solution: A solution with that value, for the page to compare with.
        labels: A name for each item, for plots.
        cyclic: Whether the last item leads back to the first, as in a tour.
        symmetric: Whether a solution read backwards has the same objective value.

    >>> class Descending(faco.Problem):
    ...     size = 4
    ...
    ...     def objective(self, solution):
    ...         return sum(place * item for place, item in enumerate(solution))
    >>> faco.solve(Descending(), iterations=20).solution.tolist()
    [3, 2, 1, 0]
    """

    size: int
    name: str = ""
    maximise: bool = False
    best_known: float | None = None
    best_known_solution: Sequence[int] | np.ndarray | None = None
    labels: Sequence[str] | None = None
    cyclic: bool = False
    symmetric: bool = False

    def objective(self, solution: np.ndarray) -> float:
        """Return the value of a solution. It must be finite, and may be zero or negative.

        Args:
            solution: The items in order, numbered from 0.
        """
        raise NotImplementedError

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        """Return an array with the objective value of each solution. Override it to spare a Python call for each.

        Args:
            solutions: An array with one solution in each row.
        """
        return np.array([self.objective(solution) for solution in solutions], dtype=np.float64)

    def heuristic(self, representation: str) -> np.ndarray | None:
        """Return the heuristic η, a fixed guess at how good each choice is.

        Args:
            representation: "successor" or "position".

        Returns:
            A size × size matrix, or one value for each item. Values are 0 or more, and larger for better choices. An
                extra last row may rate the first item of a sequence. With None, ants go by the trails alone.
        """
        return None

    def candidates(self, representation: str, count: int) -> np.ndarray | None:
        """Return the candidate lists: the most promising columns of each row.

        Args:
            representation: "successor" or "position".
            count: How many different columns each row needs. By successor, an item is not its own candidate.

        Returns:
            A size × count array. With None, the lists follow from the heuristic, or else from the first solution.
        """
        return None

    def first_solution(self) -> np.ndarray | None:
        """Return a quick solution, whose value sets the starting trail τ₀. With None, a random one is used."""
        return None

    def estimate(self) -> float | None:
        """Return the value that you expect of a good solution, to set τ₀. With None, the first solution's is used."""
        return None

    def local_searches(self) -> Mapping[str, LocalSearch]:
        """Return the problem's own local searches by name. The option `local_search="specific"` picks the first.

        Each is a function `search(solution, seed)`. It improves the solution in place or returns a better one, and uses
        the seed for any randomness.
        """
        return {}

    def defaults(self, preset: str) -> Mapping[str, Any]:
        """Return option values that replace a preset's on this problem, such as `{"ants": 5}`.

        Args:
            preset: The preset's name. Return your tuned values for "auto".
        """
        return {}

    def draw_solution(self, solution: np.ndarray, axes: Any) -> None:
        """Draw a solution, for the page and for `plots.solution`. Without it, they show which item stands where.

        Args:
            solution: The items in order, numbered from 0.
            axes: Empty matplotlib axes to draw on.
        """
        raise NotImplementedError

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
    read_options: ReadOptions = field(default_factory=ReadOptions)

    def arguments(self, kind: str) -> list[str]:
        """For `faco run`."""
        words = [f"./{self.instance}" if self.instance.startswith("-") else self.instance] if self.instance else []
        words += [] if self.is_catalogued else ["--problem", self.code or kind]
        words += self.read_options.flags
        words += [f"--{name}" + ("" if value is True else f"={value}") for name, value in self.ends.given.items()]
        pairs = [("--parameter", f"{name}={value!r}") for name, value in self.parameters.items()]
        return words + [word for pair in pairs for word in pair]


class TrustedProblem(Problem, Summarised):
    """A problem as `faco.load` and `colony.problem` give it. It has all that `Problem` describes.

    Kernels may use its answers unchecked, since it is a built-in one, or a user's wrapped in checks.

    Attributes:
        key: What `--problem` calls it, such as "tsp".
        origin: How to get it again.
        notes: A list of sentences on what was guessed or left out when it was read, each with the way to change it.
        integral: Whether every objective value is a whole number, so that comparisons need no tolerance.
        is_never_negative: Whether no objective value can be below 0, so that the ratio of two has a meaning.
        points: Coordinates in which a nearer column has a larger heuristic, or None. They spare the n × n matrix.
        has_own_picture: Whether it has a `draw_solution`.
        has_likely_candidates: Whether it has `likely_candidates`.
        can_recombine: Whether it has `recombined`.
    """

    key: str
    origin = Origin()
    integral: bool = False
    is_never_negative: bool = False
    points: np.ndarray | None = None
    has_own_picture: bool = False
    has_likely_candidates: bool = False
    can_recombine: bool = False

    @cached_property
    def notes(self) -> list[str]:
        """What was guessed or left out when the problem was read."""
        return []

    def objective(self, solution: np.ndarray) -> float:
        """Return the value of `solution`, which must hold each number from 0 to `size` − 1 once."""
        return float(self.evaluate(as_permutation(solution, self.size, "The solution")[None])[0])

    @property
    def presented_size(self) -> int:
        """The number of items in a presented solution. For an open route, it is one less than `size`."""
        return self.size

    def presented(self, solution: np.ndarray) -> np.ndarray:
        """Return `solution` as results show it. A route then begins at its start, and has no extra item."""
        return solution

    def flaw(self, solution: np.ndarray) -> str:
        """Return a warning about `solution`, such as that it uses missing roads, or else an empty text."""
        return ""

    def has_heuristic(self, representation: str) -> bool:
        """Return whether there is a heuristic for `representation`, which is "successor" or "position"."""
        return self.heuristic(representation) is not None

    def heuristic_at(self, representation: str, columns: np.ndarray) -> np.ndarray:
        """Return η of each row's `columns` under `representation`. Only problems with `points` are asked."""
        raise NotImplementedError

    def heuristic_of_row(self, representation: str, row: int) -> np.ndarray | None:
        """Return one `row` of η under `representation`, or None if there is none."""
        eta = self.heuristic(representation)
        return None if eta is None or row >= len(eta) else eta[row]

    def searches_near(self, source: np.ndarray) -> Mapping[str, LocalSearch]:
        """Return local searches that may start only where a solution differs from the local optimum `source`."""
        return self.local_searches()

    def likely_candidates(self, count: int) -> np.ndarray:
        """Return for each item the `count` successors that are likeliest to be in a best solution."""
        raise NotImplementedError

    def recombined(self, base: np.ndarray, other: np.ndarray, slack: float, seed: int) -> np.ndarray:
        """Return `base` with the parts in which `other` is better. With `slack`, `seed` also lets worse parts pass."""
        raise NotImplementedError

    def gap_percent(self, cost: float) -> float | None:
        """Return 100 · (`cost` − best known) / |best known|, negated if the objective is maximised.

        It is None if no best value is known, or if that value is 0 and the cost is not.
        """
        if self.best_known is None:
            return None
        if self.best_known == 0:
            return 0.0 if cost == 0 else None
        excess = self.best_known - cost if self.maximise else cost - self.best_known
        return 100 * excess / abs(self.best_known)

    def _summary(self) -> Summary:
        kind = kind_of(self)
        facts: dict[str, object] = {"size": self.presented_size}
        facts["maximises" if self.maximise else "minimises"] = f"the {kind.objective_word}"
        if self.best_known is not None:
            facts["best known"] = cost_text(self.best_known)
        return Summary(": ".join(filter(None, [kind.title or "Problem", self.name])), facts, remarks=self.notes)


def as_permutation(values: Any, size: int, subject: str) -> np.ndarray:
    array = np.asarray(values)
    if array.shape != (size,) or array.dtype.kind not in "iuf" or not np.array_equal(np.sort(array), np.arange(size)):
        raise FacoError(f"{subject} must hold each of 0 to {size - 1} exactly once.")
    return array.astype(np.int32)


def plain_number(value: float) -> int | float:
    """7542 rather than 7542.0."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)
