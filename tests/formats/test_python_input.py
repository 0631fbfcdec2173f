"""Data from Python is taken wherever a file is, and a wrong argument shows the right call."""

import io
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import faco
from faco.formats.stored_instance import arrays_of

INF = np.inf
NAMES = ["a", "b", "c", "d"]
POINTS = [[0, 0], [3, 4], [6, 0], [3, -4]]
RING = [[0, 2, INF, 5], [2, 0, 3, INF], [INF, 3, 0, 4], [5, INF, 4, 0]]
ROADS = [[0, 2, 7, 4], [2, 0, 3, 9], [7, 3, 0, 1], [4, 9, 1, 0]]
FLOWS = [[0, 1, 5, 2], [3, 0, 0, 8], [2, 6, 0, 1], [0, 4, 7, 0]]
TIMES = [[5, 9, 8], [9, 3, 10], [7, 4, 5], [4, 8, 8]]


def graph(kind, edges):
    made = kind()
    made.add_weighted_edges_from(edges)
    return made


def placed_nodes():
    made = nx.Graph()
    made.add_nodes_from((name, {"pos": tuple(point)}) for name, point in zip(NAMES, POINTS, strict=True))
    return made


#: The data, the second argument, and the problem's key, numbers and names.
DATA = {
    "points": (lambda: np.array(POINTS), None, "tsp", [POINTS], None),
    "tuples": (lambda: list(map(tuple, POINTS)), None, "tsp", [POINTS], None),
    "places by name": (lambda: dict(zip(NAMES, POINTS, strict=True)), None, "tsp", [POINTS], NAMES),
    "distances": (lambda: np.array(ROADS, dtype=np.uint8), None, "tsp", [ROADS], None),
    "missing roads": (lambda: RING, None, "tsp", [RING], None),
    "ordering": (lambda: FLOWS, "lop", "lop", [FLOWS], None),
    "times": (lambda: np.asfortranarray(TIMES), "fsp", "fsp", [TIMES], None),
    "pair": (lambda: (np.array(ROADS), FLOWS), None, "qap", [ROADS, FLOWS], None),
    "frame of points": (lambda: pd.DataFrame(POINTS, NAMES, ["x", "y"]), None, "tsp", [POINTS], NAMES),
    "frame of distances": (lambda: pd.DataFrame(RING, NAMES, NAMES).replace(INF, np.nan), None, "tsp", [RING], NAMES),
    "frame without labels": (lambda: pd.DataFrame(TIMES), "fsp", "fsp", [TIMES], None),
    "text file": (lambda: io.StringIO("x,y\n0,0\n3,4\n6,0\n3,-4"), None, "tsp", [POINTS], None),
    "binary file": (lambda: io.BytesIO(b"x,y\n0,0\n3,4\n6,0\n3,-4"), None, "tsp", [POINTS], None),
    "graph": (lambda: graph(nx.Graph, zip("abcd", "bcda", (2, 3, 4, 5), strict=True)), None, "tsp", [RING], NAMES),
    "directed graph": (
        lambda: graph(nx.DiGraph, zip("abc", "bca", (2, 3, 4), strict=True)), None, "tsp",
        [[[0, 2, INF], [INF, 0, 3], [4, INF, 0]]], NAMES[:3],
    ),
    "graph of places": (placed_nodes, None, "tsp", [POINTS], NAMES),
}  # fmt: skip


@pytest.mark.parametrize("case", DATA)
def test_data_gives_its_problem(case):
    make, kind, key, arrays, names = DATA[case]
    problem = faco.load(make(), kind)
    assert (problem.key, [a.tolist() for a in arrays_of(problem).values()], problem.labels) == (key, arrays, names)


def test_the_problem_keeps_its_own_copy_of_the_array():
    for array in (np.array(POINTS, dtype=float), np.array(ROADS, dtype=float)):
        before, problem = array.copy(), faco.load(array)
        cost = problem.objective(range(4))
        assert np.array_equal(array, before)
        array *= 2
        assert problem.objective(range(4)) == cost


def test_every_function_takes_what_load_takes(tmp_path):
    for data in (np.array(POINTS), POINTS):
        colony, run = faco.Colony(data), faco.Run(data)
        colony.step(), run.step()
        assert faco.solve(data, iterations=5).cost == colony.best.cost == run.best.cost == 20
    assert faco.solve("circle24", iterations=1).solution.shape == (24,)
    assert faco.compare(POINTS, ["mmas", "as"], seeds=2, iterations=5).problem.coordinates.tolist() == POINTS
    assert faco.batch(POINTS, "mmas", out=tmp_path, seeds=2, iterations=3, workers=1)["cost"].tolist() == [20, 20]


def test_notes_name_keywords_that_work_and_are_logged(caplog):
    zeros = np.nan_to_num(RING, posinf=0)
    (note,) = faco.load(zeros).notes
    assert note.endswith('say no_road="0".')
    assert note in caplog.text
    settled = faco.load(zeros, no_road=0)
    assert (settled.roads().tolist(), settled.notes) == (RING, [])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: faco.load(None), r"cannot read the NoneType.* as in faco.load\("),
        (lambda: faco.load(5), r"cannot read the int.* as in faco.load\("),
        (lambda: faco.load(b"1,2\n3,4"), re.escape("faco.load(io.BytesIO(content))")),
        (lambda: faco.load("1,2\n3,4"), re.escape("faco.load(io.StringIO(text))")),
        (lambda: faco.load(np.array(ROADS), np.array(FLOWS)), re.escape("faco.load((a, b))")),
        (lambda: faco.load(FLOWS), 'could be tsp, lop or fsp.* problem="tsp"'),
        (lambda: faco.load([]), "holds no table"),
        (lambda: faco.load(np.arange(5)), "holds no table"),
        (lambda: faco.load([[0, 0], [3, np.nan], [6, 0]]), "expected a number"),
        (lambda: faco.load(POINTS, columns=[0, 1]), 'columns must be text such as "2-4"'),
        (lambda: faco.load(graph(nx.Graph, [("a", "b", 1), ("b", "c", None)])), "from b to c has no number"),
        (lambda: faco.solve(5), re.escape('as in faco.solve("europe50")')),
    ],
)
def test_a_wrong_argument_shows_the_right_call(call, message):
    with pytest.raises(faco.FacoError, match=message):
        call()
