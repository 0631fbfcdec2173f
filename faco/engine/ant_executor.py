"""Gets an iteration's solutions built and searched: over threads, and up to a deadline.

The threads are a plain pool over kernels that release the GIL. numba's own parallel loops can abort a server that
calls them from two threads.
"""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import numpy as np

from faco.compiler_watch import search_clock
from faco.configuration.options import Settings
from faco.engine.construction import ConstructionRule, construct
from faco.engine.cost_order import CostOrder
from faco.engine.focused_construction import construct_focused
from faco.engine.generic_search import NEIGHBOURHOODS, generic_search
from faco.engine.partial_solutions import FOCUSED
from faco.engine.state import ScoredSolution
from faco.engine.trails import Trails
from faco.problem import TrustedProblem
from faco.randomness import LOCAL_SEARCH, stream

#: A few milliseconds of construction.
_WEIGHTS_A_PART = 1_000_000


class IterationCutShort(Exception):
    """An iteration was cut short. The bests stand as before it, but the colony cannot go on."""


class AntExecutor:
    def __init__(self, problem: TrustedProblem, seed: int, threads: int) -> None:
        #: Whether the run must end now, or within the given seconds.
        self.should_stop: Callable[..., bool] = lambda within=0.0: False
        #: In its first iteration.
        self.was_cut_short = False
        self._lock_step_seconds = 0.0
        self._problem = problem
        self._cost_order = CostOrder.of(problem)
        self._seed = seed
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads - 1, "faco-ant") if threads > 1 else None

    def construct(
        self, iteration: int, ants: int, trails: Trails, rule: ConstructionRule, source: ScoredSolution
    ) -> np.ndarray:
        solutions = np.empty((ants, trails.size), dtype=np.int32)
        kernel = construct_focused if rule.first_decision == FOCUSED else construct
        work_an_ant = trails.size if rule.first_decision == FOCUSED else trails.weights.size
        at_once = min(-(-ants // self.threads), max(_WEIGHTS_A_PART // work_an_ant, 1))
        if rule.lock_step:
            # These ants finish together or not at all, so they do not start what the deadline would cut.
            if self.should_stop(self._lock_step_seconds):
                self._cut_short(iteration)
            started = search_clock()
            kernel(trails, rule, source.solution, self._seed, iteration, 0, solutions)
            self._lock_step_seconds = search_clock() - started
            return solutions
        if at_once == ants:
            kernel(trails, rule, source.solution, self._seed, iteration, 0, solutions)
            return solutions
        is_built = np.zeros(ants, dtype=bool)

        def build(part: int) -> None:
            if part == 0 or not self.should_stop():
                span = slice(part * at_once, (part + 1) * at_once)
                kernel(trails, rule, source.solution, self._seed, iteration, span.start, solutions[span])
                is_built[span] = True

        self._for_each(-(-ants // at_once), build)
        if is_built.all():
            return solutions
        self._cut_short(iteration)
        return solutions[is_built]

    def search_locally(self, iteration: int, settings: Settings, solutions: np.ndarray, source: ScoredSolution) -> None:
        name, problem = settings.local_search, self._problem
        if name == "none":
            return
        # Only a source that has been searched itself makes it safe to search just where an ant left it.
        is_focused = settings.first_decision == "focused" and source.iteration > 0
        searches = problem.searches_near(source.solution) if is_focused else problem.local_searches()

        def improve(ant: int) -> None:
            if self.should_stop():
                return
            if name in NEIGHBOURHOODS:
                generic_search(name, problem, solutions[ant], self._cost_order.first_better, self.should_stop)
            else:
                search = next(iter(searches.values())) if name == "specific" else searches[name]
                search(solutions[ant], stream(self._seed, iteration, LOCAL_SEARCH, ant))

        self._for_each(len(solutions), improve)
        if self.should_stop():
            self._cut_short(iteration)

    def _for_each(self, count: int, job: Callable[[int], None]) -> None:
        """Run job(0) .. job(count − 1). The calling thread works too."""
        indices = itertools.count()

        def work() -> None:
            while (index := next(indices)) < count:
                job(index)

        others = (
            [self._pool.submit(copy_context().run, work) for _ in range(min(self.threads, count) - 1)]
            if self._pool
            else []
        )
        try:
            work()
        finally:
            for other in others:
                other.result()

    def _cut_short(self, iteration: int) -> None:
        """Dropping the iteration keeps the run repeatable; but part of a first one is better than no answer."""
        if iteration > 1:
            raise IterationCutShort
        self.was_cut_short = True
