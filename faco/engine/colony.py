"""The colony: one algorithm, of which the classic variants are configurations."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from faco.configuration.config import Config
from faco.configuration.option import whole_number
from faco.configuration.options import Settings
from faco.configuration.timetable import Timetable
from faco.engine import indicators, schedules
from faco.engine.construction import construct
from faco.engine.focus import construct_focused
from faco.engine.generic_search import NEIGHBOURHOODS, generic_search
from faco.engine.layout import lay_out
from faco.engine.pheromone import Pheromone
from faco.engine.ranking import Judge
from faco.engine.state import Ant, State
from faco.engine.threads import Crew
from faco.engine.trace import CHANGE, NEW_BEST, RESTART, Event, Trace
from faco.engine.trails import full_matrix
from faco.engine.walk import FOCUSED
from faco.errors import FacoError
from faco.guarded_problem import trusted
from faco.randomness import LOCAL_SEARCH, MUTATION, SET_UP, SOURCE, fill_with_permutations, first_draw, stream

#: Items in one iteration's solutions: 400 MB.
MOST_PLACEMENTS = 100_000_000
_SAMPLE_SIZE = 8


class Abandoned(Exception):
    """An iteration was cut short. The bests stand as before it, but the colony cannot go on."""


class Colony:
    """A run that advances one iteration at a time.

    The same problem, configuration and seed give the same run, whatever the number of threads.
    """

    def __init__(self, problem: Any, config: Config | str = "mmas", *, seed: int = 1, threads: int = 1) -> None:
        self.problem = trusted(problem)
        self.seed = whole_number("seed", seed, 0)
        self.trace = Trace()
        self._crew = Crew(whole_number("threads", threads, 1, 1024))
        self._judge = Judge.of(self.problem)
        self._timetable = Timetable(config if isinstance(config, Config) else Config(config), self.problem)
        self._settings = self._timetable.at(0)
        self._records_indicators = True
        self._should_stop: Callable[[], bool] = lambda: False
        self._lay_first_trails()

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
        return self._state.iteration

    @property
    def best(self) -> Ant | None:
        return self._state.best

    @property
    def restart_best(self) -> Ant | None:
        return self._state.restart_best

    @property
    def iteration_best(self) -> Ant | None:
        return self._state.iteration_best

    @property
    def pheromone(self) -> np.ndarray:
        """A copy of the trails, rows × size, with 0 where there is none. A last, extra row is the dummy's."""
        return full_matrix(self._pheromone.trails)

    def change(self, **options: Any) -> None:
        """Use other option values from the next iteration on. If they are refused, nothing changes."""
        self._timetable = Timetable(self.config.with_change(self.iteration + 1, **options), self.problem)

    def step(self) -> None:
        iteration = self._state.iteration + 1
        self._adopt_settings(iteration)
        source = self._source(iteration)
        solutions = self._construct(iteration, source)
        self._search_locally(iteration, solutions, source)
        costs = self.problem.evaluate(solutions)
        worst = self._rank(solutions, costs)
        shares = self._extra_deposit_shares()
        self._pheromone.evaporate()
        depositing_ants = self._deposit(solutions, costs, worst, shares)
        self._pheromone.clamp()
        restart_best = self._state.restart_best
        restarted = self._restart_if_due(solutions)
        self._pheromone.refresh()

        self._record_events(restarted)
        if self._records_indicators:
            assert restart_best is not None
            deposits = {f"deposit_{who}": shares.get(who, 0) for who in schedules.DEPOSITORS}
            known = {
                "restart_best": restart_best.cost,
                "worst": costs[worst],
                "deposit_ants": depositing_ants,
            }
            self._record_indicators(solutions, costs, known | deposits)

    def _lay_first_trails(self) -> None:
        problem, settings = self.problem, self._settings
        sample = np.empty((_SAMPLE_SIZE, problem.size), dtype=np.int32)
        fill_with_permutations(stream(self.seed, 0, SET_UP, 0), sample)
        if (first := problem.first_solution()) is not None:
            sample[0] = first
        values = problem.evaluate(sample)
        self._first = _kept(sample[0], values[0], 0)
        if (estimate := problem.estimate()) is not None:
            values = np.append(estimate, values)

        trails = lay_out(problem, settings, sample[0])
        self._state = State(trails.tau, None if settings.init == "static" else float(values[0]))
        if settings.init == "biased":
            self._state.best = self._first
        self._pheromone = Pheromone(trails, values, problem.maximise, settings, self._state)
        self._pheromone.wipe()
        if settings.init == "biased":
            self._pheromone.deposit(sample[:1], [self._first.cost], [1.0])
            self._pheromone.evaporate()
            self._pheromone.clamp()
        self._pheromone.refresh()

    def _adopt_settings(self, iteration: int) -> None:
        settings = self._timetable.at(iteration)
        if settings is not self._settings:
            self._settings = settings
            self._pheromone.configure(settings, self._state)
            self._pheromone.refresh()

    def _source(self, iteration: int) -> Ant:
        """What destruction and focused construction start from."""
        state, wander = self._state, self._settings.wander
        if wander and state.iteration_best and first_draw(stream(self.seed, iteration, SOURCE, 0)) < wander:
            return state.iteration_best
        return state.best or self._first

    def _construct(self, iteration: int, source: Ant) -> np.ndarray:
        ants, trails, rule = self._settings.ants, self._pheromone.trails, self._pheromone.rule
        if ants * trails.size > MOST_PLACEMENTS:
            raise FacoError(f"ants = {ants} is too many at this size. Use {MOST_PLACEMENTS // trails.size} at most.")
        solutions = np.empty((ants, trails.size), dtype=np.int32)
        kernel = construct_focused if rule.first_decision == FOCUSED else construct
        parts = 1 if rule.lock_step else min(self._crew.size, ants)

        def build(part: int) -> None:
            first, last = ants * part // parts, ants * (part + 1) // parts
            kernel(trails, rule, source.solution, self.seed, iteration, first, solutions[first:last])

        self._crew.for_each(parts, build)
        return solutions

    def _search_locally(self, iteration: int, solutions: np.ndarray, source: Ant) -> None:
        name = self._settings.local_search
        if name == "none":
            return
        # Only a source that has been searched itself makes it safe to look just where an ant left it.
        is_focused = self._settings.first_decision == "focused" and source.iteration > 0
        searches = self.problem.searches_near(source.solution) if is_focused else self.problem.local_searches()

        def improve(ant: int) -> None:
            if self._should_stop():
                return
            if name in NEIGHBOURHOODS:
                generic_search(name, self.problem, solutions[ant], self._judge.first_better, self._should_stop)
            else:
                search = next(iter(searches.values())) if name == "specific" else searches[name]
                search(solutions[ant], stream(self.seed, iteration, LOCAL_SEARCH, ant))

        self._crew.for_each(len(solutions), improve)
        # Dropping the iteration keeps the run repeatable; but a first iteration is better than no answer.
        if iteration > 1 and self._should_stop():
            raise Abandoned

    def _rank(self, solutions: np.ndarray, costs: np.ndarray) -> int:
        """Update the three bests, and return the worst ant."""
        state, is_better = self._state, self._judge.is_better
        state.iteration += 1
        state.solutions += len(solutions)
        best, worst = self._judge.best_and_worst(costs)
        ant = state.iteration_best = _kept(solutions[best], costs[best], state.iteration)
        if state.restart_best is None or is_better(ant.cost, state.restart_best.cost):
            state.restart_best = ant
        if state.best is None or is_better(ant.cost, state.best.cost):
            state.best = ant
            had_no_scale = state.first_cost is None
            if had_no_scale:
                state.first_cost = ant.cost
            self._pheromone.configure(self._settings, state)
            if had_no_scale:
                self._pheromone.wipe()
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
            ranked = self._judge.ranked(costs)[:count]
            self._pheromone.deposit(solutions[ranked], costs[ranked].tolist(), weights[:count].tolist())
        for who, share in shares.items():
            ant = state.iteration_best if who == "ib" else state.restart_best if who == "rb" else state.best
            assert ant is not None
            if weight := share * settings.weight_elitist:
                self._pheromone.deposit(ant.solution[None].copy(), [ant.cost], [weight])
        if settings.penalise_worst:
            self._pheromone.penalise(solutions[worst], state.best.solution.copy())
        if settings.mutation:
            self._pheromone.mutate(state.best.solution.copy(), stream(self.seed, state.iteration, MUTATION, 0))
        return count

    def _restart_if_due(self, solutions: np.ndarray) -> bool:
        state = self._state
        due = self._restart_rule_fires(solutions)
        if self._settings.schedule == "interpolation" and self._pheromone.convergence() > schedules.CONVERGED:
            due = due or state.has_converged
            state.has_converged = True
        if due:
            self._pheromone.wipe()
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

    def _record_events(self, restarted: bool) -> None:
        best, iteration = self._state.best, self._state.iteration
        assert best is not None
        changed = iteration in self._timetable.change_points
        for kind, happened in (
            (CHANGE, changed),
            (NEW_BEST, best.iteration == iteration),
            (RESTART, restarted),
        ):
            if happened:
                self.trace.events.append(Event(iteration, kind, best.cost))

    def _record_indicators(self, solutions: np.ndarray, costs: np.ndarray, known: Mapping[str, float]) -> None:
        state = self._state
        assert state.best is not None
        assert state.iteration_best is not None
        gap = self.problem.gap_percent(state.best.cost)
        self.trace._append(
            {
                "iteration": state.iteration,
                "solutions": state.solutions,
                "best": state.best.cost,
                "iteration_best": state.iteration_best.cost,
                "mean": costs.mean(),
                "spread": costs.std(),
                "gap_percent": np.nan if gap is None else gap,
                "distance": indicators.mean_distance(self._pheromone.trails, solutions),
                **self._pheromone.indicators(),
                **known,
            }
        )

    def _checkpoint(self) -> State:
        return self._state.copy()

    def _restore(self, checkpoint: State) -> None:
        """Go back to an earlier moment of this run; stepping on replays it bit for bit."""
        self._state = checkpoint.copy()
        self._settings = self._timetable.at(checkpoint.iteration)
        self._pheromone.trails = self._pheromone.trails._replace(tau=self._state.tau)
        self._pheromone.configure(self._settings, self._state)
        self._pheromone.refresh()
        self.trace._forget_after(checkpoint.iteration)


def _kept(solution: np.ndarray, cost: float, iteration: int) -> Ant:
    """Read-only, since users see it and kernels index by it."""
    copy = solution.copy()
    copy.flags.writeable = False
    return Ant(float(cost), copy, iteration)
