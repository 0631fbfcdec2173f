"""Elitist iterated racing (López-Ibáñez and others, 2016). A block is one instance with one seed."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from faco.configuration.declaration import whole_number
from faco.experiments.rank_tests import rank
from faco.tuning.parameters import Parameter, Values
from faco.tuning.sampling import Candidate, Sampler

#: Gives each pair's cost: lower is better, and a failure is infinite.
Evaluate = Callable[[Sequence[tuple[Values, int]]], Sequence[float]]

_FIRST_TEST = 5
#: Once the newcomers have caught up, a round ends after so many tests that drop nobody.
_IDLE_TESTS = 2
LEAST_EXPERIMENTS, MOST_EXPERIMENTS = 30, 1_000_000


@dataclass(eq=False)
class Round:
    candidates: list[Candidate]
    #: The first so many candidates come from the round before.
    veterans: int
    blocks: list[int] = field(default_factory=list)
    #: For each dropped candidate's number, how many blocks it lasted.
    dropped: dict[int, int] = field(default_factory=dict)
    #: The best first, once the round is over.
    elites: list[Candidate] = field(default_factory=list)


class Race:
    """The same seed and costs give the same race, so one that was cut short resumes by replaying its results."""

    def __init__(self, parameters: Sequence[Parameter], experiments: int, seed: int, evaluate: Evaluate) -> None:
        self.rounds: list[Round] = []
        self.spent = 0
        self.budget = whole_number("experiments", experiments, LEAST_EXPERIMENTS, MOST_EXPERIMENTS)
        self._evaluate = evaluate
        self._random = np.random.default_rng(seed)
        self._sampler = Sampler(parameters, self._random)
        self._blocks = 0
        planned = math.floor(2 + math.log2(self._sampler.dimensions))
        # A small budget gives fewer rounds, rather than rounds too small to drop anybody.
        self._planned = next(n for n in range(planned, 0, -1) if self.budget >= n * (n + 1) * (_FIRST_TEST + 1))

    def run(self, start: Values | None = None, watch: Callable[[], None] = lambda: None) -> Values:
        """Returns the winner. `watch` is called after each block."""
        elites: list[Candidate] = []
        for number in itertools.count(1):
            share = (self.budget - self.spent) // max(self._planned - number + 1, 1)
            seen = max((len(elite.costs) for elite in elites), default=0)
            count = (share + len(elites) * seen) // max(_FIRST_TEST + min(number, 5), seen + 1) - len(elites)
            if count < 1 and number < self._planned:
                continue
            given = [self._sampler.adopt(start)] if number == 1 and start is not None else []
            progress = (number - 1) / max(self._planned, number)
            newcomers = given + (self._sampler.sample(count - len(given), elites, progress) if count > 0 else [])
            if not newcomers:
                break
            self.rounds.append(Round([*elites, *newcomers], len(elites)))
            elites = self._race(self.rounds[-1], self.spent + share, watch)
            watch()
        return elites[0].values

    def _race(self, round_: Round, limit: int, watch: Callable[[], None]) -> list[Candidate]:
        alive, known = list(round_.candidates), sorted({b for c in round_.candidates for b in c.costs})
        # A new block first, so that an elite does not survive on its earlier results alone.
        order = [self._blocks, *self._random.permutation(known).tolist()] if known else []
        protected_for = {c: max(map(order.index, c.costs)) + 1 for c in alive if c.costs}
        fresh, idle = itertools.count(self._blocks + bool(known)), 0
        while True:
            done = len(round_.blocks)
            ahead = max(_FIRST_TEST - done, 1)
            order += itertools.islice(fresh, max(done + ahead - len(order), 0))
            blocks = order[done : done + ahead]
            pairs = [(c, block) for block in blocks for c in alive if block not in c.costs]
            if done and self.spent + len(pairs) > limit:
                break
            for (candidate, block), cost in zip(pairs, self._evaluate([(c.values, b) for c, b in pairs]), strict=True):
                candidate.costs[block] = cost
            self.spent, self._blocks = self.spent + len(pairs), max(self._blocks, max(blocks) + 1)
            round_.blocks += blocks
            done, has_caught_up = len(round_.blocks), len(round_.blocks) > len(known)
            is_beaten = rank(_table(alive, round_.blocks)).is_beaten
            beaten = itertools.compress(alive, is_beaten)
            losers = [candidate for candidate in beaten if done >= protected_for.get(candidate, 0)]
            round_.dropped |= {loser.number: done for loser in losers}
            alive = [candidate for candidate in alive if candidate not in losers]
            idle = 0 if losers or not has_caught_up else idle + 1
            watch()
            if has_caught_up and (len(alive) <= self._planned or (known and idle >= _IDLE_TESTS)):
                break
        round_.elites = _best_first(alive, round_.blocks)[: self._planned]
        return round_.elites


def _table(candidates: Sequence[Candidate], blocks: Sequence[int]) -> np.ndarray:
    return np.array([[candidate.costs[block] for candidate in candidates] for block in blocks])


def _best_first(alive: Sequence[Candidate], blocks: Sequence[int]) -> list[Candidate]:
    """If the budget ran out before the newcomers caught up, those that have seen more come first."""
    ranks = rank(_table(alive, blocks)).mean_ranks
    return [alive[index] for index in sorted(range(len(alive)), key=lambda i: (-len(alive[i].costs), ranks[i]))]
