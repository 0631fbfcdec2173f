"""The Colony page's commands that set trails by hand."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from faco.configuration.declaration import whole_number
from faco.debugger.layers import used_cells
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.debugger.trail_update import number
from faco.drawing.labels import item_names
from faco.engine.trails import full_matrix
from faco.errors import FacoError, quoted, suggestion
from faco.formats.csv_export import csv_text
from faco.formats.item_matrix import read_item_matrix
from faco.problem import TrustedProblem
from faco_app.colony.controller import ColonyController
from faco_app.core.form_values import typed_number, uploaded

_MOST_TO_TYPE = 12
#: Without a τmin, a wiped trail keeps at most this share of the strongest.
_WIPED = 0.01


class TrailEditCommands:
    """Rows and columns arrive from the browser counting from 0."""

    def __init__(self, controller: ColonyController, write: Callable[[dict[str, Any]], None]) -> None:
        self._controller, self._write = controller, write

    def on_edit_menu(self) -> None:
        if latest := self._controller.latest:
            self._write({"trails-text.value": _matrix_to_type(latest.snapshot)})

    def on_set_trail(self, value: str) -> None:
        latest, trail = self._controller.latest, typed_number("A trail", value)
        if not (latest and latest.trail):
            raise FacoError("Click a cell of the matrix or an edge of the map first.")
        cell = latest.trail.cell
        self._controller.edit_trails(lambda run: run.set_trails(trail, cells=[cell]))

    def on_lay_cells(self, cells: str, strength: str) -> None:
        indices = _indices(cells)
        self._lay(strength, lambda run: list(zip(indices[::2], indices[1::2], strict=False)))

    def on_lay_items(self, items: str, strength: str) -> None:
        self._lay(strength, partial(_cells_along, items))

    def on_wipe(self, rows: str, columns: str) -> None:
        places = _indices(rows), _indices(columns)
        self._controller.edit_trails(lambda run: run.set_trails(_weak(run), rows=places[0], columns=places[1]))

    def on_wipe_best(self) -> None:
        def edit(run: Run) -> None:
            if run.best is None:
                raise FacoError("There is no best solution before the first iteration.")
            run.set_trails(_weak(run), cells=_cells_of(run, run.best.solution))

        self._controller.edit_trails(edit)

    def on_type_trails(self, text: str) -> None:
        self._load(text.encode(errors="replace"), "The typed matrix")

    def on_upload_trails(self, name: str, content: str) -> None:
        self._load(uploaded(content), name)

    def on_undo_edit(self) -> None:
        self._controller.undo_edit()

    def _lay(self, strength: str, cells_in: Callable[[Run], Any]) -> None:
        factor = typed_number("The strength", strength)
        self._controller.edit_trails(lambda run: run.set_trails(factor * _strong(run), cells=cells_in(run)))

    def _load(self, content: bytes, name: str) -> None:
        def edit(run: Run) -> None:
            run.set_pheromone(read_item_matrix(content, name, run.problem, run.engine.pheromone.trails.mirrored))

        self._controller.edit_trails(edit)


def _indices(text: str) -> list[int]:
    return [whole_number("A row or a column", word, 0) for word in text.split()]


def _strong(run: Run) -> float:
    """The typical largest trail of a row, so that one false trail does not make the next stronger still."""
    return run.engine.pheromone.limits[1] or float(np.median(run.engine.state.tau.max(axis=1)))


def _weak(run: Run) -> float:
    return run.engine.pheromone.limits[0] or _WIPED * _strong(run)


def _cells_along(text: str, run: Run) -> np.ndarray:
    """Without any item, those of a random solution."""
    problem = run.problem
    words = [word.strip() for word in re.split(r"[,;]" if re.search("[,;]", text) else r"\s", text) if word.strip()]
    if not words:
        random = np.random.default_rng([run.seed, run.iteration, len(run.config.edits)])
        return _cells_of(run, random.permutation(problem.size))
    items = np.array([_item(word, problem) for word in words])
    if not run.engine.pheromone.trails.successor:
        return np.column_stack([np.arange(len(items)), items])
    if len(items) < 2:
        raise FacoError("A trail needs two items or more, with commas between them.")
    is_whole = sorted(items.tolist()) == list(range(problem.size))
    return _cells_of(run, items) if is_whole else np.column_stack([items[:-1], items[1:]])


def _cells_of(run: Run, solution: np.ndarray) -> np.ndarray:
    return np.column_stack(used_cells(run.engine.pheromone.trails._replace(mirrored=False), solution[None]))


def _item(word: str, problem: TrustedProblem) -> int:
    names = [name.casefold() for name in problem.labels or ()]
    if word.casefold() in names:
        return names.index(word.casefold())
    if not (word.isdecimal() and len(word) < 10 and 1 <= int(word) <= problem.size):
        hint = suggestion(word, problem.labels or ())
        raise FacoError(f"{quoted(word)} is neither an item's name nor a number from 1 to {problem.size}.{hint}")
    return int(word) - 1


def _matrix_to_type(snapshot: Snapshot) -> str:
    """Trails without a direction are listed once."""
    trails = snapshot.trails
    if trails.size > _MOST_TO_TYPE:
        return ""
    names, matrix = item_names(snapshot.problem), full_matrix(trails)
    if trails.mirrored and not trails.sparse:
        matrix[: trails.size] = np.triu(matrix[: trails.size])
    rows = [*names, "start"] if trails.successor else list(map(str, range(1, trails.size + 1)))
    cells = [
        [name, *(number(trail) if trail else "–" for trail in row)] for name, row in zip(rows, matrix, strict=False)
    ]
    lines = [csv_text([[cell]]).strip() for row in (["trail", *names], *cells) for cell in row]
    table = np.array(lines).reshape(len(cells) + 1, -1).tolist()
    widths = [max(map(len, column)) + 1 for column in zip(*table, strict=True)]
    return "\n".join(
        " ".join(f"{cell},".ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip(", ") for row in table
    )
