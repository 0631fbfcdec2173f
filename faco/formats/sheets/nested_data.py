"""Lists, dictionaries and arrays as sheets, whether they come from Python, JSON, NumPy or MATLAB."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from faco.errors import FacoError, listed, quoted
from faco.formats.headings import AXES, ENDS, mentions
from faco.formats.sheets.parts import Part
from faco.formats.sheets.sheet import Sheet, as_cell, as_cells
from faco.limits import check_limit, limits

_DEEPEST = 4
_MOST_PARTS = 1000
_COLUMN_WORDS = frozenset().union(*AXES.values(), *ENDS.values())


def parts_of_data(data: Any, name: str) -> list[Part]:
    """The tables in `data`, each under the keys that lead to it."""
    parts = list(itertools.islice(_parts(data, name, ()), _MOST_PARTS + 1))
    check_limit(len(parts), _MOST_PARTS, f"tables in {name}")
    if not parts:
        raise FacoError(
            f"{name} holds no table. faco reads a list of rows or of records, a dictionary of these, or a dictionary "
            "of columns."
        )
    return parts


def headed_sheet(name: str, headings: Sequence[Any], rows: Sequence[Sequence[Any]]) -> Sheet:
    return Sheet.of_cells(name, as_cells([headings, *rows]), range(len(rows) + 1), has_header=True)


def records_sheet(name: str, records: Sequence[Mapping[Any, Any]], names: Sequence[Any] | None = None) -> Sheet:
    """A column for each key. What is nested in a record gets columns such as `position.lat`."""
    flat = [dict(_fields(record, name)) for record in records]
    headings = list(dict.fromkeys(key for record in flat for key in record))
    check_limit(len(flat) * len(headings), limits().cells, f"cells in {name}")
    rows = [[record.get(key) for key in headings] for record in flat]
    if names is None:
        return headed_sheet(name, headings, rows)
    return headed_sheet(name, ["", *headings], [[label, *row] for label, row in zip(names, rows, strict=True)])


def _parts(data: Any, name: str, path: tuple[str, ...]) -> Iterator[Part]:
    title = ".".join(path)
    if len(path) > _DEEPEST or not _is_nested(data) or not len(data):
        return
    if not isinstance(data, Mapping):
        if _is_list(data[0]) and len(data[0]) and all(map(_is_nested, data[0])):
            for number, inner in enumerate(data, 1):
                yield from _parts(inner, name, (*path, str(number)))
        elif _is_nested(data[0]):
            yield Part(title, partial(_list_sheet, name, data))
    elif _is_list(data.get("data")) and _is_vector(data.get("columns")) and all(map(_is_list, data["data"])):
        yield Part(title, partial(_split_frame_sheet, name, data))
    elif _is_one_table(data):
        yield Part(title, partial(_dictionary_sheet, name, data))
    else:
        lists = {str(key): value for key, value in data.items() if _is_vector(value) and len(value) > 1}
        for key, inner in data.items():
            for part in _parts(inner, name, (*path, str(key))):
                yield part._replace(read=partial(_with_lists_beside, part, lists))


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_nested(value: Any) -> bool:
    return _is_list(value) or isinstance(value, Mapping)


def _is_vector(value: Any) -> bool:
    return _is_list(value) and not (len(value) and _is_nested(value[0]))


def _is_one_table(data: Mapping[Any, Any]) -> bool:
    """Its values are the rows or the columns, or its keys are pairs of places. Single values are remarks."""
    nested = [value for value in data.values() if _is_nested(value)]
    are_records = all(
        isinstance(value, Mapping) and all(_is_short(field) for field in value.values()) for value in nested
    )
    return isinstance(next(iter(data)), tuple) or (len(nested) > 1 and (are_records or all(map(_is_vector, nested))))


def _is_short(field: Any) -> bool:
    """A single value, or a place's coordinates."""
    inner = field.values() if isinstance(field, Mapping) else field
    return not _is_nested(field) or (len(field) <= 3 and not any(map(_is_nested, inner)))


