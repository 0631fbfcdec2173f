"""What the user says about how a table is to be read."""

import codecs
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from faco.configuration.declaration import dashed
from faco.errors import FacoError, quoted, suggestion

#: What each value of `layout` says of a table.
LAYOUT_TITLES = {
    "points": "places by x and y, and perhaps z",
    "degrees": "places by latitude and longitude",
    "point-rows": "places with a row for x and a row for y",
    "point-pairs": "several places on a line, each as x and y",
    "matrix": "a square matrix",
    "edges": "a list of two-way roads",
    "arcs": "a list of one-way roads",
    "jobs": "a flow shop with a row for each job",
    "machines": "a flow shop with a row for each machine",
    "operations": "a flow shop as a list of job, machine and time",
    "two-matrices": "the two matrices of a QAP",
    "matches": "match results, as a linear ordering",
}
#: The value of `no_road` by which every number is a distance.
NONE = "none"

_ROWS = re.compile(r"(\d{0,9})\s*-\s*(\d{0,9})", re.ASCII)


@dataclass(frozen=True)
class ReadOptions:
    """None leaves that part of the reading to faco. Values are kept as the text that a flag would have."""

    layout: str | None = None
    columns: str | None = None
    rows: str | None = None
    no_road: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _as_text(name, value))
        if self.layout is not None:
            object.__setattr__(self, "layout", _checked_layout(self.layout))
        if self.rows is not None and not self.row_range:
            raise FacoError(
                f"rows must be a range such as 2-40, or 2- for all from the second, not {quoted(self.rows)}."
            )
        if self.encoding is not None:
            _check_encoding(self.encoding)

    def __bool__(self) -> bool:
        return bool(self.given)

    @property
    def given(self) -> dict[str, str]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def flags(self) -> list[str]:
        return [f"--{dashed(name)}={value}" for name, value in self.given.items()]

    @property
    def describes_a_table(self) -> bool:
        return bool(self.layout or self.columns or self.rows)

    @property
    def row_range(self) -> range:
        """The numbers of the rows that hold data, counting from 1 as the file does."""
        found = _ROWS.fullmatch(self.rows or "-")
        return range(int(found[1] or 1), int(found[2] or 2**31) + 1) if found else range(0)

    def over(self, others: "ReadOptions") -> "ReadOptions":
        """These options, with `others` for what they leave open."""
        return ReadOptions(**others.given | self.given)


READ_KEYS = tuple(field.name for field in fields(ReadOptions))
#: A flag in a note or an error: its name, its value if it has one, and the space before a further flag.
FLAG = re.compile(
    rf"--(problem|{'|'.join(map(dashed, READ_KEYS))})"
    r"(?: (?!(?:and|has|names|lists|leaves|to)\b)([-\w=,.]*[-\w]))?( (?=--))?"
)


def _as_text(name: str, value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return (value or "").strip() or None
    if name == "no_road" and isinstance(value, numbers.Real) and not isinstance(value, bool):
        return str(value)
    if name == "columns" and isinstance(value, Iterable) and not isinstance(value, bytes | dict):
        items = list(value)
        if all(isinstance(item, str) for item in items):
            return ",".join('"{}"'.format(item.replace('"', '""')) if {*',"'} & {*item} else item for item in items)
    example = {"layout": "points", "columns": "2-4", "rows": "2-", "no_road": "-1", "encoding": "cp1251"}[name]
    counting = " Numbers in that text count from 1." * (name in ("columns", "rows"))
    raise FacoError(f'{name} must be text such as "{example}", not {quoted(value)}.{counting}')


def _checked_layout(text: str) -> str:
    if (layout := dashed(text.lower())) not in LAYOUT_TITLES:
        hint = suggestion(text, LAYOUT_TITLES)
        raise FacoError(f"layout must be one of {', '.join(LAYOUT_TITLES)}, not {quoted(text)}.{hint}")
    return layout


def _check_encoding(name: str) -> None:
    try:
        # Decoding refuses the codecs that are not for text, such as zlib. The others here are no character sets.
        b"a\0\0\0".decode(name, "replace")
        is_known = not re.search("escape|punycode|idna", codecs.lookup(name).name)
    except (LookupError, ValueError):
        is_known = False
    if not is_known:
        raise FacoError(f"encoding must be a name such as utf-8, cp1251, gbk or shift-jis, not {quoted(name)}.")
