"""People's tables as rows of cells: CSV in any dialect, pasted text, or an xlsx workbook."""

import csv
import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from faco.errors import FacoError, quoted
from faco.formats.text import CODE_PAGE, TIDY, Text, decode, encoding_of
from faco.formats.workbook import is_workbook, workbook_rows
from faco.limits import check_limit, limits

_SEPARATORS = ("\t", ";", ",", "|")
_SAMPLE_LINES = 200
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
#: By decimal sign. The other sign, a space or an apostrophe may group thousands.
_NUMBERS = {
    sign: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’\u202f]\d{{3}})+)(?:[{sign}]\d*)?|[{sign}]\d+)(?:e[+-]?\d+)?",
        re.ASCII | re.IGNORECASE,
    )
    for sign, other in (".,", ",.")
}
#: A row as programs print it: (1, 2) or [1, 2],
_BRACKETED = re.compile(r"^\s*[\[(]+([-+\d.,eE\s]+)[\])]+,?\s*$")
#: How other code pages read in Windows-1252: Москва as Ìîñêâà, and Wrocław as Wroc³aw.
_GARBLED = re.compile(r"[^\x00-\x7f]{3}[^\x00-\x7f“”’»]|[a-zA-Z][£¥¯³¹¼¾¿][a-z]|\ufffd")
_NO_VALUE = {"", "inf", "+inf", "infinity", "∞", "-", "–", "—"}


@dataclass(frozen=True)
class Row:
    #: "line 3", or in a workbook "sheet Flows, row 3".
    place: str
    texts: Sequence[str]
    #: Infinite for an empty cell or "inf", and NaN for other text.
    values: Sequence[float]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.texts))

    @property
    def has_numbers(self) -> bool:
        return any(map(math.isfinite, self.values))


@dataclass(frozen=True)
class Sheet:
    """Rows of one width. Empty rows, and empty columns at the sides, are gone."""

    name: str
    rows: list[Row]
    #: It was read as Windows-1252, for want of any sign of its encoding.
    is_in_a_code_page: bool

    def check_spelling(self, names: Sequence[str]) -> None:
        """A few names are too little text to tell the right code page by."""
        if self.is_in_a_code_page and (garbled := next(filter(_GARBLED.search, names), None)):
            raise self.error(
                next((row for row in self.rows if garbled in row.texts), None),
                f"the name {quoted(garbled)} looks garbled, so the file is neither Unicode nor Windows-1252. "
                "Save it as CSV UTF-8 or as xlsx.",
            )

    def error(self, row: Row | None, cause: str) -> FacoError:
        return FacoError(f"{self.name}, {row.place}: {cause}" if row else f"{self.name}: {cause}")


def looks_like_a_table(text: Text) -> bool:
    """Rather than like a benchmark file, whose lines hold only numbers, under a shorter one with the sizes."""
    sample = text.lines[:_SAMPLE_LINES]
    rows = [line for line in sample if re.search(r"\d", line.text)]
    is_mostly_numeric = sum(line.is_numeric for line in rows) * 2 > len(rows)
    widths = [len(line.words) for line in text if line.is_numeric] if is_mostly_numeric else []
    if not widths:
        return len(rows) > 1 or any(mark in line.text for line in rows for mark in _SEPARATORS)
    steps = {after - before for before, after in itertools.pairwise(widths)}
    has_gaps = any("\t\t" in line.text for line in rows) and len(rows[0].words) > 1
    is_numbered = len(set(widths[1:])) == 1 and rows[0].words == [str(n) for n in range(1, widths[-1])] != ["1"]
    return has_gaps or is_numbered or (steps <= {0} and widths[0] > 1) or (len(widths) > 2 and steps in ({1}, {-1}))


def read_sheet(content: bytes, name: str, member: str | None = None) -> Sheet:
    if is_workbook(content):
        raw, separator = workbook_rows(content, name, member), None
    elif member is not None:
        raise FacoError(f"{name}: it holds one instance, so #{member} picks nothing.")
    else:
        raw, separator = _text_rows(decode(content, name).translate(TIDY), name)
    rows = [(place, [_tidied(cell) for cell in cells]) for place, cells in raw]
    rows = [(place, cells) for place, cells in rows if any(cell != "" for cell in cells)]
    if not rows:
        raise FacoError(f"{name} is empty.")
    used = [[index for index, cell in enumerate(cells) if cell != ""] for _, cells in rows]
    first, stop = min(indices[0] for indices in used), max(indices[-1] for indices in used) + 1
    check_limit(len(rows) * (stop - first), limits().cells, f"cells in {name}")
    sign = _decimal_sign(rows, separator, name)
    padded = ((place, (cells + [""] * stop)[first:stop]) for place, cells in rows)
    typed = [Row(at, list(map(_text, cells)), [_value(cell, sign) for cell in cells]) for at, cells in padded]
    return Sheet(name, typed, not is_workbook(content) and encoding_of(content) == CODE_PAGE)


