"""The names of items, rows and components, for plots and messages."""

from faco.debugger.snapshot import Snapshot
from faco.problem import TrustedProblem
from faco.registry import kind_of


def item_names(problem: TrustedProblem) -> list[str]:
    return list(problem.labels or map(str, range(1, problem.size + 1)))


def item_name(problem: TrustedProblem, item: int) -> str:
    """A name that needs no axis beside it."""
    return problem.labels[item] if problem.labels else f"{kind_of(problem).item_word} {item + 1}"


def row_name(snapshot: Snapshot, row: int) -> str:
    if not snapshot.trails.successor:
        return f"position {row + 1}"
    return item_name(snapshot.problem, row) if row < snapshot.problem.size else "the start"


def component_name(snapshot: Snapshot, row: int, column: int) -> str:
    place, item = row_name(snapshot, row), item_name(snapshot.problem, column)
    return f"{place} → {item}" if snapshot.trails.successor else f"{item} at {place}"
