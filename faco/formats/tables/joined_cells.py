"""Splits a column whose cells each hold several numbers: both coordinates of a place, or the score of a match."""

import re
from dataclasses import replace

import numpy as np

from faco.formats.headings import SCORES, mentions
from faco.formats.sheets.sheet import Sheet
from faco.formats.tables.table import Table
from faco.formats.text import NUMBER

_ONE = rf"({NUMBER.pattern})°?"
_NEXT = rf"(?:\s*+[,;/]\s*+|\s++){_ONE}"
_PLACE = re.compile(rf"(?:point\s*+z?\s*+)?[(\[]?\s*+{_ONE}{_NEXT}(?:{_NEXT})?\s*+[)\]]?", re.ASCII | re.IGNORECASE)
_SCORE = re.compile(r"(\d{1,3})\s*+[-–:x]\s*+(\d{1,3})()")
_SAMPLE_ROWS = 20


def with_cells_split(sheet: Sheet) -> Sheet:
    """Column 4 becomes the columns 4a and 4b. Text above its first such cell heads both."""
    sample = slice(max(len(sheet) // 2 - _SAMPLE_ROWS // 2, 0), len(sheet) // 2 + _SAMPLE_ROWS // 2)
    for column in np.flatnonzero(np.isnan(sheet.values[sample]).any(axis=0))[::-1][:50]:
        texts = _texts(sheet.take(sample), column)
        for pattern in (_PLACE, _SCORE):
            if 2 * sum(bool(pattern.fullmatch(text)) for text in texts) > len(texts):
                sheet = _split(sheet, int(column), pattern)
                break
    return sheet


def _texts(sheet: Sheet, column: int) -> list[str]:
    """Empty for a number, whose decimal comma joins nothing."""
    return np.where(np.isnan(sheet.values[:, column]), sheet.texts[:, column], "").tolist()


def _split(sheet: Sheet, column: int, pattern: re.Pattern[str]) -> Sheet:
    texts = sheet.column_texts(column)
    found = list(map(pattern.fullmatch, _texts(sheet, column)))
    first = next(row for row, match in enumerate(found) if match)
    heading = next(filter(None, reversed(texts[:first])), "")
    if pattern is _SCORE and heading and not mentions(heading, SCORES):
        return sheet  # a time of day, or a date
    count = 3 if any(match and match[3] for match in found) else 2
    parts = np.array(
        [match.groups("")[:count] if match else [text] * count for match, text in zip(found, texts, strict=True)],
        object,
    )
    is_part = np.array([[match is not None] for match in found]) & (parts != "")
    values = np.where((parts == "") | np.isinf(sheet.values[:, [column]]), np.inf, np.nan)
    values[is_part] = np.nan_to_num(parts[is_part].astype(float), posinf=np.nan, neginf=np.nan)
    if first and (axes := _axes(heading, texts[first], values[first:])):
        parts[max(row for row in range(first) if texts[row] or not heading), :2] = axes

    def spliced(whole: np.ndarray, new: np.ndarray) -> np.ndarray:
        return np.concatenate([whole[..., :column], new, whole[..., column + 1 :]], axis=-1)

    keys = np.array([sheet.column_keys[column] + letter for letter in "abc"[:count]], object)
    texts_after, values_after = spliced(sheet.texts, parts), spliced(sheet.values, values)
    filled = spliced(sheet.filled, parts != "")
    return replace(
        sheet, texts=texts_after, values=values_after, filled=filled, column_keys=spliced(sheet.column_keys, keys)
    )


def _axes(heading: str, cell: str, values: np.ndarray) -> tuple[str, str] | None:
    """Where a heading such as "LatLng", or a cell such as POINT (10.2 60.1), gives their order."""
    if re.search(r"(?i)lat.*l(on|ng)", heading):
        return "latitude", "longitude"
    is_on_earth = not (np.abs(np.nan_to_num(values[:, :2], posinf=0)) > (180, 90)).any()
    if re.search(r"(?i)l(on|ng).*lat", heading) or (cell.lower().startswith("point") and is_on_earth):
        return "longitude", "latitude"
    return ("x", "y") if re.search(r"(?i)\bx\W*y\b", heading) and values.shape[1] == 2 else None


def split_columns(table: Table) -> list[int]:
    """The parts of the first column that was split."""
    parts = [column for column in range(table.width) if not table.key(column).isdigit()]
    return [column for column in parts if table.key(column)[:-1] == table.key(parts[0])[:-1]]
