"""Random problems, written in every layout, separator and header style. Nothing here comes from faco's readers."""

import csv
import gzip
import io
import itertools
import json
from dataclasses import dataclass, field

import numpy as np

TOWNS = [
    "Alder",
    "Birch",
    "Cedar",
    "Dogwood",
    "Elm",
    "Fir",
    "Ginkgo",
    "Hazel",
    "Ivy",
    "Juniper",
    "Kauri",
    "Larch",
    "Maple",
    "Nutmeg",
]
ID_HEADINGS = ["id", "No.", "Nr", "", "编号", "Lp", "Kode"]


@dataclass
class Case:
    """`truth` is the distances, the times, the ordering's table, or the QAP's two matrices."""

    layout: str
    kind: str
    truth: np.ndarray
    header: list | None
    rows: list
    #: The flags that say all that there is to say.
    flags: dict = field(default_factory=dict)
    sizes: list | None = None


def numbers(rng, *shape, low=1):
    whole = rng.integers(low, rng.choice([10, 100, 5000]), shape)
    return whole + (rng.integers(0, 100, shape) / 100 if rng.random() < 0.4 else 0)


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def labels(rng, size):
    return pick(
        rng, TOWNS[:size], [f"New {town}" for town in TOWNS[:size]], list(range(size)), list(range(1, size + 1)),
        np.cumsum(rng.integers(1, 4, size)).tolist(), [f"P{number}" for number in range(size)],
    )  # fmt: skip


def with_side_column(rng, header, rows, roles):
    """Perhaps with names or ids in front. Also returns `columns` for it."""
    if rng.random() < 0.7:
        names = labels(rng, len(rows))
        heading = pick(rng, *ID_HEADINGS) if isinstance(names[0], int) else pick(rng, "name", "", "Ort", "Wer")
        header, rows = header and [heading, *header], [[name, *row] for name, row in zip(names, rows, strict=True)]
        roles = ["name", *roles]
    return header, rows, ",".join(f"{role}={number}" for number, role in enumerate(roles, 1))


def straight(points):
    return np.linalg.norm(points[:, None] - points, axis=2)


def on_earth(degrees):
    latitude, longitude = np.radians(degrees).T
    cosine = np.outer(np.sin(latitude), np.sin(latitude))
    cosine += np.outer(np.cos(latitude), np.cos(latitude)) * np.cos(longitude[:, None] - longitude)
    return 6371.0088 * np.arccos(np.clip(cosine, -1, 1)) * (1 - np.eye(len(degrees)))


def points(rng, size):
    width = pick(rng, 2, 2, 3)
    places = numbers(rng, size, width, low=pick(rng, 0, -9))
    header = pick(rng, None, "XYZ", ["x_coord", "y_coord", "z_coord"], [0, 1, 2], ["Ost", "Nord", "Hoch"])
    header, rows, columns = with_side_column(rng, header and list(header[:width]), places.tolist(), "xyz"[:width])
    return Case("points", "tsp", straight(places), header, rows, {"columns": columns}, [size])


def degrees(rng, size):
    places = (rng.uniform((-60, -170), (60, 170), (size, 2)) * pick(rng, 1, 0.1)).round(4)
    order = pick(rng, [0, 1], [1, 0])
    header = pick(rng, None, ["lat", "lon"], ["Breite", "Länge"], ["纬度", "经度"], ["Широта", "Долгота"])
    roles = [("latitude", "longitude")[axis] for axis in order]
    header, rows, columns = with_side_column(
        rng, header and [header[a] for a in order], places[:, order].tolist(), roles
    )
    return Case("degrees", "tsp", on_earth(places), header, rows, {"columns": columns}, [size])


def in_one_cell(rng, size):
    places = rng.uniform((-60, -170), (60, 170), (size, 2)).round(4)
    heading, form = pick(rng, ("Where", "{}, {}"), ("LatLng", "({},{})"), ("geometry", "POINT ({1} {0})"))
    rows = [[town, form.format(*place)] for town, place in zip(TOWNS, places.tolist(), strict=False)]
    return Case("degrees", "tsp", on_earth(places), ["name", heading], rows)


