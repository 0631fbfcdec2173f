"""Reads a matrix with a number for each trail, such as one that faco has exported or a textbook prints."""

import numpy as np

from faco.configuration.config import Config
from faco.configuration.resolution import resolve
from faco.errors import quoted
from faco.formats.sheets.delimited import delimited_sheet
from faco.formats.sheets.parts import Part, picked_part
from faco.formats.sheets.sheet import Sheet
from faco.formats.sources import open_source
from faco.problem import TrustedProblem


def read_item_matrix(content: bytes, file_name: str, problem: TrustedProblem, is_mirrored: bool) -> np.ndarray:
    """Its size × size numbers, and perhaps a last row for the start.

    Names in a first row and column put the numbers in the problem's order. An empty cell is 0 or, if trails have no
    direction, the cell across the diagonal.
    """
    source = open_source(content, file_name)
    text = source.text
    parts = [Part("", lambda: delimited_sheet(text))] if source.parts is None and text else source.parts or []
    sheet, size = picked_part(parts, source.name, None).read(), problem.size
    has_row_names = sheet.width == size + 1
    has_heading = len(sheet) > size and (np.isnan(sheet.values[0]).any() or _counts(sheet, size))
    body = sheet.take(slice(int(has_heading), None), slice(int(has_row_names), None))
    if body.width != size or len(body) not in (size, size + 1):
        found = f"{len(sheet)} rows and {sheet.width} columns"
        raise sheet.error(None, f"it has {found}, but this instance needs {size} × {size} numbers.")
    if sheet.separator == " " and not (body.filled.all() or (np.diff(body.lengths[:size]) == 1).all()):
        raise body.error(
            int(body.lengths.argmin()), "spaces do not show which cell is empty. Write - in each such cell."
        )
    if (wrong := np.isnan(body.values) | (body.values < 0)).any():
        row, column = np.argwhere(wrong)[0]
        raise body.error(row, f"{quoted(body.text(row, column))} is no number of 0 or more.")

    heading = [name for name in sheet.row_texts(0) if name][-size:] if has_heading else []
    names = sheet.column_texts(0)[int(has_heading) :] if has_row_names else []
    if names[size:] and "start" not in names[size].casefold():
        raise body.error(size, f"a row beyond the {size} items must be called start, not {quoted(names[size])}.")
    columns = _order(heading or names[:size], problem, sheet)
    rows = _order(names[:size] or heading, problem, sheet)
    matrix = body.values[[*rows, *range(size, len(body))]][:, columns]
    if is_mirrored:
        matrix[:size] = np.where(np.isinf(matrix[:size]), matrix[:size].T, matrix[:size])
    return np.where(np.isinf(matrix), 0.0, matrix)


def read_trails(content: bytes, file_name: str, problem: TrustedProblem, config: Config) -> np.ndarray:
    is_mirrored = resolve(config.preset, config.options, problem).evaporation == "symmetric"
    return read_item_matrix(content, file_name, problem, is_mirrored)


def _counts(sheet: Sheet, size: int) -> bool:
    """Whether the first row numbers the items, from 0 or from 1."""
    numbers = sheet.values[0][np.isfinite(sheet.values[0])][-size:]
    return any(np.array_equal(np.sort(numbers), np.arange(first, first + size)) for first in (0, 1)) and (
        sheet.width > size or len(sheet) > size + 1 or bool((np.diff(numbers) == 1).all())
    )


def _order(names: list[str], problem: TrustedProblem, sheet: Sheet) -> list[int]:
    """Where each item stands among `names`. A problem without names takes them as they come."""
    folded, size = [name.casefold() for name in names], problem.size
    labels = [" ".join(label.split()).casefold() for label in problem.labels or ()]
    exported = [f"'{label}" if f"'{label}" in folded else label for label in labels]
    for known in (exported, *([str(item + first) for item in range(size)] for first in (1, 0))):
        if len(set(known)) == size and sorted(known) == sorted(folded):
            return [folded.index(name) for name in known]
    if labels and (unknown := [name for name in names if name.casefold() not in exported]):
        raise sheet.error(None, f"this instance has no item {quoted(unknown[0])}. Use its names, or none.")
    return list(range(size))
