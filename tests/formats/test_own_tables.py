"""People's own tables, however they were saved."""

import csv
import io
import random
import re

import numpy as np
import openpyxl
import pytest

import faco
from faco.configuration.read_options import ReadOptions
from faco.formats.instances import members_of, read_instance
from faco.formats.sources import open_source
from faco.formats.stored_instance import arrays_of

INF = np.inf
NAMES = ["Zürich", "New York", "=Nice, FR", "Åre"]
POINTS = [[1.5, -2], [3, 4.25], [0.125, 7], [10, 0.5]]
ROADS = [[0, 2.5, 7, 4], [2.5, 0, 3, 9], [7, 3, 0, 1.25], [4, 9, 1.25, 0]]
FLOWS = [[0, 1, 5, 2], [3.5, 0, 0, 8], [2, 6, 0, 1], [0, 4, 7, 0]]
TIMES = [[5, 2.5, 7], [1, 8, 3], [4, 4, 0], [6, 1, 9]]


def named(rows, *header):
    return [list(header), *([name, *row] for name, row in zip(NAMES, rows, strict=True))]


# ruff: noqa: E501
#: Rows, the hint that they need, the problem's key, its arrays, and its names.
TABLES = {
    "points": (named(POINTS, "Name", "X", "Y"), None, "tsp", [POINTS], NAMES),
    "points, other columns": (
        [["id", "y (m)", "Type", "x_coord", "City", "people"], *([i, y, "a", x, NAMES[i], 9] for i, (x, y) in enumerate(POINTS))],
        None, "tsp", [POINTS], NAMES,
    ),
    "points, no header": (named(POINTS)[1:], None, "tsp", [POINTS], NAMES),
    "bare points": (POINTS, None, "tsp", [POINTS], None),
    "numbered points": ([[i, *point] for i, point in enumerate(POINTS, 1)], None, "tsp", [POINTS], list("1234")),
    "on earth": (named(np.fliplr(POINTS).tolist(), "place", "Longitude", "Lat"), None, "tsp", [POINTS], NAMES),
    "distances": (named(ROADS, "", *NAMES), None, "tsp", [ROADS], NAMES),
    "bare distances": (ROADS, None, "tsp", [ROADS], None),
    "distances under a header": ([NAMES, *ROADS], None, "tsp", [ROADS], NAMES),
    "distances by numbers": ([["", 1, 2, 3, 4], *([i, *row] for i, row in enumerate(ROADS, 1))], None, "tsp", [ROADS], list("1234")),
    "columns in another order": (named(np.fliplr(ROADS).tolist(), "from", *NAMES[::-1]), None, "tsp", [ROADS], NAMES),
    "lower triangle": (named([row[: i + 1] for i, row in enumerate(ROADS)], "", *NAMES), None, "tsp", [ROADS], NAMES),
    "no diagonal": (named([row[:i] for i, row in enumerate(ROADS)], "", *NAMES), None, "tsp", [ROADS], NAMES),
    "upper triangle": ([[""] * (i + 1) + row[i + 1 :] for i, row in enumerate(ROADS)], None, "tsp", [ROADS], None),
    "ragged triangle": ([row[i:] for i, row in enumerate(ROADS)], None, "tsp", [ROADS], None),
    "road atlas": ([["", *NAMES[:3]], *([NAMES[i], *ROADS[i][:i]] for i in (1, 2, 3))], None, "tsp", [ROADS], NAMES),
    "missing roads": (
        named([["-", 2, "", 4], [2, "", 3, "inf"], ["inf", 3, 0, 1], [5, "", 1, 0]], "", *NAMES), None, "tsp",
        [[[0, 2, INF, 4], [2, 0, 3, INF], [INF, 3, 0, 1], [5, INF, 1, 0]]], NAMES,
    ),
    "one-way distances": (named(FLOWS, "", *NAMES), "tsp", "tsp", [FLOWS], NAMES),
    "ordering": (named(FLOWS, "", *NAMES), "lop", "lop", [FLOWS], NAMES),
    "shop": (named(TIMES, "Job", "cut", "sew", "pack"), None, "fsp", [TIMES], NAMES),
    "shop, names last": ([["M3", "M2", "M1", "Job", "status"], *([*row[::-1], NAMES[i], "done"] for i, row in enumerate(TIMES))], None, "fsp", [TIMES], NAMES),
    "bare shop": (TIMES, None, "fsp", [TIMES], None),
    "shop by machine": (
        [["", *NAMES], *([f"M{i}", *row] for i, row in enumerate(np.transpose(TIMES).tolist()))], None, "fsp", [TIMES], NAMES,
    ),
    "two machines": (named(np.abs(POINTS).tolist(), "", "M1", "M2"), None, "fsp", [np.abs(POINTS)], NAMES),
    "assignment": ([*ROADS, [], *FLOWS], None, "qap", [ROADS, FLOWS], None),
    "named assignment": (
        [["Distances"], *named(ROADS, "", *NAMES), [], ["Flows"], *named(FLOWS, "", *NAMES)], None, "qap", [ROADS, FLOWS], NAMES,
    ),
}  # fmt: skip


