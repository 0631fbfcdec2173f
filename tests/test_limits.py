"""What is too large is refused before its memory is asked for."""

import io
import tracemalloc
import zipfile

import numpy as np
import pytest

import faco
from faco import Colony, DoubleBridge, load
from faco.formats.instances import read_instance
from faco.formats.saved_run import SavedRun
from faco.limits import CLASSROOM, Limits, set_limits
from faco.problems.tsp.problem import TSP

POINTS = np.random.default_rng(0).random((20_000, 2))
LARGE = TSP.from_points(POINTS)


def tsplib(size, formula):
    header = f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: {formula}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    return f"{header}EDGE_WEIGHT_SECTION\n0".encode()


def sparse_file(folder):
    with (folder / "huge.tsp").open("wb") as file:
        file.truncate(300 * 2**20)
    return folder / "huge.tsp"


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda _: read_instance(tsplib(10**9, "EUC_2D"), "f"),
            "line 1: 1,000,000,000 items are more than the limit of 1,000,000",
        ),
        (lambda _: read_instance(tsplib(200_000, "EXPLICIT"), "f"), "200,000 items with a full matrix"),
        (lambda _: read_instance(b"100000\n1 2 3", "f.dat"), "100,000 items with a full matrix"),
        (lambda _: TSP.from_points(POINTS, "GEO"), "20,000 items with a full matrix"),
        (lambda folder: load(sparse_file(folder)), "larger than the limit of 256 MB"),
        (lambda _: Colony(LARGE, faco.preset("as", decision_rule="random")), "400,000,000 trails"),
        (lambda _: Colony(LARGE, faco.preset("as", ants=100_000)), "Use 5000 at most"),
        (lambda _: Colony(LARGE, faco.preset("as").with_change(9, ants=100_000)), "At iteration 9: ants"),
        (lambda _: DoubleBridge(ants=10_000, flow=0.05).short_shares(10**6), "Use fewer runs"),
    ],
)
def test_the_refusal_comes_before_allocating(attempt, message, tmp_path):
    tracemalloc.start()
    try:
        with pytest.raises(faco.FacoError, match=message):
            attempt(tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_a_classroom_refuses_small_files_that_would_be_large():
    with zipfile.ZipFile(swollen := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("run.json", b" " * 70 * 2**20)
    places = ("from,to,km\n" + "".join(f"{place},{place + 1},5\n" for place in range(1000))).encode()
    assert read_instance(places, "f.csv").size == 1001
    set_limits(CLASSROOM)
    try:
        with pytest.raises(faco.FacoError, match="unpacked, it is larger than the limit of 64 MB"):
            SavedRun(swollen.getvalue(), "f.faco")
        with pytest.raises(faco.FacoError, match="1,001 items with a full matrix"):
            read_instance(places, "f.csv")
    finally:
        set_limits(Limits())
