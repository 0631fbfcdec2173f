"""Solution files: TSPLIB tours, QAPLIB .sln, published linear orderings, `faco run --json`, or a bare list."""

import json
import math
import re
from dataclasses import dataclass

import numpy as np

from faco.formats.text import Line, Text, line_of
from faco.formats.tsplib import entries_of, is_tsplib
from faco.problem import TrustedProblem, plain_number
from faco.registry import kind_of

_ORDER_LABEL = re.compile(r"(?:individuo|solution)\s*:?\s+(.*)", re.IGNORECASE)
_VALUE_LABEL = re.compile(r"(?:costo|cost)\s*:?\s+(\S+)", re.IGNORECASE)
_SEPARATORS = str.maketrans(",;[]", "    ")


@dataclass(frozen=True)
class ReadSolution:
    solution: np.ndarray
    cost: float
    #: What the user should know about how the file was read.
    warning: str = ""


def read_solution(text: Text, problem: TrustedProblem) -> ReadSolution:
    lines, stated = _items_and_value(text, problem.presented_size)
    solution = _permutation(text, lines, problem.presented_size)
    cost = problem.objective(solution)
    if stated is None or math.isclose(cost, stated, rel_tol=1e-11):
        return ReadSolution(solution, cost)
    inverse = np.argsort(solution).astype(np.int32)
    if problem.key == "qap" and problem.objective(inverse) == stated:
        note = f"{text.name} holds the inverse permutation; as written it is worth {plain_number(cost)}."
        return ReadSolution(inverse, stated, note)
    if problem.key == "qap" and problem.objective(inverse) == problem.best_known != cost:
        solution, cost = inverse, problem.objective(inverse)
    warning = f"{text.name} states {plain_number(stated)}, but is worth {plain_number(cost)}."
    return ReadSolution(solution, cost, warning)


def write_solution(problem: TrustedProblem, solution: np.ndarray, cost: float) -> str:
    """A TSPLIB tour, a QAPLIB .sln, or for problems whose libraries have no such format, two labelled lines."""
    items, value = [str(item + 1) for item in problem.presented(solution).tolist()], plain_number(cost)
    labels = [" ".join(problem.labels[int(item) - 1].split()) for item in items] if problem.labels else []
    names = [f"names: {', '.join(labels)}"] if labels else []
    suffix = kind_of(problem).solution_suffix
    if suffix == ".tour":
        name = " ".join(problem.name.split())
        header = [f"NAME: {name}.tour", f"COMMENT: Length {value}", "TYPE: TOUR", f"DIMENSION: {len(items)}"]
        header[2:2] = [f"COMMENT: {line}" for line in names]
        return "\n".join([*header, "TOUR_SECTION", *items, "-1", "EOF", ""])
    if suffix == ".sln":
        return f"{problem.size} {value}\n{' '.join(items)}\n" + "".join(f"# {line}\n" for line in names)
    return "\n".join([f"solution: {' '.join(items)}", f"cost: {value}", *names, ""])


def _items_and_value(text: Text, size: int) -> tuple[list[Line], float | None]:
    first = text.lines[0]
    if first.text.startswith("{"):
        try:
            items = json.loads(" ".join(line.text for line in text))["solution"]
            return [Line(first.number, " ".join(map(str, items)))], None
        except (ValueError, KeyError, TypeError, RecursionError):
            raise text.error(first, 'expected JSON with a list under "solution".') from None
    if is_tsplib(text):
        section = entries_of(text).get("TOUR_SECTION")
        if section is None:
            raise text.error(None, "TOUR_SECTION is missing.")
        for index, line in enumerate(section.data):
            if "-1" in line.words:
                last = Line(line.number, " ".join(line.words[: line.words.index("-1")]))
                return [*section.data[:index], last], None
        return section.data or [Line(section.line.number, "")], None
    for line in text:
        if order := _ORDER_LABEL.match(line.text):
            values = [Line(other.number, found[1]) for other in text if (found := _VALUE_LABEL.match(other.text))]
            return [Line(line.number, order[1])], float(text.numbers(values)[0]) if values else None

    lines = [Line(line.number, line.text.translate(_SEPARATORS)) for line in text]
    while len(lines) > 1 and not (lines[0].words and lines[0].starts_with_number):
        del lines[0]
    numbers = text.numbers(lines)
    header = len(numbers) - size
    if header in (1, 2) and numbers[0] == size and (header == 2 or len(lines[0].words) == 1):
        skipped = 0
        while skipped < header:
            words = lines[0].words
            lines[0] = Line(lines[0].number, " ".join(words[header - skipped :]))
            skipped += len(words)
            if not lines[0].text:
                del lines[0]
        return lines, float(numbers[1]) if header == 2 else None
    return lines, None


def _permutation(text: Text, lines: list[Line], size: int) -> np.ndarray:
    items = text.numbers(lines)
    if len(items) == size + 1 and items[0] == items[-1]:
        items = items[:-1]
    if len(items) != size:
        raise text.error(lines[-1], f"the solution has {len(items)} items, but the instance has {size}.")
    lowest = 0 if items.min() == 0 else 1
    seen = set()
    for index, item in enumerate(items.tolist()):
        if item in seen:
            raise text.error(line_of(lines, index), f"item {item:g} appears twice.")
        if not (item.is_integer() and lowest <= item < lowest + size):
            raise text.error(line_of(lines, index), f"item {item:g} is not one of {lowest} to {lowest + size - 1}.")
        seen.add(item)
    return (items - lowest).astype(np.int32)