def across(rng, size):
    places = numbers(rng, 2 * size, 2)
    if rng.random() < 0.5:
        return Case("point-pairs", "tsp", straight(places), None, places.reshape(-1, 4).tolist(), sizes=[2 * size])
    names = pick(rng, [[], []], [["x"], ["y"]])
    rows = [name + row for name, row in zip(names, places.T.tolist(), strict=True)]
    return Case("point-rows", "tsp", straight(places), None, rows)


def roads(rng, size, is_symmetric, has_gaps):
    matrix = numbers(rng, size, size).astype(float)
    if has_gaps:
        is_on_a_ring = np.roll(np.eye(size, dtype=bool), 1, axis=1)
        matrix[(rng.random((size, size)) < 0.3) & ~(is_on_a_ring | is_on_a_ring.T)] = np.inf
    np.fill_diagonal(matrix, 0)
    return np.triu(matrix) + np.triu(matrix).T if is_symmetric else matrix


def named_square(rng, rows):
    names = labels(rng, len(rows))
    named = [[name, *row] for name, row in zip(names, rows, strict=True)]
    return pick(rng, (None, rows), (["", *names], named), (["From", *names], named), (names, rows), (None, named))


def matrix(rng, size):
    is_symmetric, mark = rng.random() < 0.7, pick(rng, None, None, "-", "inf", "null", -1, 0, 99999, "x")
    truth = roads(rng, size, is_symmetric, mark is not None)
    rows = [[mark if cell == np.inf else cell for cell in row] for row in truth.tolist()]
    if is_symmetric and mark is None and rng.random() < 0.4:
        rows = [row[: index + 1] for index, row in enumerate(rows)]
    flags = {} if mark is None else {"no_road": str(mark)}
    return Case("matrix", "tsp", truth, *named_square(rng, rows), flags, [size])


def ordering(rng, size):
    truth = roads(rng, size, False, False)
    return Case("matrix", "lop", truth, *named_square(rng, truth.tolist()), sizes=[size])


def edges(rng, size):
    is_symmetric = rng.random() < 0.6
    truth, names = roads(rng, size, is_symmetric, rng.random() < 0.5), labels(rng, size)
    pairs = itertools.combinations if is_symmetric and rng.random() < 0.7 else itertools.permutations
    # In this order, the places first appear as they are numbered.
    ends = sorted(((i, j) for i, j in pairs(range(size), 2) if truth[i, j] < np.inf), key=lambda e: (max(e), e))
    header = pick(
        rng, None, ["from", "to", "km"], ["City1", "City2", "Distance"], ["u", "v", "w"], ["起点", "终点", "距离"]
    )
    rows = [[names[i], names[j], truth[i, j]] for i, j in ends]
    flags = {"columns": "from=1,to=2,value=3"}
    return Case("edges" if is_symmetric else "arcs", "tsp", truth, header, rows, flags, [size, len(rows)])


def jobs(rng, size):
    times = numbers(rng, size, width := rng.integers(2, 7))
    form = pick(rng, None, "M{}", "Machine {}", "Máquina {}", "机器{}", "op{}", "{}")
    header = form and [form.format(number) for number in range(1, width + 1)]
    header = pick(rng, header, header, header, ["cut", "sew", "dye", "dry", "fold", "pack"][:width])
    rows, roles = times.tolist(), ["machine"] * width
    if rng.random() < 0.4:
        due = (times.sum(axis=1) + rng.integers(0, 50, size)).round(2).tolist()
        header = header and [*header, pick(rng, "Due date", "Termin", "Total", "Határidő")]
        rows, roles = [[*row, date] for row, date in zip(rows, due, strict=True)], [*roles, "skip"]
    header, rows, columns = with_side_column(rng, header, rows, roles)
    return Case("jobs", "fsp", times, header, rows, {"columns": columns}, [size, width])


