"""What a visitor asks the Explore page for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.own_functions import with_offered
from faco.errors import FacoError
from faco.experiments.parameter_map import DEFAULT_ITERATIONS, DEFAULT_SEEDS, ParameterMap
from faco.experiments.plan import seeds_from
from faco.formats.map_link import MapSpec
from faco.formats.run_file import RunSpec
from faco.limits import limits
from faco_app.core.instance_list import InstanceChoice, InstanceList
from faco_app.core.run_start import RunStart, start_of_spec

#: The classic map of Ant System.
USUAL_SPEC = MapSpec(
    RunSpec(Config("as"), budget=Budget(DEFAULT_ITERATIONS)),
    {"beta": (0, 1, 2, 3, 5, 10), "alpha": (0, 0.5, 1, 2, 3, 5)},
    DEFAULT_SEEDS,
    "gap",
)


@dataclass(frozen=True)
class MapRequest:
    instance: InstanceChoice
    config: Config
    sweep: Mapping[str, Sequence[Any]]
    seeds: range
    budget: Budget

    @classmethod
    def of(cls, spec: MapSpec, instance_list: InstanceList, served: RunStart) -> "MapRequest":
        """Functions that it names are those which the server was started with."""
        start, budget = start_of_spec(spec.run, instance_list), spec.run.budget
        iterations = budget.iterations or (None if budget.solutions else DEFAULT_ITERATIONS)
        return cls(
            start.instance, with_offered(start.config, served.config), spec.sweep, seeds_from(start.seed, spec.seeds),
            Budget(iterations, budget.solutions, limits().run_seconds),
        )  # fmt: skip

    def new_map(self) -> ParameterMap:
        return ParameterMap(self.instance.load(), self.config, self.sweep, self.seeds, self.budget)

    def as_spec(self, measure: str, moment: int | None) -> MapSpec:
        origin = self.instance.load().origin
        if not (name := (self.instance.base or self.instance).name):
            raise FacoError("This instance has no name that a link could give. Export the batch instead.")
        budget = Budget(self.budget.iterations, self.budget.solutions)
        run = RunSpec(self.config, name, seed=self.seeds.start, budget=budget, ends=origin.ends)
        return MapSpec(run, self.sweep, len(self.seeds), measure, moment)
