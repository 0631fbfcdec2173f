"""The colony: one algorithm, of which the classic variants are configurations."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from faco.configuration.config import Config, as_config
from faco.configuration.declaration import whole_number
from faco.configuration.options import Settings
from faco.configuration.timetable import Timetable
from faco.engine import indicators, schedules
from faco.engine.ant_executor import AntExecutor
from faco.engine.cost_order import CostOrder
from faco.engine.pheromone import RANDOM_SAMPLES, Pheromone
from faco.engine.recorder import Outcome, Recorder
from faco.engine.state import ColonyState, ScoredSolution
from faco.engine.trail_setup import new_trails, shape_of_trails
from faco.engine.trails import full_matrix
from faco.errors import FacoError
from faco.guarded_problem import trusted
from faco.randomness import MUTATION, SET_UP, SOURCE, fill_with_permutations, first_draw, stream

PHASES = ("construct", "local search", "evaporate", "deposit", "clamp", "restart")
CONSTRUCT, LOCAL_SEARCH, EVAPORATE, DEPOSIT, CLAMP, RESTART = PHASES


class Colony:
    """A run that advances one iteration at a time.

    The same problem, configuration and seed give the same run, whatever the number of threads.
    """

    def __init__(self, problem: Any, config: Config | str = "mmas", *, seed: int = 1, threads: int = 1) -> None:
        self.problem = trusted(problem)
        self.seed = whole_number("seed", seed, 0)
        self._recorder = Recorder(self.problem)
        self.trace = self._recorder.trace
        self._executor = AntExecutor(self.problem, self.seed, whole_number("threads", threads, 1, 1024))
        self._cost_order = CostOrder.of(self.problem)
        self._timetable = Timetable(as_config(config), self.problem)
        self._settings = self._timetable.at(0)
        self._initialise()

    @property
    def config(self) -> Config:
        """With the changes made so far: it repeats this run."""
        return self._timetable.config

    @property
    def settings(self) -> Settings:
        """The value of every option in the next iteration."""
        return self._timetable.at(self.iteration + 1)

    @property
    def iteration(self) -> int:
        return self.trace._now

    @property
    def best(self) -> ScoredSolution | None:
        return self._state.best

    @property
    def restart_best(self) -> ScoredSolution | None:
        return self._state.restart_best

    @property
    def iteration_best(self) -> ScoredSolution | None:
        return self._state.iteration_best

    @property
    def pheromone(self) -> np.ndarray:
        """A copy of the trails, rows × size, with 0 where there is none. A last, extra row is the dummy's."""
        return full_matrix(self._pheromone.trails)

    def change(self, **options: Any) -> None:
        """Use other option values from the next iteration on. If they are refused, nothing changes."""
        self._timetable = Timetable(self.config.with_change(self.iteration + 1, **options), self.problem)

    def step(self) -> None:
        for _ in self._phases():
            pass

    def _phases(self, built: np.ndarray | None = None) -> Iterator[tuple[str, np.ndarray]]:
        """One iteration, which pauses after each phase with its name and the ants' solutions.

        `built` holds solutions that were constructed decision by decision.
        """
        state, pheromone, iteration = self._state, self._pheromone, self._state.iteration + 1
        settings = self._adopt_settings(iteration)
        source = self._source(iteration)
        if (solutions := built) is None:
            solutions = self._executor.construct(iteration, settings.ants, pheromone.trails, pheromone.rule, source)
        yield CONSTRUCT, solutions

        self._executor.search_locally(iteration, settings, solutions, source)
        costs = self.problem.evaluate(solutions)
        worst, shares = self._rank_and_schedule(solutions, costs)
        yield LOCAL_SEARCH, solutions

        pheromone.evaporate()
        yield EVAPORATE, solutions

        depositing_ants = self._deposit(solutions, costs, worst, shares)
        yield DEPOSIT, solutions

        pheromone.clamp()
        yield CLAMP, solutions

        restart_best = state.restart_best
        restarted = self._restart_if_due(solutions)
        pheromone.refresh()
        changed = iteration in self._timetable.change_points
        self._record(Outcome(solutions, costs, worst, depositing_ants, shares, restart_best, restarted, changed))
        yield RESTART, solutions

    def _record(self, outcome: Outcome) -> None:
        self._recorder.record(self._state, self._pheromone, outcome)

    def _initialise(self) -> None:
        problem, settings = self.problem, self._settings
        shape_of_trails(problem, settings)  # too many are refused before any work
        sample = np.empty((1 + RANDOM_SAMPLES, problem.size), dtype=np.int32)
        fill_with_permutations(stream(self.seed, 0, SET_UP, 0), sample)
        if (first := problem.first_solution()) is not None:
            sample[0] = first
        values = problem.evaluate(sample)
        self._first = _read_only_copy(sample[0], values[0], 0)
        if (estimate := problem.estimate()) is not None:
            values = np.append(estimate, values)

        trails = new_trails(problem, settings, sample[0])
        self._state = ColonyState(trails.tau, None if settings.init == "static" else float(values[0]))
        if settings.init == "biased":
            self._state.best = self._first
        self._pheromone = Pheromone(trails, values, problem, settings, self._state)
        self._pheromone.reset()
        if settings.init == "biased":
            self._pheromone.deposit_one("bs", self._first, 1.0)
            self._pheromone.evaporate()
            self._pheromone.clamp()
        self._pheromone.refresh()

    def _adopt_settings(self, iteration: int) -> Settings:
        settings = self._timetable.at(iteration)
        if settings is not self._settings:
            self._settings = settings
            self._pheromone.configure(settings, self._state)
            self._pheromone.refresh()
        return settings

    def _source(self, iteration: int) -> ScoredSolution:
        """What destruction and focused construction start from."""
        state, wander = self._state, self._settings.wander
        if wander and state.iteration_best and first_draw(stream(self.seed, iteration, SOURCE, 0)) < wander:
            return state.iteration_best
        return state.best or self._first

    def _rank_and_schedule(self, solutions: np.ndarray, costs: np.ndarray) -> tuple[int, Mapping[str, float]]:
        """If a user's schedule fails, the iteration does not count, and the run can go on once that is mended."""
        before = vars(self._state).copy()
        try:
            return self._rank(solutions, costs), self._extra_deposit_shares()
        except FacoError:
            vars(self._state).update(before)
            self._pheromone.configure(self._settings, self._state)
            raise

    def _rank(self, solutions: np.ndarray, costs: np.ndarray) -> int:
        """Update the three bests, and return the worst ant."""
        state, is_better = self._state, self._cost_order.is_better
        state.iteration += 1
        state.solutions += len(solutions)
        best, worst = self._cost_order.best_and_worst(costs)
        ant = state.iteration_best = _read_only_copy(solutions[best], costs[best], state.iteration)
        if state.restart_best is None or is_better(ant.cost, state.restart_best.cost):
            state.restart_best = ant
        if state.best is None or is_better(ant.cost, state.best.cost):
            state.best = ant
            had_no_scale = state.first_cost is None
            if had_no_scale:
                state.first_cost = ant.cost
            self._pheromone.configure(self._settings, state)
            if had_no_scale:
                self._pheromone.reset()
        return worst

    def _extra_deposit_shares(self) -> Mapping[str, float]:
        state = self._state
        assert state.restart_best is not None
        moment = schedules.Moment(
            state.iteration,
            state.iteration - state.restarted_at,
            state.iteration - state.restart_best.iteration,
            self.seed,
            self._pheromone.convergence,
        )
        return schedules.shares(self._settings, moment, state.has_converged)

    def _deposit(self, solutions: np.ndarray, costs: np.ndarray, worst: int, shares: Mapping[str, float]) -> int:
        """Returns how many ranked ants deposited."""
        settings, state = self._settings, self._state
        assert state.best is not None
        count = 0
        if settings.rank:
            weights = settings.weight_general - settings.update_factor * np.arange(min(settings.rank, len(costs)))
            count = int(np.count_nonzero(weights > 0))
            ranked = self._cost_order.ranked(costs)[:count]
            self._pheromone.deposit(solutions[ranked], costs[ranked].tolist(), weights[:count].tolist())
        for who, share in shares.items():
            ant = state.iteration_best if who == "ib" else state.restart_best if who == "rb" else state.best
            assert ant is not None
            if weight := share * settings.weight_elitist:
                self._pheromone.deposit_one(who, ant, weight)
        if settings.penalise_worst:
            self._pheromone.penalise(solutions[worst], state.best.solution)
        if settings.mutation:
            self._pheromone.mutate(state.best.solution, stream(self.seed, state.iteration, MUTATION, 0))
        return count

    def _restart_if_due(self, solutions: np.ndarray) -> bool:
        state = self._state
        due = self._restart_rule_fires(solutions)
        if self._settings.schedule == "interpolation" and self._pheromone.convergence() > schedules.CONVERGED:
            due = due or state.has_converged
            state.has_converged = True
        if due:
            self._pheromone.reset()
            state.restart_best, state.restarted_at, state.has_converged = None, state.iteration, False
        return due

    def _restart_rule_fires(self, solutions: np.ndarray) -> bool:
        settings, state, trails = self._settings, self._state, self._pheromone.trails
        assert state.restart_best is not None
        if state.iteration - state.restart_best.iteration < settings.restart_after:
            return False
        match settings.restart:
            case "branching":
                return indicators.branching_factor(trails) < settings.restart_branching
            case "convergence":
                return self._pheromone.convergence() > settings.restart_convergence
            case "distance":
                return indicators.mean_distance(trails, solutions) < settings.restart_distance * trails.size
        return settings.restart == "stagnation"

    def _restore(self, checkpoint: ColonyState | None) -> None:
        """Go to another moment of this run, or with None to its start. Stepping on replays it bit for bit."""
        self._settings = self._timetable.at(checkpoint.iteration if checkpoint else 0)
        if checkpoint is None:
            self._initialise()
        else:
            self._state = checkpoint.copy()
            self._pheromone.trails = self._pheromone.trails._replace(tau=self._state.tau)
            self._pheromone.configure(self._settings, self._state)
            self._pheromone.refresh()
        self.trace._now = self._state.iteration


def _read_only_copy(solution: np.ndarray, cost: float, iteration: int) -> ScoredSolution:
    """Read-only, since users see it and kernels index by it."""
    copy = solution.copy()
    copy.setflags(write=False)
    return ScoredSolution(float(cost), copy, iteration)
