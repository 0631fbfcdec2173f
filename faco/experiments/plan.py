"""A batch: configurations × instances × seeds."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import dashed, whole_number
from faco.configuration.options import find_option
from faco.configuration.text_codec import value_as_text
from faco.configuration.timetable import Timetable
from faco.engine.trail_setup import shape_of_trails
from faco.errors import FacoError
from faco.experiments.jobs import Job
from faco.experiments.packed_instance import InstanceSummary
from faco.formats.run_file import check_storable, config_as_table, spec_from_table
from faco.limits import Limits, check_limit, limits
from faco.problem import TrustedProblem

MOST_CONFIGS = 10_000


@dataclass(frozen=True, eq=False)
class Plan:
    instances: Sequence[InstanceSummary]
    configs: Mapping[str, Config]
    seeds: range
    budget: Budget

    def __post_init__(self) -> None:
        if not (self.instances and self.configs):
            raise FacoError(f"A batch needs at least one {'configuration' if self.instances else 'instance'}.")
        check_limit(len(self), limits().runs, "runs")

    def __len__(self) -> int:
        return len(self.instances) * len(self.configs) * len(self.seeds)

    @property
    def title(self) -> str:
        instances = some_of([instance.name for instance in self.instances], "instances")
        budget = ", ".join(f"{name} {value:.10g}" for name, value in self.budget.given.items())
        return f"{some_of(list(self.configs), 'configurations')} on {instances} (seeds {len(self.seeds)}, {budget})"

    def jobs(self, seeds: Iterable[int]) -> Iterator[tuple[str, Job]]:
        """With their configurations' names. Seed by seed, so that a part of a batch is a fair one."""
        firsts = [
            (name, Job(instance, config, self.seeds.start, self.budget))
            for instance, (name, config) in itertools.product(self.instances, self.configs.items())
        ]
        return ((name, job.with_seed(seed)) for seed in seeds for name, job in firsts)

    def described(self) -> dict[str, Any]:
        return {
            "kind": "batch",
            "instances": [instance.described() for instance in self.instances],
            "configs": {name: config_as_table(config) for name, config in self.configs.items()},
            "first_seed": self.seeds.start,
            "seeds": len(self.seeds),
            "budget": self.budget.given,
        }

    @classmethod
    def from_description(cls, about: Mapping[str, Any]) -> "Plan":
        configs = {name: spec_from_table(table).config for name, table in about["configs"].items()}
        instances = [InstanceSummary(**instance) for instance in about["instances"]]
        return cls(instances, configs, seeds_from(about["first_seed"], about["seeds"]), Budget(**about["budget"]))


def some_of(names: Sequence[str], noun: str) -> str:
    return " and ".join(names) if len(names) < 3 else f"{len(names)} {noun}"


def seeds_from(first: int, count: int) -> range:
    count = whole_number("seeds", count, 1, Limits.runs)
    first = whole_number("seed", first, 0, 2**63 - 1 - count)
    return range(first, first + count)


def swept(configs: Mapping[str, Config], sweep: Mapping[str, Sequence[Any]]) -> dict[str, Config]:
    """Each configuration with each combination of the values."""
    result = dict(configs)
    for name, values in sweep.items():
        option = find_option(name)
        if isinstance(values, str) or not isinstance(values, Sequence) or not values:
            raise FacoError(f"The sweep over {dashed(option.name)} needs a list of values.")
        if len(result) * len(values) > MOST_CONFIGS:
            raise FacoError(f"The sweeps make more than the limit of {MOST_CONFIGS:,} configurations.")
        result = {
            f"{title} {dashed(option.name)}={value_as_text(value)}": config.with_options(**{option.name: value})
            for title, config in result.items()
            for value in map(option.parse, values)
        }
    return result


def sweep_from_text(text: str) -> tuple[str, list[str]]:
    name, _, values = text.partition("=")
    if not values.strip():
        raise FacoError(f"A sweep looks like rho=0.02,0.1,0.5, not {text!r}.")
    return name.strip(), [value.strip() for value in values.split(",")]


def check_all(configs: Mapping[str, Config], problems: Sequence[TrustedProblem]) -> None:
    """So that a mistake shows at once, and not as a thousand failed runs."""
    for (name, config), problem in itertools.product(configs.items(), problems):
        try:
            check_storable(config)
            shape_of_trails(problem, Timetable(config, problem).at(0))
        except FacoError as error:
            raise FacoError(f"{name} on {problem.name or problem.key}: {error}") from None
