"""Tells which problem a block of numbers under a line of sizes holds, and says where that is a guess."""

import itertools
import re
from pkgutil import resolve_name

import numpy as np

from faco.formats import block_formats
from faco.formats.blocks import Block
from faco.formats.tables.roads import tsp_of_matrix
from faco.formats.tables.square import mirrored
from faco.formats.text import Text
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.registry import PROBLEM_KINDS

_SAMPLE_LINES = 200
#: LOLIB's tables are normalised: of each two entries across the diagonal, one is 0.
_NORMALISED_SHARE = 0.9


def looks_like_a_table(text: Text) -> bool:
    """Rather than like a benchmark file, whose lines hold only numbers, under a shorter one with the sizes."""
    rows = [line for line in text.lines[:_SAMPLE_LINES] if re.search(r"\d", line.text)]
    numeric = [line for line in rows if line.is_numeric]
    if len(numeric) * 2 <= len(rows):
        return len(rows) > 1 or any(mark in line.text for line in rows for mark in "\t;,|")
    widths = [len(line.words) for line in numeric]
    steps = {after - before for before, after in itertools.pairwise(widths)}
    has_gaps = any("\t\t" in line.text for line in rows) and len(rows[0].words) > 1
    is_numbered = len(set(widths[1:])) == 1 and rows[0].words == [str(n) for n in range(1, widths[-1])] != ["1"]
    return has_gaps or is_numbered or (steps <= {0} and widths[0] > 1) or (len(widths) > 2 and steps in ({1}, {-1}))


def kinds_that_fit(block: Block) -> list[str]:
    """Those for which the block has just enough numbers."""
    found, expected = sum(len(line.words) for line in block.body), block_formats.expected_counts(block)
    if "fsp" in expected and not block_formats.has_machine_numbers(block):
        expected["fsp"] = expected["fsp"][:1]
    return [kind for kind, counts in expected.items() if found in counts]


def read_block(
    text: Text, block: Block, kind: str | None, by_suffix: str | None, likely_kind: str | None, no_road: str | None
) -> TrustedProblem:
    """`kind` is binding. The other two only settle what the content leaves open."""
    chosen = kind or _recognise(text, block, by_suffix, likely_kind)
    problem: TrustedProblem = resolve_name(PROBLEM_KINDS["lop" if chosen == "tsp" else chosen].reader)(text, block)
    if isinstance(problem, LinearOrdering):
        is_stated = kind == "lop" or (kind is None and by_suffix == "lop" and not _is_a_map(problem.table))
        problem = problem if is_stated else _square(text, block, problem, kind or by_suffix, likely_kind, no_road)
    elif isinstance(problem, FlowShop) and not block.is_flow_shop:
        problem.notes += _doubts_about_shop(block, problem)
    first, widths = block.header_line.number, {len(line.words) for line in (block.header_line, *block.body)}
    if len(widths) == 1 and len(block.header) > 1 and block.body and not (by_suffix or block.is_flow_shop):
        problem.notes.append(f"Line {first} is taken to give the sizes. If it is data too, say --rows {first}-.")
    if block.left_out:
        problem.notes.append(f"The numbers from line {block.left_out.number} on come after the end, and are left out.")
    return problem


def _recognise(text: Text, block: Block, by_suffix: str | None, likely_kind: str | None) -> str:
    if block.is_flow_shop:
        return "fsp"
    if by_suffix not in (None, "qap", "fsp", "lop"):  # only these three can be told apart by their counts
        return by_suffix
    size = text.count(block.header_line, block.header[0], "The size")
    expected, fitting = block_formats.expected_counts(block), kinds_that_fit(block)
    may_be_shop = "fsp" in expected and by_suffix in (None, "fsp")
    if may_be_shop and block_formats.has_machine_numbers(block) and block.header[1] > 1:
        return "fsp"
    if len(fitting) == 1:
        return fitting[0]
    for hint in (by_suffix, likely_kind):
        if hint and hint in (fitting or expected):
            return hint
    if fitting:
        raise text.error(block.header_line, f"this could be {' or '.join(fitting)}. Say which with --problem.")
    needs = "; ".join(f"{kind} needs {counts[0]:.0f}" for kind, counts in expected.items())
    raise text.error(
        block.body[-1] if block.body else block.header_line,
        f"the file ends after {len(text.numbers(block.body))} numbers, which fits no format for the size {size} "
        f"on line {block.header_line.number} ({needs}).",
    )


def _is_a_map(table: np.ndarray) -> bool:
    """Every order of a symmetric table has the same value, so no one means it as a linear ordering."""
    return len(table) > 2 and np.array_equal(table, table.T) and bool(table.any())


def _square(
    text: Text, block: Block, ordering: LinearOrdering, stated: str | None, likely_kind: str | None, no_road: str | None
) -> TrustedProblem:
    """One square matrix is LOLIB's format, and also how many people write distances."""
    table, pairs = ordering.table, np.triu_indices(ordering.size, 1)
    is_half_zeros = ordering.size > 3 and any(
        side[pairs].all() and not side.T[pairs].any() for side in (table, table.T)
    )
    if stated == "tsp" or _is_a_map(table) or (is_half_zeros and likely_kind != "lop"):
        problem = tsp_of_matrix(mirrored(table, may_grow=False), no_road)
        if stated != "tsp" and is_half_zeros:
            problem.notes.insert(0, "Half of this matrix is 0, so it is read as distances. If not, say --problem lop.")
        if stated == "qap":
            problem.notes.insert(
                0, "A QAP would need a second matrix, so this one is read as distances (--problem tsp)."
            )
        return problem
    if stated == "qap" and likely_kind != "lop":  # a QAP that has lost its second matrix looks just like this
        raise text.error(
            block.body[-1] if block.body else block.header_line,
            "a QAP needs two matrices, but the file ends after one. For a linear-ordering table, say --problem lop, "
            "and for distances --problem tsp.",
        )
    is_normalised = ((table[pairs] == 0) | (table.T[pairs] == 0)).sum() >= _NORMALISED_SHARE * len(pairs[0])
    is_wrapped = len(block.body) > ordering.size and block.header_line is not text.lines[0]
    if not (is_normalised or is_wrapped):
        ordering.notes.append(
            "A size and one matrix that is not symmetric are read as a linear ordering. "
            "If the numbers are distances, say --problem tsp."
        )
    return ordering


def _doubts_about_shop(block: Block, shop: FlowShop) -> list[str]:
    jobs, machines = shop.times.shape
    if sum(len(line.words) for line in block.body) > shop.times.size:  # the machines' numbers leave no doubt
        return []
    widths, first = {len(line.words) for line in block.body}, block.header_line.number
    if len(block.header) == 2 and jobs <= machines:
        layout = "jobs" if jobs == machines or widths == {jobs} else "machines"
        row = "a job" if layout == "jobs" else "a machine"
        reading = f"Line {first} is taken to give {jobs} jobs and {machines} machines."
        return [f"{reading} If each row below it is {row}, say --layout {layout} --rows {first + 1}-."]
    return []
