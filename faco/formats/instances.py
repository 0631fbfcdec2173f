"""Recognises an instance file by its content, and reads or writes it."""

import contextlib
from pathlib import PurePath
from pkgutil import resolve_name

from faco.errors import FacoError
from faco.formats import block_formats
from faco.formats.blocks import Block, find_block, member_names
from faco.formats.cells import looks_like_a_table, read_sheet
from faco.formats.own_tables import read_table
from faco.formats.text import Text
from faco.formats.tsplib import is_tsplib, read_tsplib
from faco.formats.workbook import is_workbook, sheets_to_pick_from
from faco.problem import TrustedProblem
from faco.registry import PROBLEM_KINDS, kind_of

_BY_SUFFIX = {suffix: key for key, kind in PROBLEM_KINDS.items() for suffix in kind.suffixes}
_TABLES = (".csv", ".tsv", ".xlsx")


def members_of(content: bytes, name: str) -> list[str]:
    """What can follow # in `FILE#member`; empty for a file of one instance."""
    return sheets_to_pick_from(content, name) if is_workbook(content) else member_names(Text.of(content, name))


def read_instance(
    content: bytes, file_name: str, kind: str | None = None, member: str | None = None, likely_kind: str | None = None
) -> TrustedProblem:
    """`kind` is binding. `likely_kind` only settles what the content leaves open."""
    suffix = PurePath(file_name).suffix.lower()
    try:
        problem = _read(content, file_name, kind, member, likely_kind)
    except FacoError as error:
        raise FacoError(str(error) if str(error).startswith(file_name) else f"{file_name}: {error}") from None
    stem = file_name[: -len(suffix)] if suffix in (*_BY_SUFFIX, *_TABLES, ".txt") else file_name
    problem.name = problem.name or (f"{stem}#{member}" if member else stem)
    return problem


def _read(content: bytes, name: str, kind: str | None, member: str | None, likely_kind: str | None) -> TrustedProblem:
    suffix = PurePath(name).suffix.lower()

    def as_table() -> TrustedProblem:
        sheet = read_sheet(content, name, member)
        problem = read_table(sheet, kind, _BY_SUFFIX.get(suffix, likely_kind))
        sheet.check_spelling(problem.labels or ())
        return problem

    if is_workbook(content):
        return as_table()
    if suffix == ".sln":
        raise FacoError("this is a solution, not an instance.")
    text = Text.of(content, name)
    if is_tsplib(text) or not (suffix in _TABLES or looks_like_a_table(text)):
        return _read_benchmark(text, kind, member, likely_kind)
    if suffix not in _TABLES:
        # A line of sizes can be as wide as the rows below it. If the sizes fit exactly, that is what it is.
        with contextlib.suppress(FacoError):
            return _read_benchmark(text, kind, member, likely_kind)
    return as_table()


def _read_benchmark(text: Text, kind: str | None, member: str | None, likely_kind: str | None) -> TrustedProblem:
    by_suffix = _BY_SUFFIX.get(PurePath(text.name).suffix.lower())
    if kind == "tsp" or is_tsplib(text) or (kind is None and by_suffix == "tsp"):
        if kind not in (None, "tsp"):
            raise text.error(None, f"this is a TSPLIB file, so the problem is tsp, not {kind}.")
        if member is not None:
            raise text.error(None, f"it holds one instance, so #{member} picks nothing.")
        return read_tsplib(text)
    member_name, block = find_block(text, member)
    reader = resolve_name(PROBLEM_KINDS[kind or _recognise(text, block, by_suffix, likely_kind)].reader)
    problem: TrustedProblem = reader(text, block)
    problem.name = member_name or ""
    return problem


def _recognise(text: Text, block: Block, by_suffix: str | None, likely_kind: str | None) -> str:
    if block.is_flow_shop:
        return "fsp"
    if by_suffix not in (None, "qap", "fsp", "lop"):  # only these three can be told apart by their counts
        return by_suffix
    size = text.count(block.header_line, block.header[0], "The size")
    found = sum(len(line.words) for line in block.body)
    expected = block_formats.expected_counts(block)
    may_be_shop = "fsp" in expected and by_suffix in (None, "fsp")
    if may_be_shop and block_formats.has_machine_numbers(block) and block.header[1] > 1:
        return "fsp"
    if "fsp" in expected and not block_formats.has_machine_numbers(block):
        expected["fsp"] = expected["fsp"][:1]
    fitting = [kind for kind, counts in expected.items() if found in counts]
    # A QAP that has lost its second matrix looks just like a linear-ordering table.
    if fitting == ["lop"] and by_suffix == "qap" and likely_kind != "lop":
        raise text.error(
            block.body[-1] if block.body else block.header_line,
            "a QAP needs two matrices, but the file ends after one. For a linear-ordering table, say --problem lop.",
        )
    if len(fitting) == 1:
        return fitting[0]
    for hint in (by_suffix, likely_kind):
        if hint and hint in (fitting or expected):
            return hint
    if fitting:
        raise text.error(block.header_line, f"this could be {' or '.join(fitting)}. Say which with --problem.")
    text.numbers(block.body)
    needs = "; ".join(f"{kind} needs {counts[0]:.0f}" for kind, counts in expected.items())
    raise text.error(
        block.body[-1] if block.body else block.header_line,
        f"the file ends after {found} numbers, which fits no format for the size {size} "
        f"on line {block.header_line.number} ({needs}).",
    )


def write_instance(problem: TrustedProblem, comment: str) -> tuple[str, str]:
    """The usual suffix and the text, in the format of the problem's own library. Only TSPLIB's holds a comment."""
    kind = kind_of(problem)
    write = resolve_name(kind.writer)
    return kind.suffixes[0], write(problem, comment) if problem.key == "tsp" else write(problem)