def machines(rng, size):
    times = numbers(rng, size, width := rng.integers(2, 7))
    header = pick(rng, None, [f"J{job}" for job in range(1, size + 1)])
    if rng.random() < 0.5:
        return Case("machines", "fsp", times, header, times.T.tolist(), sizes=[size, width])
    rows = [[f"M{number}", *row] for number, row in enumerate(times.T.tolist(), 1)]
    return Case("machines", "fsp", times, header and ["", *header], rows)


def operations(rng, size):
    times = numbers(rng, size, rng.integers(2, 5))
    rows = [[job + 1, machine + 1, times[job, machine].item()] for job, machine in np.ndindex(times.shape)]
    return Case("operations", "fsp", times, pick(rng, None, ["job", "machine", "time"]), rows)


def two_matrices(rng, size):
    first, second = roads(rng, size, True, False), roads(rng, size, rng.random() < 0.5, False)
    stacked = [*first.tolist(), *pick(rng, [], [[]], [["Flows"]]), *second.tolist()]
    rows = pick(rng, stacked, stacked, np.hstack([first, second]).tolist())
    return Case("two-matrices", "qap", np.array([first, second]), None, rows, sizes=[size])


def matches(rng, size):
    truth, rows, is_joined = np.zeros((size, size)), [], rng.random() < 0.3
    for home, away in sorted(itertools.permutations(range(size), 2), key=lambda pair: (max(pair), pair)):
        goals = rng.integers(0, 5, 2).tolist()
        truth[home, away] += goals[0]
        truth[away, home] += goals[1]
        rows.append([TOWNS[home], TOWNS[away], *(["{}-{}".format(*goals)] if is_joined else goals)])
    scores = ["Score"] if is_joined else ["HG", "AG"]
    return Case("matches", "lop", truth, pick(rng, None, ["Home", "Away", *scores], ["a", "b", *scores]), rows)


LAYOUTS = [
    points,
    degrees,
    in_one_cell,
    across,
    matrix,
    ordering,
    edges,
    jobs,
    machines,
    operations,
    two_matrices,
    matches,
]


def saved(rng, case):
    """The file's name and content, and the numbers of its first and last line of data."""
    separator = pick(rng, ",", ",", ";", "\t", " ", "|")
    sign = "," if separator in ";\t" and rng.random() < 0.5 else "."
    above = pick(rng, [], [], [["Our data"]], [["Week 3, table 2"], []])
    above = above + [case.sizes] * (case.sizes is not None and rng.random() < 0.3)
    above = above + [case.header] * (case.header is not None)
    below = pick(rng, [], [], [], [["EOF"]], [[], ["Source: our own"]])
    if case.layout in ("jobs", "points") and case.header and isinstance(case.rows[0][0], str):
        if isinstance(case.header[1], str) and rng.random() < 0.3:
            above = [*above, ["unit", *["min"] * (len(case.header) - 1)]]
        if rng.random() < 0.3:
            below = [["Total", *np.sum([row[1:] for row in case.rows], axis=0).round(2).tolist()], *below]
    text = io.StringIO()
    for row in [*above, *case.rows, *below]:
        cells = [f"{cell:.10g}".replace(".", sign) if isinstance(cell, float) else str(cell) for cell in row]
        if separator == " ":
            cells = [cell.replace("New ", "New_") for cell in cells] if case.layout in ("edges", "arcs") else cells
            text.write(" ".join(f'"{cell}"' if "(" in cell or "," in cell[1:] else cell for cell in cells) + "\n")
        else:
            csv.writer(text, delimiter=separator, lineterminator="\n").writerow(cells)
    content = text.getvalue().encode(pick(rng, "utf-8", "utf-8", "utf-8-sig", "utf-16"))
    name, rows = pick(rng, "t.csv", "t.txt", "t"), f"{len(above) + 1}-{len(above) + len(case.rows)}"
    if rng.random() < 0.1 and not (case.header and all(isinstance(heading, int) for heading in case.header)):
        name, content = "t.json", json.dumps([*[case.header] * (case.header is not None), *case.rows]).encode()
        rows = f"{1 + (case.header is not None)}-{len(case.rows) + 1}"
    return (f"{name}.gz", gzip.compress(content), rows) if rng.random() < 0.1 else (name, content, rows)
