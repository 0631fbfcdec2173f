"""Reads an instance from a file's content or from Python data, and writes one."""

import contextlib
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from pkgutil import resolve_name
from typing import NamedTuple

from faco.configuration.read_options import ReadOptions
from faco.errors import FacoError
from faco.formats.benchmark_files import kinds_that_fit, looks_like_a_table, read_block
from faco.formats.blocks import find_block, member_names
from faco.formats.code_pages import is_unicode
from faco.formats.file_types import refuse_other_text
from faco.formats.sheets.delimited import delimited_sheet
from faco.formats.sheets.parts import Part, main_parts, picked_part
from faco.formats.sheets.python_data import DATA
from faco.formats.sources import Source, open_source
from faco.formats.tables.layouts.two_matrices import are_two_matrices
from faco.formats.tables.reading import Reading, TableError, read_table, table_in
from faco.formats.tables.roads import marks_of, tsp_of_matrix
from faco.formats.tables.table import Table
from faco.formats.text import Text
from faco.formats.tsplib import is_tsplib, read_tsplib
from faco.problem import TrustedProblem
from faco.registry import PROBLEM_KINDS, kind_of

_BY_SUFFIX = {suffix: key for key, kind in PROBLEM_KINDS.items() for suffix in kind.suffixes}
_TABLES = (".csv", ".tsv", ".xlsx")
_OTHER_SUFFIXES = (".txt", ".json", ".geojson", ".gpx", ".xml", ".npy", ".npz")


@dataclass(frozen=True)
class Request:
    """All that the user has said about a file."""

    #: The problem. It is binding.
    kind: str | None = None
    #: What follows # in `FILE#member`.
    member: str | None = None
    #: It only settles what the content leaves open.
    likely_kind: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)


class Instance(NamedTuple):
    problem: TrustedProblem
    #: None for a benchmark file, which has one way to be read.
    reading: Reading | None = None
    #: What the file was, and its encoding if it was text.
    format: str | None = None
    encoding: str | None = None


def read_instance(
    content: bytes, file_name: str, kind: str | None = None, member: str | None = None,
    likely_kind: str | None = None, options: ReadOptions | None = None,
) -> TrustedProblem:  # fmt: skip
    request = Request(kind, member, likely_kind, options or ReadOptions())
    return read_source(open_source(content, file_name, request.options.encoding), request).problem


def members_of(source: Source) -> list[str]:
    """What can follow # in `FILE#member`; empty for a file of one instance."""
    if source.parts is None:
        return member_names(source.text) if source.text else []
    parts = main_parts(source.parts)
    return [part.title for part in parts] if len(parts) > 1 and not _two_matrices(parts, Request()) else []


def read_source(source: Source, request: Request) -> Instance:
    name, suffix = source.name, PurePath(source.name).suffix.lower()
    try:
        if source.parts is not None:
            instance = _read_parts(source.parts, name, request)
        else:
            assert source.text is not None
            instance = _read_text(source.text, suffix, request)
    except FacoError as error:
        error.args = (str(error) if str(error).startswith(name) else f"{name}: {error}",)
        raise error from None
    problem = instance.problem
    stem = name[: -len(suffix)] if suffix in (*_BY_SUFFIX, *_TABLES, *_OTHER_SUFFIXES) else name
    problem.name = problem.name or (f"{stem}#{request.member}" if request.member else stem)
    if source.text and instance.reading and not (request.options.encoding or is_unicode(source.text.encoding)):
        problem.notes += _notes_on_code_page(source.text.encoding, instance)
    if request.options.no_road and getattr(problem, "formula", None) != "EXPLICIT":
        problem.notes.append("--no-road has no effect here, since this is no table of distances.")
    is_benchmark = source.parts is None and instance.reading is None
    encoding = source.text.encoding if source.text else None
    return instance._replace(format="benchmark file" if is_benchmark else source.format, encoding=encoding)


