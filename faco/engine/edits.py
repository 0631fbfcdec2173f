"""Carries out the edits that set trails by hand."""

import numpy as np

from faco.configuration.instance_values import Matrix
from faco.configuration.trail_edit import TrailEdit
from faco.engine.trails import Trails, stored_columns, stored_part
from faco.errors import FacoError


def check_edit(edit: TrailEdit, trails: Trails) -> None:
    height, size = len(trails.tau), trails.size
    if isinstance(edit.trail, Matrix):
        matrix = edit.trail.array
        if matrix.shape != (height, size):
            start = ", with a last row for the ants' first choice" * (height > size)
            given = " × ".join(map(str, matrix.shape))
            raise FacoError(f"The matrix of trails must be {height} × {size}{start}, not {given}.")
        if (
            trails.mirrored
            and not trails.sparse
            and not (same := np.isclose(matrix[:size], matrix[:size].T, atol=0)).all()
        ):
            row, column = np.argwhere(~same)[0] + 1
            raise FacoError(
                f"These trails have no direction, so the matrix must be symmetric. But row {row}, column {column} "
                f"differs from row {column}, column {row}, counting from 1. Mend that, or set evaporation = asymmetric."
            )
        return
    rows, columns = (
        [*edit.rows, *(row for row, _ in edit.cells)],
        [*edit.columns, *(column for _, column in edit.cells)],
    )
    if max(rows, default=0) >= height or max(columns, default=0) >= size:
        raise FacoError(f"An edit at iteration {edit.at} lies outside the {height} × {size} trails of this run.")
    if not _edited(edit, trails).any():
        cause = "only candidates have trails here" if trails.sparse else "an item cannot follow itself"
        raise FacoError(f"There is no trail to set there: {cause}.")


def apply_edit(edit: TrailEdit, trails: Trails, floor: float) -> None:
    if isinstance(edit.trail, Matrix):
        trails.tau[:] = np.maximum(stored_part(trails, edit.trail.array), floor)
    else:
        trails.tau[_edited(edit, trails)] = max(edit.trail, floor)


def _edited(edit: TrailEdit, trails: Trails) -> np.ndarray:
    """Whether each stored trail is one of the edit's, or mirrors one."""
    size = trails.size

    def is_named(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        if edit.cells:
            return np.isin(rows * size + columns, [row * size + column for row, column in edit.cells])
        return (np.isin(rows, edit.rows) | (not edit.rows)) & (np.isin(columns, edit.columns) | (not edit.columns))

    rows, columns = np.arange(len(trails.tau))[:, None], stored_columns(trails)
    edited = is_named(rows, columns)
    if trails.mirrored:
        edited |= is_named(columns, rows) & (rows < size)
    return edited & ((rows != columns) | (not trails.successor))
