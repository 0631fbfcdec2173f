"""What a user's objective is given, and what it is told when it expects something else."""

import ctypes

import numba
import numpy as np
import pytest

import faco


def problem_with(**methods):
    return type("Mine", (), {"size": 8} | {name: staticmethod(method) for name, method in methods.items()})()


def weighted(items):
    return sum(place * int(item) for place, item in enumerate(items))


@pytest.mark.parametrize(
    "methods",
    [
        {"objective": lambda solution: float((solution * 10**9) @ np.arange(8.0))},
        {"evaluate": lambda solutions: (solutions * 10**9) @ np.arange(8.0)},
    ],
    ids=["objective", "evaluate"],
)
def test_items_times_a_billion_do_not_wrap_around(methods):
    result = faco.solve(problem_with(**methods), iterations=3)
    assert result.cost == weighted(result.solution) * 10**9


def test_code_that_was_written_for_int32_still_gets_it():
    def by_pointer(solution):
        return weighted(solution.ctypes.data_as(ctypes.POINTER(ctypes.c_int32))[:8])

    compiled = numba.njit("int64(int32[::1])")(lambda solution: (solution * np.arange(8)).sum())
    for objective in (by_pointer, compiled):
        result = faco.solve(problem_with(objective=objective), iterations=3)
        assert result.cost == weighted(result.solution)


@pytest.mark.parametrize("evaluate", [weighted, lambda solution: float((solution * np.arange(8)).sum())])
def test_an_evaluate_for_one_solution_is_told_that_it_gets_many(evaluate):
    with pytest.raises(faco.FacoError, match=r"written for one solution, but it gets many.* Rename it to objective"):
        faco.solve(problem_with(evaluate=evaluate), iterations=1)
