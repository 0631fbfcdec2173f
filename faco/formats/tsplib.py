"""TSPLIB 95: .tsp, .atsp and .tour files."""

import re
from dataclasses import dataclass, field

import numpy as np

from faco.errors import quoted, suggestion
from faco.formats.text import Line, Text, rows_as_text
from faco.problems.tsp.formulas import TSPLIB_FORMULAS
from faco.problems.tsp.problem import TSP

_KEYS = (
    "NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
)  # fmt: skip
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "TOUR_SECTION")
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)\s*(:?)\s*(.*)")

#: Whether the numbers fill the upper triangle row by row (else the lower), and whether with the diagonal.
#: A triangle by columns is the other triangle by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False), "LOWER_COL": (True, False),
    "LOWER_ROW": (False, False), "UPPER_COL": (False, False),
    "UPPER_DIAG_ROW": (True, True), "LOWER_DIAG_COL": (True, True),
    "LOWER_DIAG_ROW": (False, True), "UPPER_DIAG_COL": (False, True),
}  # fmt: skip


@dataclass
class Entry:
    """A keyword's line, the text after the keyword, and for a section the lines of data."""

    line: Line
    value: str
    data: list[Line] = field(default_factory=list)

    @property
    def word(self) -> str:
        return self.value.split()[0].upper() if self.value else ""


def is_tsplib(text: Text) -> bool:
    """A table may have a column called Type, but no colon after it."""
    matches = [match for line in text.lines[:50] if (match := _KEYWORD.match(line.text))]
    known = [match for match in matches if match[1].upper() in (*_KEYS[1:2], *_KEYS[3:], *_SECTIONS)]
    return any(match[2] or "_" in match[1] for match in known)


def entries_of(text: Text) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    section = None
    for line in text:
        match = _KEYWORD.match(line.text)
        keyword = match[1].upper() if match else ""
        if keyword == "EOF":
            break
        if match and (keyword in _KEYS or keyword.endswith("_SECTION")):
            if keyword in entries and keyword != "COMMENT":
                raise text.error(line, f"{keyword} was already given on line {entries[keyword].line.number}.")
            entry = entries[keyword] = Entry(line, match[3])
            section = entry if keyword.endswith("_SECTION") else None
            if section and entry.value:
                section.data.append(Line(line.number, entry.value))
        elif match and (hint := suggestion(keyword, _KEYS + _SECTIONS)) and (entries or match[2]):
            raise text.error(line, f"{quoted(match[1])} is no TSPLIB keyword.{hint}")
        elif section:
            section.data.append(line)
        elif line.is_numeric:
            raise text.error(line, "numbers must follow a section keyword such as NODE_COORD_SECTION.")
    return entries


def read_tsplib(text: Text) -> TSP:
    entries = entries_of(text)

    def need(keyword: str) -> Entry:
        if keyword not in entries:
            raise text.error(None, f"{keyword} is missing.")
        return entries[keyword]

    if "TYPE" in entries and (kind := entries["TYPE"].word) not in ("TSP", "ATSP"):
        cause = "this is a tour, not an instance." if kind == "TOUR" else f"TYPE is {quoted(kind)}, not TSP or ATSP."
        raise text.error(entries["TYPE"].line, cause)
    for keyword, entry in entries.items():
        if keyword.endswith("_SECTION") and keyword not in _SECTIONS:
            cause = suggestion(keyword, _SECTIONS) if keyword != "FIXED_EDGES_SECTION" else ""
            raise text.error(
                entry.line, f"{keyword} is not supported, and ignoring it would change the problem.{cause}"
            )

    places = entries.get("NODE_COORD_SECTION")
    if places and places.data:
        entries.setdefault("DIMENSION", Entry(places.line, str(len(places.data))))
        if "EDGE_WEIGHT_TYPE" not in entries and "EDGE_WEIGHT_SECTION" not in entries:
            return _without_formula(text, need("DIMENSION"), places)
    size = text.count(need("DIMENSION").line, need("DIMENSION").value, "DIMENSION")
    formula = need("EDGE_WEIGHT_TYPE").word
    text.check_size(need("DIMENSION").line, size, needs_matrix=formula == "EXPLICIT")
    if formula == "EXPLICIT":
        matrix = _matrix(text, size, need("EDGE_WEIGHT_FORMAT"), need("EDGE_WEIGHT_SECTION"))
        drawing = entries.get("DISPLAY_DATA_SECTION") or entries.get("NODE_COORD_SECTION")
        width = 3 if drawing and drawing.data and len(drawing.data[0].words) == 4 else 2
        return TSP.from_matrix(matrix, coordinates=_points(text, size, width, drawing) if drawing else None)
    if formula not in TSPLIB_FORMULAS:
        known = ["EXPLICIT", *TSPLIB_FORMULAS]
        raise text.error(
            need("EDGE_WEIGHT_TYPE").line,
            f"EDGE_WEIGHT_TYPE must be one of {', '.join(known)}, not {quoted(formula)}.{suggestion(formula, known)}",
        )
    return TSP.from_points(_points(text, size, TSPLIB_FORMULAS[formula][1], need("NODE_COORD_SECTION")), formula)


