"""The one step from bytes to lines and numbers. Every reader goes through it."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from faco.errors import FacoError, quoted
from faco.formats.code_pages import encoding_of
from faco.formats.file_types import refuse_other_types
from faco.limits import MEGABYTE, check_items, limits
from faco.storage import with_retries

NUMBER = re.compile(r"[+-]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d++)?", re.ASCII)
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


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """With plain line feeds. Without an `encoding`, it is found from the content."""
    return _decoded(content, name, encoding)[0]


def _decoded(content: bytes, name: str, given: str | None) -> tuple[str, str]:
    refuse_other_types(content, name)
    encoding = given or encoding_of(content)
    is_strict = given is not None or encoding.startswith(("utf-16", "utf-32"))
    try:
        text = content.decode(encoding, errors="strict" if is_strict else "replace")
    except UnicodeError as error:
        cause = f"is no {given} text: it" if given else f"starts like {encoding} text, but"
        raise FacoError(f"{name} {cause} breaks off at byte {getattr(error, 'start', 0)}.") from None
    if "\0" in text:
        raise FacoError(f"{name} is not a text file.")
    return re.sub(r"\r++\n?", _line_feeds, text) if "\r" in text else text, encoding


def _line_feeds(returns: re.Match[str]) -> str:
    return "\n" if returns[0].endswith("\n") else "\n" * len(returns[0])


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split()

    @property
    def is_numeric(self) -> bool:
        return all(NUMBER.fullmatch(word) for word in self.words)

    @property
    def starts_with_number(self) -> bool:
        return NUMBER.fullmatch(self.text.split(maxsplit=1)[0]) is not None


@dataclass(frozen=True)
class Text:
    """A decoded file."""

    name: str
    whole: str
    encoding: str

    @classmethod
    def of(cls, content: bytes, name: str, encoding: str | None = None) -> "Text":
        whole, encoding = _decoded(content, name, encoding)
        return cls(name, whole if whole.isascii() and "\x1a" not in whole else whole.translate(TIDY), encoding)

    @cached_property
    def lines(self) -> list[Line]:
        """Those that are neither blank nor comments, stripped, with their numbers for messages."""
        numbered = enumerate((line.strip() for line in self.whole.split("\n")), start=1)
        lines = [Line(number, line) for number, line in numbered if line and not line.startswith("#")]
        if not lines:
            raise FacoError(f"{self.name} is empty.")
        return lines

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
                if not NUMBER.fullmatch(word) or not np.isfinite(float(word)):
                    hint = " Use spaces between numbers and a point for decimals." if {",", ";"} & set(word) else ""
                    raise self.error(line, f"expected a finite number but found {quoted(word)}.{hint}")
        return np.array(joined.split(), dtype=np.float64)

    def count(self, line: Line, value: str | float, subject: str) -> int:
        """A size: a whole number of 1 or more."""
        number = float(value) if NUMBER.fullmatch(str(value)) else np.nan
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