def as_text(rows, separator=",", decimal=".", **dialect):
    text = io.StringIO()
    cells = ([f"{c:g}".replace(".", decimal) if isinstance(c, int | float) else c for c in row] for row in rows)
    csv.writer(text, delimiter=separator, **dialect).writerows(cells)
    return text.getvalue()


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in {"Notes": [["Made in 2024"]], **sheets}.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 3):
            for column, cell in enumerate(row, 2):
                sheet.cell(number, column, None if cell == "" else cell).data_type = (
                    "s" if isinstance(cell, str) else "n"
                )
    book.save(content := io.BytesIO())
    return content.getvalue()


SAVINGS = {
    "plain": lambda rows: as_text(rows).encode(),
    "marked, all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode("utf-8-sig"),
    "unicode text": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "european": lambda rows: as_text(rows, ";", ",").encode("cp1252"),
    "pasted in europe": lambda rows: as_text(rows, "\t", ",").encode(),
    "declared": lambda rows: b"sep=|\n" + as_text(rows, "|").encode(),
    "title and gaps": lambda rows: as_text(
        [["My data, 2024"], [], *(r for row in rows for r in (row, ["", ""]))]
    ).encode(),
    "margins": lambda rows: as_text([["", *row, "", ""] for row in rows], lineterminator="\r").encode(),
    "workbook": lambda rows: as_workbook(Data=rows),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("name", ["mine.csv", "pasted"])
def test_the_same_table_gives_the_same_problem(table, saving, name):
    rows, kind, key, arrays, names = TABLES[table]
    problem = read_instance(SAVINGS[saving](rows), name, kind)
    assert (problem.key, problem.labels, problem.name) == (key, names, name.removesuffix(".csv"))
    np.testing.assert_equal(list(arrays_of(problem).values()), list(map(np.array, arrays)))
    assert getattr(problem, "formula", None) in (
        ["GREAT_CIRCLE"] if table == "on earth" else ["EXACT_2D", "EXPLICIT", None]
    )


@pytest.mark.parametrize(
    "text",
    ["1.5 -2\n3 4.25\n0.125 7", "1,5 -2\n3 4,25\n0,125 7", "name x y\nNew York 1.5 -2\nb 3 4.25\nc .125 7e0",
     "x y\na 1.5 -2\nb 3 4.25\nc 0.125 7", "# note\n#,X,Y\n1,1.5,−2\n2, 3 ,4.25\n3,0.125,7", "(1.5, -2)\n(3, 4.25)\n(0.125, 7)"],
)  # fmt: skip
def test_typed_points(text):
    assert read_instance(text.encode(), "pasted").coordinates.tolist() == POINTS[:3]


@pytest.mark.parametrize(
    "text", ['x,y\n"1,234.5",2\n3,4', "x;y\n1.234,5;2\n3;4", "x;y\n1 234,5;2\n3;4", "x\ty\n1'234.5\t2\n3\t4"]
)
def test_thousands(text):
    assert read_instance(text.encode(), "t.csv").coordinates.tolist() == [[1234.5, 2], [3, 4]]


def places(*names):
    return "name,x,y\n" + "".join(f"{name},{index},{index**2}\n" for index, name in enumerate(names))


@pytest.mark.parametrize(
    ("name", "code_page"),
    [("Москва", "cp1251"), ("Αθήνα", "cp1253"), ("Wrocław", "cp1250"), ("東京", "cp932"), ("北京", "gbk"), ("서울", "cp949")],
)  # fmt: skip
def test_one_name_in_another_code_page_gets_a_note_whose_flag_settles_it(name, code_page):
    content = places("Oslo", name, "Rome").encode(code_page)
    guessed = read_instance(content, "t.csv")
    assert re.search(f"read as .*{guessed.labels[1]}.*--encoding", guessed.notes[0])
    assert read_instance(content, "t.csv", options=ReadOptions(encoding=code_page)).labels == ["Oslo", name, "Rome"]


def test_western_names_and_foreign_notes_do_not_look_garbled():
    names = ["Conceição", "Þórshöfn", "Hämeenlinna", "Äänekoski", "«Éé»", "Tank 5 m³", "¿Dónde?", "£5 shop", "L’Haÿ"]
    assert read_instance(places(*names).encode("cp1252"), "t.csv").labels == names
    assert read_instance(("Города\n" + places("a", "b", "c")).encode("cp1251"), "t.csv").labels == ["a", "b", "c"]
    assert read_instance(places("Ìîñêâà", "b", "c").encode(), "t.csv").labels == ["Ìîñêâà", "b", "c"]


def test_names_survive_a_stray_byte_and_either_way_of_writing_accents():
    table = ",Ko\u0308ln,Zürich,Ulm\nKöln,0,1,2\nZürich,1,0,3\nUlm,2,3,0\n# ".encode() + b"\xff"
    assert read_instance(table, "t.csv").labels == ["Köln", "Zürich", "Ulm"]


def test_sheets():
    pair = as_workbook(Distances=named(ROADS, "", *NAMES), Flows=named(FLOWS, "", *NAMES))
    assert (members_of(open_source(pair, "a.xlsx")), read_instance(pair, "a.xlsx").b.tolist()) == ([], FLOWS)
    several = as_workbook(Map=named(POINTS, "name", "x", "y"), Shop=TIMES)
    assert members_of(open_source(several, "a.xlsx")) == ["Map", "Shop"]
    assert read_instance(several, "a.xlsx", member="shop").times.tolist() == TIMES
    with pytest.raises(faco.FacoError, match=r"Pick one, as in a\.xlsx#Map"):
        read_instance(several, "a.xlsx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x,y\na,1,2\nb,n/a,4", "line 3: expected a number in column 2, but found 'n/a'"),
        ("name,x,y\na,1,2\nb,3,", "line 3: expected a number in column 3, but found an empty cell"),
        ("lat,lon\n10,2\n120,4", "line 3: expected a latitude in degrees"),
        ("name,x,w\na,1,2\nb,3,4", "could be tsp or fsp. Say which with --problem"),
        ("x\ty\n1,234\t2\n3\t4", "line 2: '1,234' could have a decimal comma or a thousands separator"),
        ("x;y\n1,5;2,5\n3.25;4", "line 3: expected a number in column 1"),
        ("1,2\n3,4\n5,6,7\n8,9", "line 3: '7' is one number more"),
        (as_text(FLOWS), "could be tsp, lop or fsp. Say which with --problem"),
        (as_text(ROADS[:3]), "3 rows and 4 columns of numbers, so it is no square matrix"),
        (",a,b,a\na,0,1,2\nb,1,0,3\na,2,3,0", "the name 'a' is used twice"),
        ("job,m1,m2\na,1,2\nb,-3,4", "line 3: expected a time of 0 or more"),
        ("name,old,new\na,1,2\nb,3,4\nc,5,6", "no heading says .* x and y, say --layout points"),
        ("x,y\n", "holds no numbers"),
    ],
)
def test_a_bad_or_ambiguous_table_is_refused_with_its_cause(text, message):
    with pytest.raises(faco.FacoError, match=rf"^t\.csv.*{message}"):
        read_instance(text.encode(), "t.csv")


