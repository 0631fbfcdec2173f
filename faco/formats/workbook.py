"""The cells of an xlsx workbook. Formulas count with the values that were saved for them."""

import io
import re
import warnings
import zipfile
from typing import Any

from faco.errors import FacoError, quoted, suggestion
from faco.limits import check_limit, limits

#: Each with its place, for messages.
Rows = list[tuple[str, list[Any]]]


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK") and b"xl/workbook" in content


def sheets_to_pick_from(content: bytes, name: str) -> list[str]:
    """Empty if the workbook holds one instance."""
    return _choices(_with_numbers(_sheets(content, name)))


def workbook_rows(content: bytes, name: str, member: str | None) -> Rows:
    """Two sheets that could be a QAP's matrices follow each other."""
    sheets = _sheets(content, name)
    if member is not None:
        by_key = {str(i): title for i, title in enumerate(sheets, 1)} | {title.lower(): title for title in sheets}
        if member.lower() not in by_key:
            raise FacoError(f"{name} has no sheet {quoted(member)}.{suggestion(member, sheets)}")
        return sheets[by_key[member.lower()]]
    if titles := _choices(tables := _with_numbers(sheets)):
        raise FacoError(f"{name} has the sheets {', '.join(titles)}. Pick one, as in {name}#{titles[0]}.")
    return [row for rows in tables.values() for row in rows]


def _sheets(content: bytes, name: str) -> dict[str, Rows]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        check_limit(unpacked, limits().unpacked_bytes, f"bytes in the unpacked {name}")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: rows for sheet in book.worksheets if (rows := _rows_of(sheet, name))}
    except FacoError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise FacoError(f"{name} is a damaged workbook ({type(error).__name__}). Save it again, or as CSV.") from None


def _rows_of(sheet: Any, name: str) -> Rows:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, cells = [], 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        check_limit(cells := cells + len(row) + 1, limits().cells, f"cells in {name}")
        if any(cell is not None for cell in row):
            rows.append((f"sheet {sheet.title}, row {number}", list(row)))
    return rows


def _count_numbers(rows: Rows) -> int:
    return sum(bool(re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", str(cell))) for _, row in rows for cell in row)


def _with_numbers(sheets: dict[str, Rows]) -> dict[str, Rows]:
    """The others hold notes."""
    return {title: rows for title, rows in sheets.items() if _count_numbers(rows) > 1} or dict(list(sheets.items())[:1])


def _choices(tables: dict[str, Rows]) -> list[str]:
    counts = [_count_numbers(rows) for rows in tables.values()]
    could_be_a_qap = len(counts) == 2 and counts[0] == counts[1] >= (min(map(len, tables.values())) - 2) ** 2
    return [] if len(tables) < 2 or could_be_a_qap else list(tables)
