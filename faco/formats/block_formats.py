"""Blocks as QAPLIB, LOLIB and flow-shop instances."""

import numpy as np

from faco.formats.blocks import Block
from faco.formats.text import Text, line_of, rows_as_text
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP

#: The size may be followed by a bound and a best value, which are often stale.
_LONGEST_QAP_HEADER = 3


def _after_size(block: Block, longest_header: int) -> np.ndarray:
    """Where the first line runs on into the matrix, the part that does."""
    return block.header[1:] if len(block.header) > longest_header else np.empty(0)


def expected_counts(block: Block) -> dict[str, tuple[float, ...]]:
    """For each problem whose header this could be, how many numbers may follow."""
    size = float(block.header[0])
    counts: dict[str, tuple[float, ...]] = {
        "qap": (2 * size * size - len(_after_size(block, _LONGEST_QAP_HEADER)),),
        "lop": (size * size - len(_after_size(block, 1)),),
    }
    if 2 <= len(block.header) <= 5 and block.header[1] >= 1:
        cells = size * float(block.header[1])
        counts["fsp"] = (cells, 2 * cells)
    return counts


def read_qap(text: Text, block: Block) -> QAP:
    size = text.count(block.header_line, block.header[0], "The size")
    text.check_size(block.header_line, size, needs_matrix=True)
    start = _after_size(block, _LONGEST_QAP_HEADER)
    rest = text.exactly(2 * size**2 - len(start), block.body, block.header_line, f"a QAP of size {size}")
    values = np.concatenate([start, rest])
    stacked, side_by_side = values.reshape(2, size, size), np.array(np.hsplit(values.reshape(size, 2 * size), 2))
    is_hollow = [not np.diagonal(pair, axis1=1, axis2=2).any() for pair in (stacked, side_by_side)]
    return QAP(*(side_by_side if is_hollow == [False, True] and len(block.body) == size > 2 else stacked))


def read_lop(text: Text, block: Block) -> LinearOrdering:
    size = text.count(block.header_line, block.header[0], "The size")
    text.check_size(block.header_line, size, needs_matrix=True)
    start = _after_size(block, 1)
    subject = f"a linear-ordering table of size {size}"
    rest = text.exactly(size**2 - len(start), block.body, block.header_line, subject)
    return LinearOrdering(np.concatenate([start, rest]).reshape(size, size))


def has_machine_numbers(block: Block) -> bool:
    """Whether the first job is written as (machine, time) pairs."""
    machines = int(min(block.header[1], 10_000))
    words = [word for line in block.body[: 2 * machines] for word in line.words][: 2 * machines : 2]
    return any(words == [str(first + machine) for machine in range(machines)] for first in (0, 1))


def read_fsp(text: Text, block: Block) -> FlowShop:
    if not 2 <= len(block.header) <= 5:
        raise text.error(block.header_line, "a flow shop starts with the numbers of jobs and of machines.")
    jobs = text.count(block.header_line, block.header[0], "The number of jobs")
    machines = text.count(block.header_line, block.header[1], "The number of machines")
    subject = f"{jobs} jobs on {machines} machines"
    widths = [len(line.words) for line in block.body]
    in_pairs = sum(widths) == 2 * jobs * machines or (sum(widths) != jobs * machines and has_machine_numbers(block))
    values = text.exactly(jobs * machines * (1 + in_pairs), block.body, block.header_line, subject)
    if values.min() < 0:
        raise text.error(line_of(block.body, int(values.argmin())), f"the time {values.min():g} is negative.")
    if in_pairs:
        pairs = values.reshape(jobs, machines, 2)
        stray = np.flatnonzero(pairs[..., 0] != np.arange(machines) + (pairs[0, 0, 0] == 1))
        if stray.size:
            cause = f"job {stray[0] // machines + 1} does not visit the machines in order, so this is no flow shop."
            raise text.error(line_of(block.body, 2 * int(stray[0])), cause)
        return FlowShop(pairs[..., 1])
    if jobs != machines and widths == [machines] * jobs and not block.is_flow_shop:
        return FlowShop(values.reshape(jobs, machines))
    return FlowShop(values.reshape(machines, jobs).T)


def write_qap(problem: QAP) -> str:
    return f"{problem.size}\n\n{rows_as_text(problem.a)}\n{rows_as_text(problem.b)}"


def write_lop(problem: LinearOrdering) -> str:
    return f"{problem.size}\n{rows_as_text(problem.table)}"


def write_fsp(problem: FlowShop) -> str:
    return f"{problem.size} {problem.times.shape[1]}\n{rows_as_text(problem.times.T)}"
