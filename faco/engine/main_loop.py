"""The algorithm itself. `Engine.phases` is its main loop; read it beside docs/algorithm.md."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from faco.configuration.config import Config
from faco.configuration.options import FROM_A_SOURCE, Settings, case_of
from faco.configuration.timetable import Timetable
from faco.engine import recombination, schedules, sources
from faco.engine.ant_executor import AntExecutor
from faco.engine.cost_order import CostOrder
from faco.engine.edits import apply_edit, check_edit
from faco.engine.indicators import mean_distance
from faco.engine.own_rules import Indicators, OwnRules
from faco.engine.pheromone import RANDOM_SAMPLES, Pheromone
from faco.engine.recorder import Outcome, Recorder
from faco.engine.state import ColonyState, ScoredSolution, Sources
from faco.engine.trail_setup import new_trails, shape_of_trails
from faco.problem import TrustedProblem
from faco.randomness import MUTATION, SET_UP, SOURCE, fill_with_permutations, first_draw, stream

PHASES = ("construct", "local search", "evaporate", "deposit", "clamp", "restart")
CONSTRUCT, LOCAL_SEARCH, EVAPORATE, DEPOSIT, CLAMP, RESTART = PHASES


class Engine:
    """One algorithm, of which the classic variants are configurations (Pérez, 2014).

    This is all that a debugger needs of a colony. It moves one with `phases`, keeps a moment with `checkpoint`, and
    goes back to one with `restore`. It may read the parts that `__init__` lists.
    """

    def __init__(
        self, problem: TrustedProblem, config: Config, seed: int, threads: int = 1, indicators: Indicators | None = None
    ) -> None:
        self.problem, self.seed = problem, seed
        self.timetable = Timetable(config, problem)
        #: Those that the trails' weights and bounds follow at the moment.
        self.settings = self.timetable.at(0)
        self.executor = AntExecutor(problem, seed, threads)
        self.cost_order = CostOrder.of(problem)
        self.own = OwnRules(self, indicators)
        self.recorder = Recorder(problem, list(self.own.indicators))
        self.log = self.recorder.log
        self.state: ColonyState
        self.pheromone: Pheromone
        self._initialise()

    def phases(
        self, built: np.ndarray | None = None, on_outcome: Callable[[Outcome], None] | None = None
    ) -> Iterator[tuple[str, np.ndarray]]:
        """One iteration. It pauses after each phase, and yields the phase's name and the ants' solutions.

        `built` holds solutions that were constructed decision by decision. `on_outcome` is called before the
        iteration is recorded.
        """
        state, pheromone, iteration = self.state, self.pheromone, self.state.iteration + 1
        settings, source = self.prepare_iteration(), self.source()

        # In row i, an ant takes the free column j with probability τᵢⱼ^α·ηᵢⱼ^β / Σₗ τᵢₗ^α·ηᵢₗ^β, over the free l.
        if (solutions := built) is None:
            solutions = self.executor.construct(iteration, settings.ants, pheromone.for_choice, pheromone.rule, source)
        yield CONSTRUCT, solutions

        self.executor.search_locally(iteration, settings, solutions, source)
        costs = self.problem.evaluate(solutions)
        worst = self._rank(solutions, costs, source)
        self._keep_sources()
        yield LOCAL_SEARCH, solutions

        moment = self.moment(iteration)
        has_extra_deposit = not (callable(settings.update) or sources.is_collecting(settings, state))
        shares = schedules.shares(settings, moment, state.has_converged) if has_extra_deposit else {}
        if not callable(settings.update):
            pheromone.evaporate()  # τ ← (1 − ρ)·τ
        yield EVAPORATE, solutions

        if callable(settings.update):
            depositing_ants = 0
            self.own.update(settings.update, moment)  # τ ← f(τ, it)
        else:
            depositing_ants = self._deposit(solutions, costs, worst, shares)  # τ ← τ + weight / C, on their trails
        yield DEPOSIT, solutions

        pheromone.clamp()  # τ ← min(max(τ, τmin), τmax)
        yield CLAMP, solutions

        restart_best = state.restart_best
        restarted = self._restart_if_due(solutions, moment)  # τ ← τmax, or τ₀ without limits
        pheromone.refresh_weights()  # τ^α·η^β, for the next ants
        measured = self.own.end_iteration(moment, restart_best)
        changed = iteration in self.timetable.change_points or bool(self.timetable.edits_at(iteration))
        outcome = Outcome(solutions, costs, worst, depositing_ants, shares, restart_best, restarted, changed, measured)
        if on_outcome:
            on_outcome(outcome)
        self.recorder.record(state, pheromone, outcome)
        self.make_edits()
        yield RESTART, solutions

    def step(self, on_outcome: Callable[[Outcome], None] | None = None) -> None:
        """All phases of one iteration. If a user's function fails, the run is as it was before."""
        start = self.checkpoint() if self.undoes_failure else None
        try:
            for _ in self.phases(None, on_outcome):
                pass
        except BaseException:
            if start:
                self.restore(start)
            raise

    @property
    def undoes_failure(self) -> bool:
        """Other runs are spared the copy that this takes."""
        own = self.own
        return own.can_rewind and (bool(own.indicators) or self.timetable.at(self.state.iteration + 1).has_functions)

    def checkpoint(self) -> ColonyState:
        """A copy of all that changes, for `restore`."""
        return self.state.copy()

    def restore(self, checkpoint: ColonyState | None) -> None:
        """Go to another moment of this run, or with None to its start. Stepping on replays it bit for bit."""
        self.settings = self.timetable.at(checkpoint.iteration if checkpoint else 0)
        if checkpoint is None:
            self._initialise()
        else:
            self.state = checkpoint.copy()
            self.pheromone.trails = self.pheromone.trails._replace(tau=self.state.tau)
            self.pheromone.configure(self.settings, self.state)
            self.pheromone.refresh_weights()
            self.make_edits()
        self.own.forget_unfinished()
        self.log.now = self.state.iteration

    def timetable_for(self, config: Config) -> Timetable:
        """A checked one, which the caller may then make this engine's."""
        timetable = Timetable(config, self.problem)
        for edit in config.edits:
            if not any(edit is known for known in self.timetable.edits_at(edit.at)):
                check_edit(edit, self.pheromone.trails)
        return timetable

    def make_edits(self) -> None:
        """Set the trails that the configuration sets by hand before the next iteration."""
        if edits := self.timetable.edits_at(self.state.iteration + 1)[self.state.edits_made :]:
            for edit in edits:
                apply_edit(edit, self.pheromone.trails, self.pheromone.floor)
            self.state.edits_made += len(edits)
            self.pheromone.refresh_weights()
            self.own.forget_unfinished()

    def prepare_iteration(self) -> Settings:
        """Bring the bounds and the weights in line with the next iteration's settings, and return those."""
        settings = self.timetable.at(self.state.iteration + 1)
        if settings is not self.settings:
            self.settings = settings
            self.pheromone.configure(settings, self.state)
            self.pheromone.refresh_weights()
            self.own.forget_unfinished()
        if callable(settings.weights):
            self.own.weigh(settings.weights)
        return settings

    def moment(self, iteration: int) -> schedules.Moment:
        state = self.state
        age = iteration - state.restart_best.iteration if state.restart_best else 0
        return schedules.Moment(iteration, iteration - state.restarted_at, age, self.seed, self.pheromone.convergence)

    def source(self) -> ScoredSolution:
        """What destruction and focused construction start from in the next iteration."""
        state, settings, iteration = self.state, self.settings, self.state.iteration + 1
        if sources.is_collecting(settings, state):
            if not len(state.sources.costs):
                return state.best or self.first
            random = np.empty((1, self.problem.size), dtype=np.int32)
            fill_with_permutations(stream(self.seed, iteration, SOURCE, 1), random)
            return _read_only_copy(random[0], self.problem.evaluate(random)[0], 0)
        wander = settings.wander
        if not (wander and state.iteration_best and first_draw(stream(self.seed, iteration, SOURCE, 0)) < wander):
            return state.best or self.first
        if settings.keeps_several_sources:
            drawn = int(first_draw(stream(self.seed, iteration, SOURCE, 1)) * settings.sources)
            return _read_only_copy(state.sources.solutions[drawn], state.sources.costs[drawn], state.iteration)
        return state.iteration_best

    def _initialise(self) -> None:
        """Set all trails to τ₀, whose scale comes from a first solution and a few random ones."""
        problem, settings = self.problem, self.settings
        shape_of_trails(problem, settings)  # too many are refused before any work
        sample = np.empty((1 + RANDOM_SAMPLES, problem.size), dtype=np.int32)
        fill_with_permutations(stream(self.seed, 0, SET_UP, 0), sample)
        if settings.first_solution:  # an open route's lacks the dummy city, which is the last
            sample[0] = [*settings.first_solution, *range(len(settings.first_solution), problem.size)]
        elif (first := problem.first_solution()) is not None:
            sample[0] = first
        values = problem.evaluate(sample)
        self.first = _read_only_copy(sample[0], values[0], 0)
        if (estimate := problem.estimate() if settings.estimate is None else settings.estimate) is not None:
            values = np.append(estimate, values)

        trails = new_trails(problem, settings, sample[0])
        first_cost = case_of(settings, "init", {"static": None, "estimated": values[0], "biased": values[0]})
        self.state = ColonyState(trails.tau, None if first_cost is None else float(first_cost))
        if settings.init == "biased":
            self.state.best = self.first
        self.pheromone = Pheromone(trails, values, problem, settings, self.state)
        self.pheromone.reset()
        if settings.init == "biased":
            self.pheromone.deposit_one("bs", self.first, 1.0)
            self.pheromone.evaporate()
            self.pheromone.clamp()
        self.pheromone.refresh_weights()
        for edit in self.timetable.config.edits:
            check_edit(edit, trails)
        self.make_edits()

    def _rank(self, solutions: np.ndarray, costs: np.ndarray, source: ScoredSolution) -> int:
        """Update the three bests, and return the worst ant."""
        state, is_better = self.state, self.cost_order.is_better
        state.iteration += 1
        state.solutions += len(solutions)
        state.ants, state.costs, state.edits_made = solutions, costs, 0
        best, worst = self.cost_order.best_and_worst(costs)
        ant = state.iteration_best = _read_only_copy(solutions[best], costs[best], state.iteration)
        if recombination.is_in_force(self.settings, self.problem):
            ant = self._recombine(ant, source)
        if state.restart_best is None or is_better(ant.cost, state.restart_best.cost):
            state.restart_best = ant
        if state.best is None or is_better(ant.cost, state.best.cost):
            state.best = ant
            had_no_scale = state.first_cost is None
            if had_no_scale:
                state.first_cost = ant.cost
            self.pheromone.configure(self.settings, state)
            if had_no_scale:
                self.pheromone.reset()
        return worst

    def _keep_sources(self) -> None:
        state, settings = self.state, self.settings
        if settings.keeps_several_sources:
            state.sources = sources.after_iteration(settings, state, self.pheromone.trails, self.cost_order)

    def _recombine(self, ant: ScoredSolution, source: ScoredSolution) -> ScoredSolution:
        """Improve the iteration's best by the parts of all ants. Returns the best so far, improved by that in turn."""
        state, problem, origin = self.state, self.problem, (self.seed, self.state.iteration)

        def better_of(known: ScoredSolution, new: np.ndarray) -> ScoredSolution:
            cost = problem.evaluate(new[None])[0]
            return _read_only_copy(new, cost, state.iteration) if self.cost_order.is_better(cost, known.cost) else known

        assert state.ants is not None
        start = source if self.settings.first_decision in FROM_A_SOURCE and source.iteration else ant
        joined = recombination.of_the_ants(problem, start.solution, state.ants, self.settings.slack, *origin)
        ant = state.iteration_best = better_of(ant, joined)
        if state.best is None:
            return ant
        return better_of(ant, recombination.with_the_best(problem, state.best.solution, ant.solution, *origin))

    def _deposit(self, solutions: np.ndarray, costs: np.ndarray, worst: int, shares: Mapping[str, float]) -> int:
        """Let the ranked ants deposit, and then the bests that the schedule names. Returns how many ranked ants did.

        The ant in place r = 1, 2, … has the weight max(`weight_general` − (r − 1) · `update_factor`, 0).
        A best has the weight e · its share, where e is `weight_elitist`.
        """
        settings, state = self.settings, self.state
        assert state.best is not None
        count = 0
        if settings.rank:
            weights = settings.weight_general - settings.update_factor * np.arange(min(settings.rank, len(costs)))
            count = int(np.count_nonzero(weights > 0))
            ranked = self.cost_order.ranked(costs)[:count]
            self.pheromone.deposit(solutions[ranked], costs[ranked].tolist(), weights[:count].tolist())
        for who, share in shares.items():
            ant = {"ib": state.iteration_best, "rb": state.restart_best, "bs": state.best}[who]
            assert ant is not None
            if weight := share * settings.weight_elitist:
                self.pheromone.deposit_one(who, ant, weight)
        if settings.penalise_worst:
            self.pheromone.penalise(solutions[worst], state.best.solution)
        if settings.mutation:
            self.pheromone.mutate(state.best.solution, stream(self.seed, state.iteration, MUTATION, 0))
        return count

    def _restart_if_due(self, solutions: np.ndarray, moment: schedules.Moment) -> bool:
        """Reset all trails and forget the restart best and the sources, if the restart rule says so.

        The interpolation schedule also restarts, the second time that the convergence factor is above 0.99. So does the
        end of a cycle of sources.
        """
        state, rule = self.state, self.settings.restart
        due = self.own.restarts(rule, moment) if callable(rule) else self._restart_rule_fires(solutions)
        if self.settings.schedule == "interpolation" and self.pheromone.convergence() > schedules.CONVERGED:
            due = due or state.has_converged
            state.has_converged = True
        if self.settings.keeps_several_sources and not sources.is_collecting(self.settings, state):
            due = due or sources.share_of_cycle_left(self.settings, state) <= 0
        if due:
            state.sources = Sources()
            self.pheromone.reset()
            state.restart_best, state.restarted_at, state.has_converged = None, state.iteration, False
        return due

    def _restart_rule_fires(self, solutions: np.ndarray) -> bool:
        """Whether the restart best is at least `restart_after` iterations old, and the condition of `restart` holds.

        branching: branching factor < `restart_branching`
        convergence: convergence factor > `restart_convergence`
        distance: mean distance between ants < n · `restart_distance`
        stagnation: always
        """
        settings, state, trails = self.settings, self.state, self.pheromone.trails
        assert state.restart_best is not None
        if state.iteration - state.restart_best.iteration < settings.restart_after:
            return False
        match settings.restart:
            case "branching":
                return self.pheromone.branching() < settings.restart_branching
            case "convergence":
                return self.pheromone.convergence() > settings.restart_convergence
            case "distance":
                return mean_distance(trails, solutions) < settings.restart_distance * trails.size
        return case_of(settings, "restart", {"never": False, "stagnation": True})


def check_start(config: Config, problem: TrustedProblem) -> None:
    """Refuse what an engine would, mostly without the work of making one."""
    shape_of_trails(problem, Timetable(config, problem).at(0))
    if config.edits:
        Engine(problem, config, 1)


def _read_only_copy(solution: np.ndarray, cost: float, iteration: int) -> ScoredSolution:
    """Read-only, since users see it and kernels index by it."""
    copy = solution.copy()
    copy.setflags(write=False)
    return ScoredSolution(float(cost), copy, iteration)
