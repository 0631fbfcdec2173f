"""Recognises an instance file by its content, and reads or writes it."""

from pathlib import PurePath

from faco.errors import FacoError, quoted
from faco.formats import matrices
from faco.formats.blocks import Block, find_block
from faco.formats.text import Text
from faco.formats.tsplib import is_tsplib, read_tsplib, write_tsplib
from faco.problem import TrustedProblem
from faco.problems import PROBLEM_TITLES
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP
from faco.problems.tsp.problem import TSP

_BY_SUFFIX = {
    ".tsp": "tsp",
    ".atsp": "tsp",
    ".dat": "qap",
    ".qap": "qap",
    ".fsp": "fsp",
    ".lop": "lop",
    ".mat": "lop",
}
_READERS = {"qap": matrices.read_qap, "fsp": matrices.read_fsp, "lop": matrices.read_lop}


def read_instance(
    text: Text, kind: str | None = None, member: str | None = None, likely_kind: str | None = None
) -> TrustedProblem:
    """`kind` is binding. `likely_kind` only settles what the content leaves open."""
    suffix = PurePath(text.name).suffix.lower()
    name = text.name[: -len(suffix)] if suffix in (*_BY_SUFFIX, ".txt") else text.name
    problem: TrustedProblem
    try:
        if kind == "tsp" or is_tsplib(text) or (kind is None and _BY_SUFFIX.get(suffix) == "tsp"):
            if kind not in (None, "tsp"):
                raise text.error(None, f"this is a TSPLIB file, so the problem is tsp, not {kind}.")
            if member is not None:
                raise text.error(None, f"it holds one instance, so #{member} picks nothing.")
            problem = read_tsplib(text)
        else:
            member_name, block = find_block(text, member)
            problem = _READERS[kind or _recognise(text, block, _BY_SUFFIX.get(suffix), likely_kind)](text, block)
            name = member_name or (f"{name}#{member}" if member else name)
    except FacoError as error:
        if str(error).startswith(text.name):
            raise
        raise text.error(None, str(error)) from None
    problem.name = name
    return problem


def _recognise(text: Text, block: Block, by_suffix: str | None, likely_kind: str | None) -> str:
    if block.is_flow_shop:
        return "fsp"
    size = text.count(block.header_line, block.header[0], "The size")
    found = sum(len(line.words) for line in block.body)
    expected = matrices.expected_counts(block)
    if "fsp" in expected and matrices.has_machine_numbers(block) and by_suffix in (None, "fsp") and block.header[1] > 1:
        return "fsp"
    if "fsp" in expected and not matrices.has_machine_numbers(block):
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


def check_kind(kind: str) -> str:
    key = kind.strip().lower()
    if key not in PROBLEM_TITLES:
        raise FacoError(f"problem must be one of {', '.join(PROBLEM_TITLES)}, not {quoted(kind)}.")
    return key


def write_instance(problem: TrustedProblem, comment: str) -> tuple[str, str]:
    """The usual suffix and the text, in the format of the problem's own library."""
    match problem:
        case TSP():
            return ".tsp", write_tsplib(problem, comment)
        case QAP():
            return ".dat", matrices.write_qap(problem)
        case FlowShop():
            return ".fsp", matrices.write_fsp(problem)
    assert isinstance(problem, LinearOrdering)
    return ".lop", matrices.write_lop(problem)
