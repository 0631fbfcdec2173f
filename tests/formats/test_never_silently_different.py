"""A random problem in any layout comes back equal, or with a note or a refusal."""

import gzip
import re
from collections import Counter

import numpy as np
import pytest

import faco
from faco.configuration.read_options import ReadOptions
from faco.formats.instances import read_instance
from tests.formats.random_tables import LAYOUTS, saved

CASES = 150


def cases(layout, count=CASES):
    for seed in range(count):
        rng = np.random.default_rng([LAYOUTS.index(layout), seed])
        case = layout(rng, int(rng.integers(4, 13)))
        yield case, *saved(rng, case)


def is_equal(problem, case):
    found = {"tsp": lambda: problem.roads(), "fsp": lambda: problem.times, "lop": lambda: problem.table}
    held = found.get(problem.key, lambda: np.array([problem.a, problem.b]))()
    return problem.key == case.kind and held.shape == case.truth.shape and np.allclose(held, case.truth, atol=1e-3)


def shown(name, content):
    content = gzip.decompress(content) if name.endswith(".gz") else content
    return f"{name}\n" + content.decode("utf-16" if content.startswith(b"\xff") else "utf-8-sig")


def outcome(case, name, content, kind):
    try:
        problem = read_instance(content, name, kind)
    except faco.FacoError:
        return "refused"
    if is_equal(problem, case):
        return "equal"
    return "noted" if any(re.search("--[a-z]", note) for note in problem.notes) else "silently different"


@pytest.mark.parametrize("names_the_problem", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.lengthy
def test_without_flags_nothing_is_different_in_silence(layout, names_the_problem):
    outcomes = Counter()
    for case, name, content, _ in cases(layout):
        outcomes[found := outcome(case, name, content, case.kind if names_the_problem else None)] += 1
        assert found != "silently different", shown(name, content)
    # Refusing everything would be safe too. Only an ordering needs its problem named, since it could be distances.
    assert outcomes["equal"] > CASES / 5 or (case.layout, names_the_problem) == ("matrix", False)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_with_all_flags_each_comes_back_equal(layout):
    for case, name, content, rows in cases(layout):
        options = ReadOptions(layout=case.layout, rows=rows, **case.flags)
        assert is_equal(read_instance(content, name, case.kind, options=options), case), shown(name, content)
