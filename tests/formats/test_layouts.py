"""Each kind of table that people write, and that what the user says about it is obeyed."""

import re

import numpy as np
import pytest

import faco
from faco.configuration.read_options import ReadOptions
from faco.formats.instances import read_instance
from faco.formats.stored_instance import arrays_of

INF = np.inf
POINTS = [[1.5, -2], [3, 4.25], [0.125, 7], [10, 0.5]]
TIMES = [[5, 9, 8], [9, 3, 10], [7, 4, 5], [4, 8, 8]]
RING = [[0, 2, INF, 5], [2, 0, 3, INF], [INF, 3, 0, 4], [5, INF, 4, 0]]
ONE_WAY = [[0, 2, 7], [3, 0, 4], [9, 5, 0]]


def read(text, kind=None, name="mine.txt", **options):
    return read_instance(text.replace("/", "\n").encode(), name, kind, options=ReadOptions(**options))


# ruff: noqa: E501
#: The text with / for a new line, what the user says, the problem, its numbers, and a pattern for its notes.
CASES = {
    "a size before named points": ("4/a 1.5 -2/b 3 4.25/c 0.125 7/d 10 0.5", {}, "tsp", POINTS, ".*"),
    "a size before names and a matrix": ("3/Ulm/Rom/Graz/0 2 7/2 0 4/7 4 0", {}, "tsp", [[0, 2, 7], [2, 0, 4], [7, 4, 0]], ""),
    "a size before a one-way matrix": ("3/0 2 7/3 0 4/9 5 0", {}, "lop", ONE_WAY, ".*say --problem tsp.*"),
    "the same, as told": ("3/0 2 7/3 0 4/9 5 0", {"kind": "tsp"}, "tsp", ONE_WAY, ""),
    "some roads": ("from,to,km/a,b,2/b,c,3/c,d,4/d,a,5", {}, "tsp", RING, ".*both ways.*--layout arcs.*"),
    "one-way roads": ("from,to,km/a,b,2/b,c,3/c,a,4", {"layout": "arcs"}, "tsp", [[0, 2, INF], [INF, 0, 3], [4, INF, 0]], ""),
    "all roads both ways": ("von;nach;km/a;b;2/a;c;7/b;a;3/b;c;4/c;a;9/c;b;5", {}, "tsp", ONE_WAY, ""),
    "pandas' index and header": (",0,1/0,1.5,-2/1,3,4.25/2,0.125,7/3,10,0.5", {}, "tsp", POINTS, ".*"),
    "ids with gaps": ("3 1.5 -2/7 3 4.25/8 0.125 7/12 10 0.5", {}, "tsp", POINTS, ".+"),
    "headings that say nothing": ("name,u,v,w/a,5,9,8/b,9,3,10/c,7,4,5/d,4,8,8", {}, "fsp", TIMES, "No heading says.*--layout points.*"),
    "job numbers in Polish": ("Zadanie,M1,M2,M3/1,5,9,8/2,9,3,10/3,7,4,5/4,4,8,8", {}, "fsp", TIMES, ""),
    "job numbers without a header": ("1 5 9 8/2 9 3 10/3 7 4 5/4 4 8 8", {"kind": "fsp"}, "fsp", TIMES, ".*"),
    "due dates in German": ("Auftrag;M1;M2;M3;Termin/a;5;9;8;30/b;9;3;10;41/c;7;4;5;52/d;4;8;8;60", {}, "fsp", TIMES, ".*'Termin'.* left out.*"),
    "three coordinates": ("x,y,z/1,2,3/4,5,6/7,8,10", {}, "tsp", [[1, 2, 3], [4, 5, 6], [7, 8, 10]], ""),
    "coordinates in one cell": ('name,place/a,"(1.5, -2)"/b,"(3, 4.25)"/c,"(0.125, 7)"/d,"(10, 0.5)"', {"layout": "points"}, "tsp", POINTS, ".*"),
    "a row of units": ("name,x,y/,km,km/a,1.5,-2/b,3,4.25/c,0.125,7/d,10,0.5", {}, "tsp", POINTS, ".*2.* left out.*"),
    "a row of dashes": ("x,y/-,-/1.5,-2/3,4.25/0.125,7/10,0.5", {}, "tsp", POINTS, ".*2.* left out.*"),
    "a name spelt in two ways": ("from,to,km/Köln,b,2/b,Koln.,3/Koln.,Köln,4", {}, "tsp", [[0, 2, 4], [2, 0, 3], [4, 3, 0]], "'Köln' and 'Koln.' are taken as two.*"),
    "a row of totals": ("job,M1,M2,M3/a,5,9,8/b,9,3,10/c,7,4,5/d,4,8,8/Total,25,24,31", {}, "fsp", TIMES, ".*6.* left out.*"),
    "totals in any language": ("job,M1,M2,M3/a,5,9,8/b,9,3,10/c,7,4,5/d,4,8,8/Yhteensä,25,24,31", {}, "fsp", TIMES, ".*6.* left out.*"),
    "-1 for no road": ("0 2 -1 5/2 0 3 -1/-1 3 0 4/5 -1 4 0", {}, "tsp", RING, "-1 is taken to mean.*"),
    "-1 as a distance": ("0 2 -1/2 0 3/-1 3 0", {"no_road": "none"}, "tsp", [[0, 2, -1], [2, 0, 3], [-1, 3, 0]], ""),
    "999 for no road": ("0 2 999 5/2 0 3 999/999 3 0 4/5 999 4 0", {"no_road": 999}, "tsp", RING, ""),
    "a word for no road": ("0 2 ? 5/2 0 3 ?/? 3 0 4/5 ? 4 0", {"no_road": "?"}, "tsp", RING, ""),
    "columns by heading": ("n,cost,v,u/a,9,-2,1.5/b,9,4.25,3/c,8,7,0.125/d,7,0.5,10", {"columns": "x=u,y=v"}, "tsp", POINTS, ""),
    "columns by number": ("70 5 9 8 1/80 9 3 10 1/60 7 4 5 2/50 4 8 8 2", {"columns": "2-4", "layout": "jobs"}, "fsp", TIMES, ""),
    "a role for each column": ("-2 a 1.5/4.25 b 3/7 c 0.125/0.5 d 10", {"columns": "y,name,x"}, "tsp", POINTS, ""),
    "a row for each machine": ("5 9 7 4/9 3 4 8/8 10 5 8", {"layout": "machines"}, "fsp", TIMES, ""),
    "some rows": ("x,y/1.5,-2/3,4.25/0.125,7/10,0.5/99,99", {"rows": "2-5"}, "tsp", POINTS, ""),
    "a row for x and for y": ("1.5 3 0.125 10/-2 4.25 7 0.5", {"layout": "point-rows"}, "tsp", POINTS, ".*If they are degrees.*"),
    "numbers with a unit": ("from;to;way/a;b;2 km/b;c;3,0 km/c;d;4 km/d;a;5km", {"layout": "edges"}, "tsp", RING, ".*without the 'km' after them.*"),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_layout(case):
    text, said, key, numbers, notes = CASES[case]
    problem = read(text, **said)
    assert (problem.key, next(iter(arrays_of(problem).values())).tolist()) == (key, numbers)
    assert re.fullmatch(notes, " ".join(problem.notes)), problem.notes


@pytest.mark.parametrize(
    ("text", "said", "message"),
    [
        ("5/1.5 -2/3 4.25/0.125 7/10 0.5", {}, "the size above the table is 5, but .* it has 4 items"),
        (",a,b,c/a,0,900 m,2 km/b,900 m,0,3 km/c,2 km,3 km,0", {}, "column 2 mixes the units km and m"),
        ("x,y/#REF!,2/3,4/5,7", {}, "line 2: expected a number in column 1, but found '#REF!'"),
        ("1.5 2/#VALUE! 2/3 4/5 7", {}, "line 2: expected a number in column 1, but found '#VALUE!'"),
        ("x,y/1,2/3,4", {"layout": "two-matrices"}, "does not fit --layout two-matrices"),
        ("x,y/1,2/3,4", {"layout": "pionts"}, "Did you mean points"),
        ("x,y/1,2/3,4", {"columns": "x,height"}, "it has no column 'height'"),
        ("x,y/1,2/3,4", {"columns": "x=1,y=1"}, "names column 1 .*twice"),
        ("x,y/1,2/3,4", {"rows": "many"}, "rows must be a range"),
        ("x,y/1,2/3,4", {"rows": "7-9"}, "7-9"),
        ("x,y/1,2/3,4", {"encoding": "zlib"}, "encoding must be a name such as"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(text, said, message):
    with pytest.raises(faco.FacoError, match=message):
        read(text, **said)
