"""A file may hold several sheets: those of a workbook, or the arrays of a JSON, NumPy or MATLAB file."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from faco.errors import FacoError, listed, quoted, suggestion
from faco.formats.sheets.sheet import Sheet


class Part(NamedTuple):
    #: What follows # in `FILE#member`.
    title: str
    read: Callable[[], Sheet]
    #: Otherwise it holds remarks, and is read only if it is picked.
    has_numbers: bool = True


def main_parts(parts: Sequence[Part]) -> list[Part]:
    return [part for part in parts if part.has_numbers] or list(parts[:1])


def picked_part(parts: Sequence[Part], name: str, member: str | None) -> Part:
    """`member` is a title, or a number from 1. It may be None if only one part holds numbers."""
    if not parts:
        raise FacoError(f"{name} is empty." if member is None else f"{name} is empty, so #{member} picks nothing.")
    titles = [part.title for part in parts]
    if member is None:
        if len(choices := main_parts(parts)) > 1:
            shown = listed([part.title for part in choices])
            raise FacoError(f"{name} has the tables {shown}. Pick one, as in {name}#{choices[0].title}.")
        return choices[0]
    if titles == [""]:
        raise FacoError(f"{name}: it holds one instance, so #{member} picks nothing.")
    by_key = {str(number): part for number, part in enumerate(parts, 1)} | {part.title.lower(): part for part in parts}
    if member.lower() not in by_key:
        raise FacoError(f"{name} has no table {quoted(member)}, only {listed(titles)}.{suggestion(member, titles)}")
    return by_key[member.lower()]
