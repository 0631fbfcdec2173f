"""The sheets of an xlsx workbook. Formulas count with the values that were saved for them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from faco.errors import FacoError
from faco.formats.file_types import check_unpacked
from faco.formats.sheets.parts import Part
from faco.formats.sheets.sheet import UNSAVED, Cell, Sheet, as_cell
from faco.limits import check_limit, limits

_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")


def workbook_parts(content: bytes, name: str) -> list[Part]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_unpacked(sum(member.file_size for member in archive.infolist()), name)
        with warnings.catch_warnings(action="ignore"):
            sheets = _cells(content, name, _stored_value, data_only=True)
            if any(_FORMULA.search(archive.read(file)) for file in archive.namelist() if "worksheets/" in file):
                for title, formulas in _cells(content, name, _formula_mark, data_only=False).items():
                    sheets[title] = list(map(_with_unsaved, sheets[title], formulas))
    except FacoError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise FacoError(f"{name} is a damaged workbook ({type(error).__name__}). Save it again, or as CSV.") from None
    return [_part(name, title, rows) for title, rows in sheets.items() if any(any(map(_is_filled, r)) for r in rows)]


def _cells(content: bytes, name: str, read: Any, data_only: bool) -> dict[str, list[list[Cell | None]]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
    return {sheet.title: [list(map(read, row)) for row in _rows(sheet, name)] for sheet in book.worksheets}


def _rows(sheet: Any, name: str) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly
    cells = 0
    for row in sheet.iter_rows():
        check_limit(cells := cells + len(row) + 1, limits().cells, f"cells in {name}")
        yield row


def _stored_value(cell: Any) -> Cell | None:
    """A formula whose result is an empty text has a stored value."""
    return None if cell.value is None and cell.data_type != "str" else as_cell(cell.value)


def _formula_mark(cell: Any) -> str | None:
    return UNSAVED + cell.coordinate if cell.data_type == "f" else None


def _with_unsaved(values: list[Cell | None], marks: list[Cell | None]) -> list[Cell | None]:
    return [mark if value is None else value for value, mark in zip(values, marks, strict=True)]


def _is_filled(cell: Cell | None) -> bool:
    return cell not in (None, "")


def _part(name: str, title: str, all_rows: list[list[Cell | None]]) -> Part:
    numbered = {number: row for number, row in enumerate(all_rows, 1) if any(map(_is_filled, row))}
    rows = [["" if cell is None else cell for cell in row] for row in numbered.values()]
    numbers = sum(
        bool(re.match(rf"[-+({UNSAVED}]?[\d.,]*+(?![^e\s])|{UNSAVED}", str(c))) for r in rows for c in r if c != ""
    )
    return Part(title, lambda: Sheet.of_cells(name, rows, list(numbered), row_word=f"sheet {title}, row"), numbers > 1)
