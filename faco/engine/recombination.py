"""Joins the good parts of several solutions, so that an iteration keeps what each of its ants has gained."""

import numpy as np

from faco.configuration.options import Settings
from faco.problem import TrustedProblem
from faco.randomness import RECOMBINATION, stream


def is_in_force(settings: Settings, problem: TrustedProblem) -> bool:
    return settings.recombine and problem.can_recombine


def of_the_ants(
    problem: TrustedProblem, source: np.ndarray, solutions: np.ndarray, slack: float, seed: int, iteration: int
) -> np.ndarray:
    """The source, with those changes of each ant in turn that improve it or that the slack lets pass."""
    for ant, solution in enumerate(solutions):
        source = problem.recombined(source, solution, slack, stream(seed, iteration, RECOMBINATION, ant + 1))
    return source


def with_the_best(
    problem: TrustedProblem, best: np.ndarray, solution: np.ndarray, seed: int, iteration: int
) -> np.ndarray:
    """The best so far, with the parts in which `solution` is better."""
    return problem.recombined(best, solution, 0.0, stream(seed, iteration, RECOMBINATION, 0))