def test_a_first_row_that_fits_as_sizes_is_taken_for_them_unless_told_otherwise():
    text = b"3 2\n1 5\n2 6\n4 4"
    assert [read_instance(text, *hints).size for hints in (["f"], ["f", "tsp"], ["f.tsv"])] == [3, 4, 4]


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.lengthy
def test_damaged_tables_raise_only_our_own_error(table):
    chance, rows, read = random.Random(2), TABLES[table][0], 0
    scraps = [b"", b"\n", b",", b";", b'"', b"inf", b"x", b"-1", b"1e99", b"\t", b" ", b"0", b"Job", b"\xff", b"Total"]
    for attempt in range(200):
        content = SAVINGS["workbook" if attempt < 5 else chance.choice(list(SAVINGS)[:-1])](rows)
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(content) + 1)
            content = content[:start] + chance.choice(scraps) + content[start + chance.choice([0, 1, 3, 30]) :]
        hints = [chance.choice([None, None, "tsp", "qap", "fsp", "lop"]) for _ in range(2)]
        try:
            problem = read_instance(content, chance.choice(["t.csv", "t"]), hints[0], None, hints[1])
        except faco.FacoError:
            continue
        read += 1
        assert np.isfinite(problem.objective(np.arange(problem.size)))
        assert problem.labels is None or len(problem.labels) == problem.size
    assert 0 < read < 200