def _notes_on_code_page(encoding: str, instance: Instance) -> list[str]:
    """Only names and headings can come out wrong."""
    headings = instance.reading.table.headings if instance.reading else ()
    shown = next((text for text in (*(instance.problem.labels or ()), *headings) if not text.isascii()), None)
    note = f"The file is not Unicode, and is read as {encoding}, which gives {shown!r:.40}."
    return [] if shown is None else [f"{note} If that is misspelt, name its code page, as in --encoding cp1250."]


def _read_parts(parts: list[Part], name: str, request: Request) -> Instance:
    both = main_parts(parts)
    if request.member is None and (table := _two_matrices(both, request)):
        instance = _read_table(table, replace(request, kind="qap"))
        if request.kind is None and not any("flow" in part.title.lower() for part in both):
            way_out = f"To read one alone, say {name}#{both[0].title}." if name != DATA else ""
            note = f"The two square tables are read as the matrices of a QAP (--problem qap). {way_out}"
            instance.problem.notes.insert(0, note.strip())
        return instance
    return _read_table(table_in(picked_part(parts, name, request.member).read(), request.options), request)


def _two_matrices(parts: list[Part], request: Request) -> Table | None:
    if len(parts) == 2 and request.kind in (None, "qap") and request.options.layout in (None, "two-matrices"):
        with contextlib.suppress(FacoError):
            first, second = (table_in(part.read(), request.options) for part in parts)
            return replace(first, second=second) if are_two_matrices(first, second) else None
    return None


def _read_table(table: Table, request: Request) -> Instance:
    return Instance(*read_table(table, request.options, request.kind, request.likely_kind))


def _read_text(text: Text, suffix: str, request: Request) -> Instance:
    if suffix == ".sln":
        raise FacoError("this is a solution, not an instance.")
    by_suffix = _BY_SUFFIX.get(suffix)

    def as_table() -> Instance:
        refuse_other_text(text.name)
        part = picked_part(
            [Part("", lambda: delimited_sheet(text, marks_of(request.options.no_road)))], text.name, request.member
        )
        return _read_table(
            table_in(part.read(), request.options), replace(request, likely_kind=by_suffix or request.likely_kind)
        )

    if request.options.describes_a_table:
        return as_table()
    if is_tsplib(text):
        return Instance(_read_tsplib(text, request))
    if suffix in _TABLES:
        return as_table()
    is_a_table, is_counted_right = looks_like_a_table(text), False
    try:
        name, block = find_block(text, request.member)
        is_counted_right = bool(kinds_that_fit(block)) and request.kind != "tsp"
        problem = read_block(text, block, request.kind, by_suffix, request.likely_kind, request.options.no_road)
    except FacoError as error:
        if is_a_table and not member_names(text):
            return as_table()
        refuse_other_text(text.name)
        if is_counted_right or request.member or member_names(text):
            raise
        try:
            return as_table()
        except FacoError as other:
            # A benchmark file that is cut short has long rows. A table of a few columns was hardly meant as one.
            table = other.reading.table if isinstance(other, TableError) and other.reading else None
            is_narrow = table is not None and 1 < table.body.lengths[0] <= table.width < min(
                5, *table.sizes[:1], len(table)
            )
            raise (other if is_narrow or request.kind == "tsp" else error) from None
    problem.name = name or ""
    return Instance(problem)


def _read_tsplib(text: Text, request: Request) -> TrustedProblem:
    if request.kind not in (None, "tsp"):
        raise text.error(None, f"this is a TSPLIB file, so the problem is tsp, not {request.kind}.")
    if request.member is not None:
        raise text.error(None, f"it holds one instance, so #{request.member} picks nothing.")
    problem = read_tsplib(text)
    if request.options.no_road and problem.formula == "EXPLICIT":
        return tsp_of_matrix(problem.distances(), request.options.no_road, problem.coordinates)
    return problem


def write_instance(problem: TrustedProblem, comment: str) -> tuple[str, str]:
    """The usual suffix and the text, in the format of the problem's own library. Only TSPLIB's holds a comment."""
    kind = kind_of(problem)
    write = resolve_name(kind.writer)
    return kind.suffixes[0], write(problem, comment) if problem.key == "tsp" else write(problem)
