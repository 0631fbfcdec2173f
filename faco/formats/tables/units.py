"""Reads a column whose numbers all carry one unit, such as "14 km", as numbers."""

import re
from dataclasses import replace

import numpy as np

from faco.errors import listed, quoted
from faco.formats.sheets.cell_values import decimal_sign, value_of
from faco.formats.sheets.sheet import Sheet

#: Any other letter after a number may be part of a name, as in 5A.
_UNITS = r"k?m|mi|miles?|ft|км|м|s|secs?|mins?|minutes?|h|hrs?|hours?|days?|[€$£°!]"
_WITH_UNIT = re.compile(rf"([-+]?\d[\d.,]*+)\s*+({_UNITS})")
_SAMPLE_ROWS = 20


def without_units(sheet: Sheet) -> Sheet:
    values = sheet.values
    units: dict[str, None] = {}
    middle = slice(max(len(sheet) - _SAMPLE_ROWS, 0) // 2, (len(sheet) + _SAMPLE_ROWS) // 2)
    is_text = np.isnan(sheet.values)
    for column in np.flatnonzero(is_text[middle].any(axis=0)).tolist():
        sample = sheet.texts[middle, column][is_text[middle, column]]
        if 2 * sum(bool(_WITH_UNIT.fullmatch(text)) for text in sample) < len(sample):
            continue
        rows = np.flatnonzero(is_text[:, column]).tolist()
        found = {row: match for row in rows if (match := _WITH_UNIT.fullmatch(sheet.texts[row, column]))}
        sign, doubtful = decimal_sign(match[1] for match in found.values())
        if len(in_column := {match[2] for match in found.values()}) > 1:
            return _with_mixed_units(sheet, column, sorted(in_column))
        if len(found) > 1 and not doubtful:
            values = values if units else values.copy()
            values[list(found), column] = [value_of(match[1], sign) for match in found.values()]
            units[quoted(in_column.pop())] = None
    if not units:
        return sheet
    note = f"The numbers are read without the {listed(list(units))} after them. Nothing is converted."
    return replace(sheet, values=values).with_notes(note)


def _with_mixed_units(sheet: Sheet, column: int, units: list[str]) -> Sheet:
    """Beside two columns of plain numbers, it may be a mere remark."""
    cause = f"column {sheet.column_keys[column]} mixes the units {listed(units)}, and faco converts none"
    if (2 * sheet.is_number.sum(axis=0) > len(sheet)).sum() < 2:
        raise sheet.error(None, f"{cause}. Write all numbers in one unit.")
    return sheet.with_notes(f"{cause[0].upper()}{cause[1:]}, so it is taken as text.")
