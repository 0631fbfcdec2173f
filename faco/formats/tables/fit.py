"""How well a layout fits a table, and how to make the problem if it is chosen."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from faco.formats.tables.table import Table
from faco.problem import TrustedProblem


class Certainty(IntEnum):
    #: Read so only if `layout` says so.
    ON_REQUEST = 0
    #: Read so if `problem` says so, and not worth a mention otherwise.
    RARE = 1
    #: Read so if the problem is expected, and offered otherwise.
    POSSIBLE = 2
    #: Read so with a note.
    LIKELY = 3
    #: The values show it.
    CLEAR = 4
    #: The headings or the user say so.
    STATED = 5


@dataclass(frozen=True, eq=False)
class Fit:
    layout: str
    #: The key of the problem.
    kind: str
    certainty: Certainty
    #: By column. Any other column is left out.
    roles: dict[int, str]
    #: Takes the values that stand for a missing road. It checks the cells, and may give the problem notes.
    build: Callable[[str | None], TrustedProblem]
    #: What a line of sizes would say first, and what else it might say.
    sizes: tuple[int, ...]
    #: What was guessed within this layout, in sentences that name the flag to change it.
    doubts: Sequence[str] = ()

    @property
    def flags(self) -> str:
        """What chooses it. A matrix is the one layout of two problems."""
        return f"--layout {self.layout}" + f" --problem {self.kind}" * (self.layout == "matrix")


def roles_as_text(table: Table, roles: Iterable[tuple[int, str]]) -> str:
    """As `columns` takes them. Neighbours of one role make a range."""
    runs: list[tuple[str, list[int]]] = []
    for column, role in roles:
        if runs and runs[-1][0] == role and table.key(column) == _after(table.key(runs[-1][1][-1])):
            runs[-1][1].append(column)
        else:
            runs.append((role, [column]))
    return ",".join(f"{role}={table.key(run[0])}" + f"-{table.key(run[-1])}" * (len(run) > 1) for role, run in runs)


def _after(key: str) -> str | None:
    return str(int(key) + 1) if key.isdigit() else None
