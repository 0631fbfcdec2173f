import itertools
import random

import numpy as np
import pytest

import faco
from faco.formats.instances import read_instance
from faco.formats.solutions import read_solution
from faco.formats.text import Text

SQUARE = "NAME: café\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
SQUARE += "1 0 0\n2 0 2.5\n3 6 2.5\n4 6 0\nEOF\n"
QAP = "3\n\n0 1 2\n3 0 4\n5 6 0\n\n0 7 8\n9 0 1\n2 3 5\n"
LOP = "3\n9 1 -2\n3 9 4\n5 6 9\n"
FSP = "3 2\n4 5 6\n7 0 9\n"
TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD += "3 2 1 0 0\nprocessing times :\n4 5 6\n7 0 9\n"
#: The objective of 1, 2, 3, …, worked out by hand.
SAMPLES = {SQUARE: ("tsp", 3 + 6 + 3 + 6), QAP: ("qap", 7 + 16 + 27 + 4 + 10 + 18), LOP: ("lop", 3), FSP: ("fsp", 24)}


def read(content, name="f", **hints):
    return read_instance(content.encode() if isinstance(content, str) else content, name, **hints)


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "empty lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "lower case": str.lower,
    "title": lambda text: "Week 3, table 2\n" + text,
    "no last line feed": str.rstrip,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", SAMPLES, ids=[key for key, _ in SAMPLES.values()])
def test_however_it_was_saved(sample, saving):
    problem = read(SAVINGS[saving](sample))
    assert (problem.key, problem.objective(np.arange(problem.size))) == SAMPLES[sample]


@pytest.mark.parametrize("triangle", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
def test_each_matrix_format(triangle, diagonal, order):
    matrix = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    cells = [cell if order == "ROW" else cell[::-1] for cell in itertools.product(range(4), repeat=2)]
    kept = [(i, j) for i, j in cells if (i == j and diagonal) or (i < j if triangle == "UPPER" else i > j)]
    head = f"DIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {triangle}{diagonal}_{order}\n"
    problem = read(f"{head}EDGE_WEIGHT_SECTION\n" + " ".join(str(matrix[cell]) for cell in kept))
    assert np.array_equal(problem.distances(), matrix)


@pytest.mark.parametrize(
    ("formula", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3), ("EUC_3D", "2 3 6", 7), ("MAN_2D", "1.2 -2.3", 4), ("MAN_3D", "1 2 -3", 6),
        ("MAX_2D", "1 -4.5", 5), ("MAX_3D", "1 2 9", 9), ("CEIL_2D", "1 1", 2), ("ATT", "10 0", 4),
        ("GEO", "0 -1.30", 167), ("XRAY1", "350 3 4", 1000), ("XRAY2", "1 3 1", 200),
    ],
)  # fmt: skip
def test_each_distance_formula(formula, point, distance):
    origin = " ".join("0" for _ in point.split())
    problem = read(f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {formula}\nNODE_COORD_SECTION\n1 {origin}\n2 {point}")
    assert problem.distances()[0, 1] == distance


def test_cities_are_placed_by_their_numbers():
    assert read(SQUARE.replace("1 0 0\n2 0 2.5", "2 0 2.5\n001 0 0e0")).coordinates[1].tolist() == [0, 2.5]


@pytest.mark.parametrize(
    "layout",
    [
        FSP,
        TAILLARD,
        "3 2 1 0 0\n4 5 6 7 0 9",
        "3 2\n4 7\n5 0\n6 9",
        "3 2\n0 4 1 7\n0 5 1 0\n0 6 1 9",
        "3 2\n1 4 2 7 1 5 2 0 1 6 2 9",
    ],
)
def test_each_flow_shop_layout(layout):
    assert read(layout).times.tolist() == [[4, 7], [5, 0], [6, 9]]


@pytest.mark.parametrize(
    "layout", [QAP.replace("3\n", "3 3\n", 1), QAP.replace("3\n", "3 -9 82\n", 1), " ".join(QAP.split())]
)
def test_each_qap_header(layout):
    assert read(layout).objective([0, 1, 2]) == 82


@pytest.mark.parametrize("first_row", ["0 1 5 2", "0 2 1 2"])
def test_what_the_content_cannot_tell_is_asked(first_row):
    either = f"2 4\n{first_row}\n4 3 2 1\n"
    with pytest.raises(faco.FacoError, match=r"line 1: this could be qap or fsp.*Say which with --problem"):
        read(either)
    assert [read(either, kind="fsp").key, read(either, "f.dat").key, read(either, likely_kind="fsp").key] == [
        "fsp",
        "qap",
        "fsp",
    ]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("", "f", "f is empty"),
        (b"\x1f\x8b\x08", "f", "gzip file that is damaged or cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0", "f", "not a text file"),
        ("hello", "f", "line 1: this is no TSPLIB, QAPLIB, LOLIB or flow-shop file"),
        (SQUARE.replace("6 2.5", "6 x"), "f", "line 8: expected a finite number but found 'x'"),
        (SQUARE.replace("6 2.5", "nan 2"), "f", "line 8: .* 'nan'"),
        (SQUARE.replace("6 2.5", "6 1e999"), "f", "line 8: .* '1e999'"),
        (SQUARE.replace("6 2.5", "6 2,5"), "f", "line 8: .* a point for decimals"),
        (SQUARE.replace("3 6 2.5", "3 6"), "f", "line 8: expected a city's number and 2 coordinates"),
        (SQUARE.replace("3 6", "2 6"), "f", "line 8: city 2 is listed twice"),
        (SQUARE.replace("3 6", "7 6"), "f", "line 8: city 7 is not one of 1 to 4"),
        (SQUARE.replace(": 4", ": 1000000000"), "f", "line 3: 1,000,000,000 items are more than the limit"),
        (SQUARE.replace(": 4", ": 1000"), "f", "line 9: DIMENSION is 1000, but 4 cities"),
        (SQUARE.replace(": 4", ": four"), "f", "line 3: DIMENSION must be a whole number"),
        (SQUARE.replace("DIMENSION", "DIMENSON"), "f", "line 3: .*Did you mean DIMENSION"),
        (SQUARE.replace("EUC_2D", "SPECIAL"), "f", "line 4: EDGE_WEIGHT_TYPE must be one of"),
        (SQUARE.replace(": TSP", ": CVRP"), "f", "line 2: TYPE is 'CVRP'"),
        (SQUARE.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "f", "line 10: FIXED_EDGES_SECTION is not supported"),
        (QAP[:-3], "f.dat", "line 9: expected 18 numbers for a QAP of size 3, but they end after 17"),
        (QAP + "1\n2", "f.dat", "line 10: .* they go on to 20"),
        (QAP[:-3], "f", "line 9: the file ends after 17 numbers.*qap needs 18; lop needs 9"),
        (LOP, "f.dat", "a QAP needs two matrices"),
        (LOP.replace("3\n9", "2.5\n9"), "f", "line 1: The size must be a whole number"),
        (LOP.replace("-2", "1e50"), "f", r"f: The table holds 1e\+50 in row 1, column 3"),
        (FSP.replace("7", "-7"), "f", "line 3: the time -7 is negative"),
        ("2 2\n0 4 1 7\n1 5 0 3", "f", "line 3: job 2 does not visit the machines in order"),
        (TAILLARD * 2, "f", "holds 2 instances. Pick one, from f#1 to f#2"),
    ],
)
def test_a_bad_file_is_refused_with_line_and_cause(content, name, message):
    with pytest.raises(faco.FacoError, match=message):
        read(content, name)