def _fields(value: Any, name: str, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    if not _is_nested(value):
        yield ".".join(path), value
    elif len(path) > _DEEPEST:
        raise FacoError(f"{name} is nested too deeply to be a table, at {quoted('.'.join(path))}.")
    else:
        for key, inner in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _fields(inner, name, (*path, str(key)))


def _list_sheet(name: str, rows: Sequence[Any]) -> Sheet:
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "iuf":
        return Sheet.of_numbers(name, np.ma.filled(rows.astype(np.float64), np.nan))
    if all(isinstance(row, Mapping) for row in rows):
        return records_sheet(name, rows)
    check_limit(sum(len(row) for row in rows if _is_nested(row)), limits().cells, f"cells in {name}")
    flat = [row if _is_flat(row) else [value for _, value in _fields(row, name)] for row in rows]
    cells = as_cells(flat)
    may_have_header = any(isinstance(cell, str) for cell in flat[0])
    return Sheet.of_cells(name, cells, has_header=None if may_have_header else False)


def _is_flat(row: Any) -> bool:
    return _is_list(row) and {*map(type, row)} <= {int, float, str}


def _split_frame_sheet(name: str, frame: Mapping[str, Any]) -> Sheet:
    """What pandas writes with orient="split"."""
    index = frame["index"] if _is_vector(frame.get("index")) else range(len(frame["data"]))
    rows = [[label, *row] for label, row in zip(index, frame["data"], strict=False)]
    return headed_sheet(name, ["", *frame["columns"]], rows)


def _dictionary_sheet(name: str, data: Mapping[Any, Any]) -> Sheet:
    if isinstance(next(iter(data)), tuple):
        return _list_sheet(name, list(data.items()))
    nested = {key: value for key, value in data.items() if _is_nested(value)}
    first = next(iter(nested.values()))
    if isinstance(first, Mapping):
        is_by_column = _are_columns({key: list(value.values()) for key, value in nested.items()}, list(first))
        if not is_by_column:
            return records_sheet(name, list(nested.values()), list(nested))
        nested = {"": list(first)} | {key: [value.get(row) for row in first] for key, value in nested.items()}
    elif not _are_columns(nested, []):
        return Sheet.of_cells(name, as_cells([key, *row] for key, row in nested.items()), has_header=False)
    length = max(map(len, nested.values()))
    columns = {key: column for key, column in nested.items() if len(column) == length}
    sheet = headed_sheet(name, list(columns), list(zip(*columns.values(), strict=True)))
    return _noting_left_out(sheet, [str(key) for key in nested if key not in columns])


def _are_columns(lists: Mapping[Any, Sequence[Any]], inner_keys: Sequence[Any]) -> bool:
    """{"x": [...], "y": [...]} holds columns, and {"Oslo": [59.9, 10.7], ...} holds rows."""
    has_names = [len(values) > 1 and all(isinstance(value, str) for value in values) for values in lists.values()]
    telling = sum(mentions(str(key), _COLUMN_WORDS) for key in itertools.islice(lists, 50))
    is_square = len(lists) > 2 and all(len(values) == len(lists) for values in lists.values())
    if any(mentions(str(key), _COLUMN_WORDS) for key in inner_keys[:3]) or (inner_keys and inner_keys[0] in lists):
        return False
    return (any(has_names) and not all(has_names)) or (telling > 1 and len(lists) <= 3 * telling and not is_square)


def _with_lists_beside(part: Part, lists: Mapping[str, Sequence[Any]]) -> Sheet:
    """A list of as many texts as there are rows gives their names."""
    sheet = part.read()
    fitting = (key for key, texts in lists.items() if len(texts) == len(sheet) and isinstance(texts[0], str))
    key = next(fitting, None) if sheet.has_header is False else None
    if key is not None:
        sheet = sheet.with_names([str(as_cell(label)) for label in lists[key]])
    return _noting_left_out(sheet, [other for other in lists if other != key])


def _noting_left_out(sheet: Sheet, keys: Sequence[str]) -> Sheet:
    return sheet.with_notes(f"Beside the table, the data has {listed(keys)}, which faco leaves out.") if keys else sheet
