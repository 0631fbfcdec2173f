"""A batch: configurations × instances × seeds."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.compatibility import spelled
from faco.configuration.config import Config
from faco.configuration.declaration import dashed, whole_number
from faco.configuration.instance_values import Matrix
from faco.configuration.options import find_option
from faco.configuration.text_codec import value_as_text
from faco.engine.main_loop import check_start
from faco.engine.own_rules import Indicators
from faco.errors import FacoError
from faco.experiments.comparison import numbered
from faco.experiments.jobs import Job, described_indicators, format_of
from faco.experiments.packed_instance import InstanceSummary
from faco.formats.run_file import config_as_table, spec_from_table
from faco.limits import Limits, check_limit, limits
from faco.problem import TrustedProblem
from faco.user_functions import StoredFunction

MOST_CONFIGS = 10_000


@dataclass(frozen=True, eq=False)
class Plan:
    instances: Sequence[InstanceSummary]
    configs: Mapping[str, Config]
    seeds: range
    budget: Budget
    indicators: Indicators = field(default_factory=dict)
    #: Of an ablation: which of the configurations test which difference.
    ablation: Mapping[str, Any] = field(default_factory=dict)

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
        subject = some_of(list(self.configs), "configurations")
        if self.ablation:
            subject = f"Ablation from {self.ablation['from']} to {self.ablation['to']}"
        return f"{subject} on {instances} (seeds {len(self.seeds)}, {budget})"

    def jobs(self, seeds: Iterable[int]) -> Iterator[tuple[str, Job]]:
        """With their configurations' names. Seed by seed, so that a part of a batch is a fair one."""
        firsts = [
            (name, Job(instance, config, self.seeds.start, self.budget, self.indicators))
            for instance, (name, config) in itertools.product(self.instances, self.configs.items())
        ]
        return ((name, job.with_seed(seed)) for seed in seeds for name, job in firsts)

    def described(self) -> dict[str, Any]:
        version = format_of(self.configs.values(), self.indicators)
        return {
            **({"format": version} if version > 1 else {}),
            "kind": "batch",
            "instances": [instance.described() for instance in self.instances],
            "configs": {name: config_as_table(config, with_digests=True) for name, config in self.configs.items()},
            "first_seed": self.seeds.start,
            "seeds": len(self.seeds),
            "budget": self.budget.given,
            **described_indicators(self.indicators),
            **({"ablation": self.ablation} if self.ablation else {}),
        }

    @classmethod
    def from_description(cls, about: Mapping[str, Any]) -> "Plan":
        configs = {name: spec_from_table(table).config for name, table in about["configs"].items()}
        instances = [InstanceSummary(**instance) for instance in about["instances"]]
        indicators = {name: StoredFunction(text) for name, text in about.get("indicators", {}).items()}
        seeds = seeds_from(about["first_seed"], about["seeds"])
        return cls(instances, configs, seeds, Budget(**about["budget"]), indicators, about.get("ablation", {}))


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
            f"{title} {dashed(option.name)}={text}": config.with_options(**{option.name: value})
            for title, config in result.items()
            for text, value in titled(list(map(option.parse, values))).items()
        }
    return result


def titled(values: Sequence[Any]) -> dict[str, Any]:
    """Each different value by a short text. Two functions or matrices of one name are numbered."""
    distinct = list(dict.fromkeys(values))
    texts = [
        spelled(value) if callable(value) or isinstance(value, Matrix) else value_as_text(value) for value in distinct
    ]
    return dict(zip(numbered(texts), distinct, strict=True))


def sweep_from_text(text: str) -> tuple[str, list[str]]:
    name, _, values = text.partition("=")
    if not values.strip():
        raise FacoError(f"A sweep looks like rho=0.02,0.1,0.5, not {text!r}.")
    return name.strip(), [value.strip() for value in values.split(",")]


def check_all(configs: Mapping[str, Config], problems: Sequence[TrustedProblem]) -> None:
    """So that a mistake shows at once, and not as a thousand failed runs."""
    for (name, config), problem in itertools.product(configs.items(), problems):
        try:
            check_start(config, problem)
        except FacoError as error:
            raise FacoError(f"{name} on {problem.name or problem.key}: {error}") from None
