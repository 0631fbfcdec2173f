"""Files that run the Experiments page's batch or race elsewhere."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.engine.own_rules import Indicators
from faco.experiments.batch import Batch
from faco.experiments.packed_instance import pack
from faco.experiments.plan import seeds_from, swept
from faco.formats.archive import zipped
from faco.formats.batch_file import BatchFile, write_batch_file
from faco.formats.run_file import RunSpec
from faco.problem import TrustedProblem
from faco.tuning.irace import RUNNER, irace_files
from faco.tuning.tuner import TuningTask


@dataclass(frozen=True)
class BatchForm:
    """The checked fields of the form. An export keeps the sweep, which a Batch has multiplied out."""

    problems: Sequence[TrustedProblem]
    configs: Mapping[str, Config]
    sweep: Mapping[str, Sequence[Any]]
    seeds: int
    budget: Budget
    first_seed: int = 1

    def batch(self, indicators: Indicators | None = None) -> Batch:
        seeds = seeds_from(self.first_seed, self.seeds)
        return Batch(self.problems, swept(self.configs, self.sweep), seeds, self.budget, indicators)

    def exported(self) -> tuple[str, bytes]:
        """One TOML file; in a zip file with its instances if some are the user's own."""
        self.batch()
        packed_instances, code = pack(self.problems), self.problems[0].origin.code
        names = [self.problems[0].origin.instance] if code else [one.instance.arguments[0] for one in packed_instances]
        shared = RunSpec(problem=code, seed=self.first_seed if self.first_seed != 1 else None, budget=self.budget)
        file = BatchFile(list(filter(None, names)), list(self.configs.items()), shared, self.seeds, self.sweep)
        text = f"# faco batch batch.toml --out results\n{write_batch_file(file)}".encode()
        own = {name: one.content for one in packed_instances if (name := f"instances/{one.instance.file}") in names}
        return ("batch.zip", _zipped("batch", {"batch.toml": text, **own})) if own else ("batch.toml", text)


def irace_zip(task: TuningTask) -> tuple[str, bytes]:
    return "irace.zip", _zipped("irace", irace_files(task, names_this_faco=False))


def _zipped(folder: str, files: Mapping[str, bytes]) -> bytes:
    return zipped({f"{folder}/{name}": content for name, content in files.items()}, executables=[f"{folder}/{RUNNER}"])
