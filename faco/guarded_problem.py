"""Checks what a user's problem answers, since kernels index by it without bounds checks."""

import numbers
import os
from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

import faco
from faco.configuration.declaration import whole_number
from faco.configuration.presets import FORMER_AUTO
from faco.errors import FacoError, quoted
from faco.item_types import ItemTypes, item_types_for
from faco.problem import LocalSearch, Origin, Problem, TrustedProblem, as_permutation
from faco.user_code import import_object, reporting_user_errors

#: Leaves room to square a value and to divide by it.
LARGEST_VALUE = 1e100


def trusted(problem: Any) -> TrustedProblem:
    """Any object with a `size` and an `objective` will do; it need not derive from Problem. So will data."""
    if isinstance(problem, TrustedProblem):
        return problem
    is_code = isinstance(problem, type) or any(hasattr(problem, name) for name in ("objective", "evaluate"))
    is_data = isinstance(problem, str | os.PathLike | list | tuple | Mapping)
    if not is_code and (is_data or any(hasattr(problem, name) for name in ("__array__", "read", "edges"))):
        return faco.load(problem)
    return GuardedProblem(problem)


def build_users_problem(reference: str, instance: str | None, parameters: Mapping[str, Any]) -> TrustedProblem:
    """From FILE.py:Class. An instance file goes to the class's `read`, or else to its constructor."""
    maker = import_object(reference)
    reads = instance is not None and callable(maker) and hasattr(maker, "read")
    with reporting_user_errors(reference):
        if not callable(maker):
            problem = trusted(maker)
        elif instance is None:
            problem = trusted(maker(**parameters))
        else:
            problem = trusted((maker.read if reads else maker)(instance, **parameters))
    # With whole paths, exports work from any folder.
    file, _, name = reference.rpartition(":")
    reference = f"{os.path.abspath(os.path.expanduser(file))}:{name}"
    instance = os.path.abspath(instance) if instance and os.path.exists(instance) else instance
    problem.origin = Origin(instance, False, reference, ".read" * reads, callable(maker), parameters)
    return problem