def _without_formula(text: Text, dimension: Entry, places: Entry) -> TSP:
    width = 3 if len(places.data[0].words) == 4 else 2
    points = _points(text, text.count(dimension.line, dimension.value, "DIMENSION"), width, places)
    problem = TSP.from_points(points, f"EXACT_{width}D")
    problem.notes = [
        "The file has no EDGE_WEIGHT_TYPE, so distances are straight lines and not rounded. "
        f"For TSPLIB's rounding, add the line EDGE_WEIGHT_TYPE: EUC_{width}D."
    ]
    return problem


def _points(text: Text, size: int, width: int, section: Entry) -> np.ndarray:
    for line in section.data:
        if (found := len(line.words)) != width + 1:
            text.numbers([line])
            raise text.error(line, f"expected a city's number and {width} coordinates, but found {found} values.")
    rows = text.numbers(section.data).reshape(-1, width + 1)
    if len(rows) != size:
        line = section.data[min(size, len(rows) - 1)] if section.data else section.line
        raise text.error(line, f"DIMENSION is {size}, but {len(rows)} cities are listed.")
    lowest = 0 if rows[:, 0].min() == 0 else 1
    seen = set()
    for line, city in zip(section.data, rows[:, 0].tolist(), strict=True):
        if city in seen:
            raise text.error(line, f"city {city:g} is listed twice.")
        if not (city.is_integer() and lowest <= city < lowest + size):
            raise text.error(line, f"city {city:g} is not one of {lowest} to {lowest + size - 1}.")
        seen.add(city)
    return rows[np.argsort(rows[:, 0]), 1:]


def _matrix(text: Text, size: int, layout: Entry, section: Entry) -> np.ndarray:
    subject = f"a {layout.word} of DIMENSION {size}"
    if layout.word == "FULL_MATRIX":
        return text.exactly(size * size, section.data, section.line, subject).reshape(size, size)
    if layout.word not in _TRIANGLES:
        known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        raise text.error(layout.line, f"EDGE_WEIGHT_FORMAT must be one of {known}, not {quoted(layout.word)}.")
    upper, diagonal = _TRIANGLES[layout.word]
    values = text.exactly(size * (size + (1 if diagonal else -1)) // 2, section.data, section.line, subject)
    lower_part = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    matrix = np.zeros((size, size))
    matrix[lower_part.T if upper else lower_part] = values
    return matrix + matrix.T


def write_tsplib(problem: TSP, comment: str) -> str:
    """For problems with coordinates and one of TSPLIB's formulas."""
    assert problem.coordinates is not None
    header = {"NAME": problem.name, "TYPE": "TSP", "COMMENT": comment, "DIMENSION": problem.size}
    header["EDGE_WEIGHT_TYPE"] = problem.formula
    rows = np.column_stack([np.arange(1, problem.size + 1), problem.coordinates + 0.0])
    keywords = "".join(f"{key}: {value}\n" for key, value in header.items())
    return f"{keywords}NODE_COORD_SECTION\n{rows_as_text(rows)}EOF\n"
