"""CSV for spreadsheets, in which text stays text."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from faco.problem import plain_number


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """None and NaN make empty cells."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return plain_number(value) if value == value else ""
    if isinstance(value, bool):
        return str(value).lower()
    # A spreadsheet would take these beginnings for a formula.
    is_risky = isinstance(value, str) and (value.lstrip().startswith(tuple("=+-@")) or value.startswith(("\t", "\r")))
    return f"'{value}" if is_risky else value
