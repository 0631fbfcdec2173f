"""The one step from bytes to lines and numbers. Every reader goes through it."""

import codecs
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faco.errors import FacoError, quoted
from faco.limits import MEGABYTE, check_items, limits
from faco.storage import with_retries

#: Taken for whatever is not Unicode, since a file does not name its code page.
CODE_PAGE = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"BZh91AY": "bzip2"}
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_ONLY_NUMBER_SIGNS = re.compile(r"[\d\s.eE+-]*", re.ASCII)
#: What word processors and old editors leave behind.
TIDY = str.maketrans({"\u00a0": " ", "\u2212": "-", "\u200b": None, "\ufeff": None, "\x1a": None})


def read_bytes(path: Path) -> bytes:
    largest = limits().file_bytes
    try:
        with with_retries(lambda: path.open("rb")) as file:
            size = os.fstat(file.fileno()).st_size
            content = b"" if size > largest else file.read(largest + 1)
    except OSError as error:
        raise FacoError(f"Cannot read {path}: {error.strerror}.") from error
    if max(size, len(content)) > largest:
        raise FacoError(f"{path} is larger than the limit of {largest // MEGABYTE} MB.")
    return content


def decode(content: bytes, name: str) -> str:
    """UTF-8, -16 or -32, else Windows-1252; with plain line feeds."""
    for magic, kind in _ARCHIVES.items():
        if content.startswith(magic):
            raise FacoError(f"{name} is a {kind} file. Unpack it, or save it as plain text.")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise FacoError(f"{name} is an old or an encrypted Office file. Save it as xlsx or CSV.")
    encoding = encoding_of(content)
    try:
        text = content.decode(encoding, errors="replace" if encoding in ("utf-8", CODE_PAGE) else "strict")
    except UnicodeDecodeError as error:
        raise FacoError(f"{name} starts like {encoding} text, but breaks off at byte {error.start}.") from None
    if "\0" in text:
        raise FacoError(f"{name} is not a text file.")
    return re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text


def encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if 0 in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    if content.isascii():
        return "utf-8"
    text = content.decode("utf-8", errors="replace")
    faults = text.count("\ufffd") - content.count("\ufffd".encode())
    is_more_than_a_stray_byte = 2 * faults > len(text) - len(text.encode("ascii", "ignore"))
    return CODE_PAGE if is_more_than_a_stray_byte else "utf-8"


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split()

    @property
    def is_numeric(self) -> bool:
        return all(_NUMBER.fullmatch(word) for word in self.words)

    @property
    def starts_with_number(self) -> bool:
        return _NUMBER.fullmatch(self.text.split(maxsplit=1)[0]) is not None


@dataclass(frozen=True)
class Text:
    """The lines of a file that are not blank, stripped, with their numbers for messages."""

    name: str
    lines: list[Line]

    @classmethod
    def of(cls, content: bytes, name: str) -> "Text":
        text = decode(content, name).translate(TIDY)
        numbered = enumerate((line.strip() for line in text.split("\n")), start=1)
        lines = [Line(number, line) for number, line in numbered if line and not line.startswith("#")]
        if not lines:
            raise FacoError(f"{name} is empty.")
        return cls(name, lines)

    def __iter__(self) -> Iterator[Line]:
        return iter(self.lines)

    def error(self, line: Line | None, cause: str) -> FacoError:
        return FacoError(f"{self.name}, line {line.number}: {cause}" if line else f"{self.name}: {cause}")

    def numbers(self, lines: list[Line]) -> np.ndarray:
        """All the numbers on these lines, however they are wrapped."""
        joined = " ".join(line.text for line in lines)
        try:
            if _ONLY_NUMBER_SIGNS.fullmatch(joined):
                values = np.array(joined.split(), dtype=np.float64)
                if np.isfinite(values).all():
                    return values
        except ValueError:
            pass
        for line in lines:
            for word in line.words:
                if not _NUMBER.fullmatch(word) or not np.isfinite(float(word)):
                    hint = " Use spaces between numbers and a point for decimals." if {",", ";"} & set(word) else ""
                    raise self.error(line, f"expected a finite number but found {quoted(word)}.{hint}")
        return np.array(joined.split(), dtype=np.float64)

    def count(self, line: Line, value: str | float, subject: str) -> int:
        """A size: a whole number of 1 or more."""
        number = float(value) if _NUMBER.fullmatch(str(value)) else np.nan
        if not (1 <= number < 2**53 and number.is_integer()):
            shown = quoted(value) if isinstance(value, str) else f"{value:g}"
            raise self.error(line, f"{subject} must be a whole number of 1 or more, not {shown}.")
        return int(number)

    def check_size(self, line: Line, size: int, needs_matrix: bool) -> None:
        try:
            check_items(size, needs_matrix)
        except FacoError as error:
            raise self.error(line, str(error)) from None

    def exactly(self, count: int, lines: list[Line], after: Line, subject: str) -> np.ndarray:
        values = self.numbers(lines)
        if len(values) < count:
            last_line = lines[-1] if lines else after
            raise self.error(last_line, f"expected {count} numbers for {subject}, but they end after {len(values)}.")
        if len(values) > count:
            first_extra = line_of(lines, count)
            raise self.error(first_extra, f"expected {count} numbers for {subject}, but they go on to {len(values)}.")
        return values


def line_of(lines: list[Line], index: int) -> Line:
    """The line that holds the number with this index."""
    ends = np.cumsum([len(line.words) for line in lines])
    return lines[int(np.searchsorted(ends, index, side="right"))]


def rows_as_text(table: np.ndarray) -> str:
    return "".join(" ".join(f"{value:.17g}" for value in row) + "\n" for row in table)
