"""A race on instances, kept in a folder, and the test of its winner."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.engine.own_rules import Indicators, checked_indicators
from faco.errors import FacoError
from faco.experiments.batch import Batch
from faco.experiments.jobs import Job, format_of
from faco.experiments.packed_instance import pack
from faco.experiments.plan import seeds_from
from faco.experiments.results import Results
from faco.experiments.stored_runs import Journal, read_json, reading, write_json
from faco.experiments.workers import Workers
from faco.formats.run_file import RunSpec, config_as_table, write_run_file
from faco.limits import check_limit, limits
from faco.problem import TrustedProblem
from faco.storage import write_atomically
from faco.tuning.parameters import Values
from faco.tuning.racing import LEAST_EXPERIMENTS, MOST_EXPERIMENTS, Race
from faco.tuning.space import GENERIC, Space

TUNED, RACE, TEST = "tuned.toml", "race.json", "test"
DEFAULT_EXPERIMENTS, DEFAULT_TEST_SEEDS = 1000, 10
#: Training seeds lie above those of any test.
_TRAINING_SEEDS = (10**6, 2**31)


@dataclass(frozen=True, eq=False)
class TuningTask:
    """What to tune, for either tuner."""

    training: Sequence[TrustedProblem]
    test: Sequence[TrustedProblem]
    start: Config
    budget: Budget
    space: str = GENERIC
    only: Sequence[str] = ()
    experiments: int = DEFAULT_EXPERIMENTS
    seed: int = 1

    def checked_space(self, within: Mapping[str, Any] | None = None) -> Space:
        if not self.training:
            raise FacoError("Tuning needs at least one training instance.")
        whole_number("experiments", self.experiments, LEAST_EXPERIMENTS, MOST_EXPERIMENTS)
        check_limit(self.experiments, limits().runs, "runs")
        whole_number("seed", self.seed, 0, 2**31 - 1)
        return Space(self.space, self.only, self.start, [*self.training, *self.test], within)

    @property
    def fair_budget(self) -> Budget:
        """By iterations, more ants would simply get more work."""
        return self.budget.bounded() if self.budget.given else Budget(time=1)


class Tuner:
    """Making one checks it."""

    def __init__(
        self, task: TuningTask, test_seeds: int = DEFAULT_TEST_SEEDS, indicators: Indicators | None = None
    ) -> None:
        self._indicators = checked_indicators(indicators)
        self.task, self._space = task, task.checked_space()
        self._packed_instances = pack(task.training)
        self._sign = -1 if task.training[0].maximise else 1
        self._test_seeds = seeds_from(1, test_seeds)
        #: Runs, those of the test included.
        self.total = task.experiments + 2 * test_seeds * len(task.test or task.training)

    def run(
        self, folder: Path, workers: Workers, report: Callable[[int], None] = lambda done: None
    ) -> tuple[Config, Results]:
        """The winner, and its comparison with the start. `report` gets the number of runs that have ended."""
        task = self.task
        with closing(Journal(folder, self._packed_instances, workers)) as journal:
            description = json.loads(json.dumps(self.described()))
            if journal.earlier and journal.records and any(journal.earlier.get(k) != v for k, v in description.items()):
                raise journal.refusal()
            journal.describe(description, (TUNED, RACE, TEST))
            if journal.records and (folder / RACE).exists():
                self._keep_space_of(folder / RACE)
            tuned = self._race(journal, report)
            problem = task.training[0].origin.code
            text = write_run_file(RunSpec(tuned, problem=problem, budget=task.fair_budget), {})
            write_atomically(folder / TUNED, text.encode())
            configs = {"tuned": tuned, "default" if task.start == Config(task.start.preset) else "start": task.start}
            test = Batch(task.test or task.training, configs, self._test_seeds, task.fair_budget, self._indicators)
            return tuned, test.run(folder / TEST, workers, lambda done: report(task.experiments + done))

    def _keep_space_of(self, path: Path) -> None:
        """A race goes on in the space that it began in. In a wider one, it would draw other candidates."""
        with reading(path):
            if (domains := read_json(path)["domains"]) != self._space.described():
                self._space = self.task.checked_space(domains)

    def _race(self, journal: Journal, report: Callable[[int], None]) -> Config:
        def evaluate(pairs: Sequence[tuple[Values, int]]) -> list[float]:
            jobs, ended = [self._job(values, block) for values, block in pairs], iter(range(1, len(pairs) + 1))
            records = journal.complete(jobs, lambda: report(race.spent + next(ended)))
            if not race.spent and all("error" in record for record in records):
                raise FacoError(f"Every run failed: {records[0]['error']}")
            return [self._sign * record["cost"] if "cost" in record else math.inf for record in records]

        def watch() -> None:
            write_json(journal.folder / RACE, self._race_record(race))
            report(race.spent)

        race = Race(self._space.parameters, self.task.experiments, self.task.seed, evaluate)
        return self._space.config(race.run(self._space.start_values, watch))

    def _job(self, values: Values, block: int) -> Job:
        """The instances come in a new order each time round."""
        cycle, place = divmod(block, len(self._packed_instances))
        random = np.random.default_rng([self.task.seed, cycle])
        packed = random.permutation(len(self._packed_instances))[place]
        seed = random.integers(*_TRAINING_SEEDS, place + 1)[-1]
        instance = self._packed_instances[packed].instance
        return Job(instance, self._space.config(values), int(seed), self.task.fair_budget)

    def described(self) -> dict[str, Any]:
        task = self.task
        version = format_of([task.start], {})
        return {
            **({"format": version} if version > 1 else {}),
            "kind": "race",
            "instances": [packed.instance.described(with_notes=False) for packed in self._packed_instances],
            "start": config_as_table(task.start, with_digests=True),
            "space": task.space,
            "only": sorted(task.only),
            "experiments": task.experiments,
            "seed": task.seed,
            "budget": task.fair_budget.given,
        }

    def _race_record(self, race: Race) -> dict[str, Any]:
        """Enough to draw the race, and to replay any of its runs."""
        rounds = [
            {
                "veterans": round_.veterans,
                "blocks": [[job.instance.name, job.seed] for job in (self._job({}, b) for b in round_.blocks)],
                "elites": [elite.number for elite in round_.elites],
                "candidates": [
                    {
                        "number": candidate.number,
                        "values": candidate.values,
                        "config": config_as_table(self._space.config(candidate.values), with_digests=True),
                        "dropped": candidate.number in round_.dropped,
                        "costs": [
                            None if math.isinf(cost := candidate.costs[block]) else self._sign * cost
                            for block in round_.blocks[: round_.dropped.get(candidate.number)]
                        ],
                    }
                    for candidate in round_.candidates
                ],
            }
            for round_ in race.rounds
        ]
        return {"spent": race.spent, "domains": self._space.described(), "rounds": rounds}