def _tidied(cell: Any) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return " ".join(unicodedata.normalize("NFC", str("" if cell is None else cell)).translate(TIDY).split())


def _text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _value(cell: str | float, sign: str) -> float:
    if isinstance(cell, float):
        return cell
    if sign == "." and _PLAIN.fullmatch(cell):
        value = float(cell)
    elif _NUMBERS[sign].fullmatch(cell):
        value = float(re.sub(rf"[^-+\deE{sign}]", "", cell).replace(",", "."))
    else:
        return math.inf if cell.lower() in _NO_VALUE else math.nan
    return value if math.isfinite(value) else math.nan


def _decimal_sign(rows: Sequence[tuple[str, list[Any]]], separator: str | None, name: str) -> str:
    """From the numbers that can be read only one way. Where there is none, semicolons speak for commas."""
    votes: Counter[str] = Counter()
    doubtful = None
    for place, cells in rows:
        for cell in (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)):
            signs = [sign for sign, pattern in _NUMBERS.items() if pattern.fullmatch(cell)]
            votes.update(signs if len(signs) == 1 else ())
            doubtful = doubtful or ((place, cell) if len(signs) == 2 and "," in cell else None)
    if votes or not doubtful:
        return "," if votes[","] > votes["."] else "."
    if separator == ";":
        return ","
    raise FacoError(
        f"{name}, {doubtful[0]}: {quoted(doubtful[1])} could have a decimal comma or a thousands separator. "
        "Write the numbers with a decimal point and without separators."
    )


def _text_rows(text: str, name: str) -> tuple[list[tuple[str, list[Any]]], str]:
    lines = ["" if _is_comment(line) else _BRACKETED.sub(r"\1", line) for line in text.split("\n")]
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        sample = [line for line in lines[: 10 * _SAMPLE_LINES] if line.strip()][:_SAMPLE_LINES]
        separator = max((*_SEPARATORS, " "), key=lambda candidate: _fit(sample, candidate))
    try:
        return [(f"line {number}", cells) for number, cells in _split(lines, separator)], separator
    except csv.Error as error:
        raise FacoError(f"{name} is no readable table: {error}. Is a quotation mark left open?") from None


def _is_comment(line: str) -> bool:
    """A lone # may also head a column of numbers, and a name may begin with one."""
    return line.startswith(("#", "```")) and not re.match(r"#(\s*[,;\t|]|\w*[,;\t|]\s*[-\d])", line)


def _split(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[Any]]]:
    spaced = (" ".join(line.split()) for line in lines) if separator == " " else lines
    reader = csv.reader((line + "\n" for line in spaced), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, _joined_names(cells) if separator == " " else cells


def _joined_names(words: list[str]) -> list[str]:
    """Where spaces separate cells, "New York 40.7 -74.0" is still a name and two numbers."""
    numeric = [index for index, word in enumerate(words) if _NUMBERS[","].fullmatch(word) or _PLAIN.fullmatch(word)]
    count = next((index for index, word in enumerate(words) if word.lower() in _NO_VALUE), len(words))
    count = min(count, numeric[0]) if numeric else 0
    return [" ".join(words[:count]), *words[count:]] if count > 1 else words


def _fit(sample: Sequence[str], separator: str) -> int:
    """How many lines it cuts into cells of which one is a number, and none holds a more telling separator."""
    stronger = _SEPARATORS[: _SEPARATORS.index(separator)] if separator in _SEPARATORS else ("\t", ";")
    try:
        rows = [[cell.strip() for cell in cells] for _, cells in _split(sample, separator)]
    except csv.Error:
        return 0
    numbers = (
        sum(any(pattern.fullmatch(cell) for pattern in _NUMBERS.values()) for cell in cells)
        for cells in rows
        if len(cells) > 1
        and not any(re.search(rf"\d{re.escape(other)}[-\d]", c) for other in stronger[:2] for c in cells)
    )
    # "1,5 2,5" has the same number of numbers either way, but only spaces leave no cell that is two of them.
    torn = sum(
        bool(re.fullmatch(r"[-\d.]+ [-\d.]+", c)) and not _NUMBERS["."].fullmatch(c) for row in rows for c in row
    )
    return sum(min(count, 2) for count in numbers) - torn