class GuardedProblem(TrustedProblem):
    def __init__(self, original: Any) -> None:
        if isinstance(original, type):
            raise FacoError(f"Pass a problem, not its class: {original.__name__}().")
        self.original = original
        self.key = type(original).__name__
        with reporting_user_errors(self.key):
            if not hasattr(original, "size") or not (self._defines("objective") or self._defines("evaluate")):
                raise FacoError(
                    f"A problem needs a size and an objective(solution), and {self.key} lacks one. "
                    'faco also takes data, as in faco.solve("europe50") or faco.solve([[0, 0], [3, 4], [6, 0]]).'
                )
            self.size = whole_number(f"{self.key}.size", original.size, 1, 1_000_000)
            self.name = str(getattr(original, "name", "") or self.key)
            self.maximise, self.cyclic, self.symmetric = map(self._flag, ("maximise", "cyclic", "symmetric"))
            if hasattr(original, "maximize"):
                self.maximise = self._flag("maximize")
            self.best_known = self._number("best_known", getattr(original, "best_known", None))
            if (known := getattr(original, "best_known_solution", None)) is not None:
                self.best_known_solution = as_permutation(known, self.size, f"{self.key}.best_known_solution")
            labels = getattr(original, "labels", None)
            self.labels = None if labels is None else [str(label) for label in labels]
        if self.labels is not None and len(self.labels) != self.size:
            raise FacoError(f"{self.key}.labels has {len(self.labels)} names for {self.size} items.")
        self._heuristics: dict[str, np.ndarray | None] = {}
        self._method = "evaluate" if self._defines("evaluate") else "objective"
        self._item_types: ItemTypes | None = None
        self.has_own_picture = self._defines("draw_solution")

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        method = self._method
        if self._item_types is None and len(solutions):
            self._item_types = item_types_for(self._answers, solutions[:1])
        copies = solutions.astype(self._item_types.for_objective if self._item_types else np.int32)
        try:
            with reporting_user_errors(f"{self.key}.{method}"):
                answers = self._answers(copies)
            if (values := _as_floats(answers)) is None or values.shape != (len(solutions),):
                example = answers if method == "evaluate" else answers[0]
                raise FacoError(f"{self.key}.{method} must give one number for a solution, not {quoted(example)}.")
        except FacoError as error:
            if method == "evaluate" and self._evaluates_one(solutions[0]):
                raise FacoError(
                    f"{self.key}.evaluate seems to be written for one solution, but it gets many at once: an array "
                    "with one in each row. Rename it to objective(solution), or return one number for each row."
                ) from error
            raise
        if not (usable := np.abs(values) <= LARGEST_VALUE).all():
            bad = int(np.argmin(usable))
            raise FacoError(
                f"{self.key}.{method} gave {values[bad]} for {quoted(solutions[bad].tolist())}. Values must be "
                f"finite and within ±{LARGEST_VALUE:g}; give a forbidden solution a large penalty instead."
            )
        return values

    def heuristic(self, representation: str) -> np.ndarray | None:
        if representation not in self._heuristics:
            answer = self._ask("heuristic", representation)
            self._heuristics[representation] = None if answer is None else self._checked_heuristic(answer)
        return self._heuristics[representation]

    def candidates(self, representation: str, count: int) -> np.ndarray | None:
        answer = self._ask("candidates", representation, count)
        if answer is None:
            return None
        lists = _as_floats(answer)
        if lists is not None and lists.ndim == 2 and len(lists) == self.size and lists.shape[1] >= count:
            lists = lists[:, :count]
            repeats = (np.diff(np.sort(lists, axis=1), axis=1) == 0).any()
            loops = representation == "successor" and (lists == np.arange(self.size)[:, None]).any()
            if np.isin(lists, np.arange(self.size)).all() and not repeats and not loops:
                return lists.astype(np.uint32)
        raise FacoError(
            f"{self.key}.candidates must give {self.size} rows of {count} different items from 0 to "
            f"{self.size - 1}. By successor, an item is not its own candidate."
        )

    def first_solution(self) -> np.ndarray | None:
        answer = self._ask("first_solution")
        return None if answer is None else as_permutation(answer, self.size, f"{self.key}.first_solution()")

    def estimate(self) -> float | None:
        return self._number("estimate", self._ask("estimate"))

    def local_searches(self) -> Mapping[str, LocalSearch]:
        return self._searches

    def defaults(self, preset: str) -> Mapping[str, Any]:
        return self._mapping("defaults", "auto" if preset == FORMER_AUTO else preset)

    def draw_solution(self, solution: np.ndarray, axes: Any) -> None:
        self._ask("draw_solution", solution.astype(np.int64), axes)

    def close(self) -> None:
        self._ask("close")

    @cached_property
    def _searches(self) -> Mapping[str, LocalSearch]:
        searches = self._mapping("local_searches")
        return {name: partial(self._search, name, search) for name, search in searches.items()}

    def _answers(self, solutions: np.ndarray) -> Any:
        if self._method == "evaluate":
            return self.original.evaluate(solutions) if len(solutions) else []
        return [self.original.objective(solution) for solution in solutions]

    def _evaluates_one(self, solution: np.ndarray) -> bool:
        try:
            return isinstance(self.original.evaluate(solution.astype(np.int64)), numbers.Real)
        except Exception:
            return False

    def _search(self, name: str, search: LocalSearch, solution: np.ndarray, seed: int) -> None:
        draft = solution.astype(self._item_types.for_searches if self._item_types else np.int32)
        with reporting_user_errors(f"The local search {name}"):
            answer = search(draft, seed)
        improved = answer if np.ndim(answer) == 1 else draft
        solution[:] = as_permutation(improved, self.size, f"After the local search {name}, the solution")

    def _checked_heuristic(self, answer: Any) -> np.ndarray:
        eta, size = _as_floats(answer), self.size
        if eta is not None and eta.shape == (size,):
            eta = np.tile(eta, (size + 1, 1))
        if eta is None or eta.shape not in ((size, size), (size + 1, size)):
            raise FacoError(f"{self.key}.heuristic must give a {size} × {size} matrix, or one value per item.")
        # 1/distance is infinite on the diagonal, where no trail lies.
        np.fill_diagonal(eta, np.where(np.isfinite(eta.diagonal()), eta.diagonal(), 0))
        if not (usable := np.isfinite(eta) & (eta >= 0)).all():
            row, column = np.argwhere(~usable)[0]
            found = f"{eta[row, column]} in row {row}, column {column}"
            raise FacoError(f"{self.key}.heuristic gave {found}. Values must be finite and 0 or more.")
        return eta

    def _defines(self, method: str) -> bool:
        found = getattr(self.original, method, None)
        return callable(found) and getattr(found, "__func__", None) is not getattr(Problem, method)

    def _ask(self, method: str, *arguments: Any) -> Any:
        """A part that needs no computing may be a plain attribute."""
        with reporting_user_errors(f"{self.key}.{method}"):
            part = getattr(self.original, method, None)
            return part(*arguments) if callable(part) else part

    def _mapping(self, method: str, *arguments: Any) -> Mapping[str, Any]:
        answer = self._ask(method, *arguments)
        if answer is None:
            return {}
        if not isinstance(answer, Mapping) or not all(isinstance(key, str) for key in answer):
            raise FacoError(f"{self.key}.{method} must give a dict with names as keys, not {quoted(answer)}.")
        return answer

    def _flag(self, name: str) -> bool:
        value = getattr(self.original, name, False)
        if not isinstance(value, bool | np.bool_):
            raise FacoError(f"{self.key}.{name} must be True or False, not {quoted(value)}.")
        return bool(value)

    def _number(self, name: str, value: Any) -> float | None:
        if value is not None and not (isinstance(value, numbers.Real) and abs(float(value)) <= LARGEST_VALUE):
            raise FacoError(f"{self.key}.{name} must be a finite number, not {quoted(value)}.")
        return None if value is None else float(value)


def _as_floats(values: Any) -> np.ndarray | None:
    try:
        array = np.asarray(values)
        return None if array.dtype.kind in "SUc" or None in array.ravel()[:1] else array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
