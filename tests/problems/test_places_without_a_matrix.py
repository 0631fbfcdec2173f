"""Places on Earth and in space, whose distances are computed when they are needed."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest

import faco


def haversine(one, other):
    (a, o), (b, p) = map(math.radians, one), map(math.radians, other)
    half = math.sin((b - a) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin((p - o) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


def on_earth(count):
    """All over it, so also around the poles and across the date line."""
    rng = np.random.default_rng(1)
    return np.column_stack([np.degrees(np.arcsin(rng.uniform(-1, 1, count))), rng.uniform(-180, 180, count)])


CASES = {
    "degrees": (on_earth(2100), haversine),
    "points": (np.random.default_rng(1).uniform(0, 100, (400, 3)), math.dist),
}


@pytest.mark.parametrize("preset", ["mmas", "auto"])
@pytest.mark.parametrize("layout", CASES)
def test_the_cost_is_the_length_by_the_formula(layout, preset):
    places, distance = CASES[layout]
    result = faco.solve(faco.load(places, layout=layout), faco.preset(preset, ants=2), iterations=2)
    legs = itertools.pairwise(places[[*result.solution, result.solution[0]]])
    assert result.cost == pytest.approx(sum(distance(*leg) for leg in legs), rel=1e-9)


def test_twenty_thousand_places_are_solved_without_a_matrix():
    places = on_earth(20_000)
    faco.solve(faco.load(places[:2100], layout="degrees"), "auto", iterations=1)  # compiling is not measured
    tracemalloc.start()
    result = faco.solve(faco.load(places, layout="degrees"), "auto", iterations=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(places) ** 2
    # Beardwood, Halton and Hammersley: the shortest tour is about 0.7124·√(n·area) long.
    assert result.cost == pytest.approx(0.7124 * math.sqrt(len(places) * 4 * math.pi) * 6371, rel=0.1)