def test_without_a_dimension_the_cities_are_counted():
    assert read(SQUARE.replace("DIMENSION: 4\n", "")).coordinates.tolist() == read(SQUARE).coordinates.tolist()


TOURS = [
    "TYPE: TOUR\nTOUR_SECTION\n1 3\n2 4 -1\nEOF", "1 3 2 4", "0\n2\n1\n3", "4 26\n1,3,\n2,4", "4\n1 3 2 4", "1 3 2 4 1",
    "[1, 3, 2, 4]", '{"solution": [1, 3, 2, 4]}', "Individuo: 0 2 1 3\nCosto: 26\n****",
    "cost   26\nsolution   1 3 2 4",
]  # fmt: skip


@pytest.mark.parametrize("content", TOURS)
def test_each_solution_layout(content):
    solution = read_solution(Text.of(content.encode(), "s"), read(SQUARE))
    assert (solution.solution.tolist(), solution.cost, solution.warning) == ([0, 2, 1, 3], 26, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 3", "has 3 items, but the instance has 4"),
        ("1 2\n2 4", "line 2: item 2 appears twice"),
        ("1 2 3 9", "item 9 is not one of 1 to 4"),
    ],
)
def test_a_bad_solution_is_refused(content, message):
    with pytest.raises(faco.FacoError, match=message):
        read_solution(Text.of(content.encode(), "s"), read(SQUARE))


@pytest.mark.parametrize("original", [*SAMPLES, TAILLARD, *TOURS], ids=range(5 + len(TOURS)))
def test_damaged_files_raise_only_our_own_error(original):
    chance, square, refused = random.Random(1), read(SQUARE), 0
    scraps = ["", "\n", " ", "-1", "0", "1e30", "9999999999", ".", ",", ":", "x", "EOF", "é"]
    for _ in range(600):
        text = original
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(text) + 1)
            text = text[:start] + chance.choice(scraps) + text[start + chance.choice([0, 1, 3, 30]) :]
        try:
            read_solution(Text.of(text.encode(), "s"), square) if original in TOURS else read(text)
        except faco.FacoError:
            refused += 1
    assert refused > 100
