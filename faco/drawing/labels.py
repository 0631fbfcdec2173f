"""What each problem calls its parts."""

from dataclasses import dataclass

from faco.debugger.snapshot import Snapshot
from faco.problem import TrustedProblem


@dataclass(frozen=True)
class Words:
    item: str
    position: str
    objective: str


_WORDS = {
    "tsp": Words("city", "position", "tour length"),
    "qap": Words("item", "position", "cost"),
    "fsp": Words("job", "position", "makespan"),
    "lop": Words("item", "position", "upper sum"),
}


def words_for(problem: TrustedProblem) -> Words:
    return _WORDS.get(problem.key, Words("item", "position", "objective"))


def item_names(problem: TrustedProblem) -> list[str]:
    return list(problem.labels or map(str, range(1, problem.size + 1)))


def item_name(problem: TrustedProblem, item: int) -> str:
    """A name that needs no axis beside it."""
    return problem.labels[item] if problem.labels else f"{words_for(problem).item} {item + 1}"


def row_name(snapshot: Snapshot, row: int) -> str:
    if not snapshot.trails.successor:
        return f"{words_for(snapshot.problem).position} {row + 1}"
    return item_name(snapshot.problem, row) if row < snapshot.problem.size else "the start"


def component_name(snapshot: Snapshot, row: int, column: int) -> str:
    place, item = row_name(snapshot, row), item_name(snapshot.problem, column)
    return f"{place} → {item}" if snapshot.trails.successor else f"{item} at {place}"
