"""What a run on the page starts from: the command line, a link or an upload. None of them names a server's file."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from faco.catalogue.entries import catalogue
from faco.configuration.config import Config
from faco.configuration.options import INSTANCE_OPTIONS
from faco.configuration.own_functions import renewed, with_each_function, with_offered
from faco.engine.own_rules import Indicators
from faco.errors import FacoError, quoted
from faco.formats.link import read_link
from faco.formats.run_file import RunSpec, read_run_file
from faco.formats.saved_run import SUFFIX, SavedRun, is_saved_run
from faco.formats.stored_instance import is_same_instance
from faco.problem import Origin
from faco.registry import PROBLEM_KINDS
from faco_app.core.instance_list import InstanceChoice, InstanceList, choice_of_entry, choice_of_upload

_DEFAULT_INSTANCE = PROBLEM_KINDS["tsp"].default_instance


@dataclass(frozen=True)
class RunStart:
    instance: InstanceChoice
    config: Config = field(default_factory=Config)
    seed: int = 1
    #: Where to replay to, and the best cost to expect there.
    iteration: int = 0
    best: float | None = None
    saved: SavedRun | None = None
    indicators: Indicators = field(default_factory=dict)

    @classmethod
    def default(cls) -> "RunStart":
        return cls(choice_of_entry(catalogue()[_DEFAULT_INSTANCE]))

    @classmethod
    def of(cls, instance: InstanceChoice, spec: RunSpec) -> "RunStart":
        return cls(instance, spec.config, spec.seed_or_default)

    def moved_to(self, instance: InstanceChoice) -> "RunStart":
        """Options carry over to another instance, but only the variant and the user's rules to another problem."""
        config, is_same_kind = self.config, instance.kind == self.instance.kind
        kept = {name: value for name, value in config.options.items() if is_same_kind or callable(value)}
        general = {name: value for name, value in kept.items() if name not in INSTANCE_OPTIONS}
        return RunStart(instance, Config(config.preset, general, config.changes if is_same_kind else ()), self.seed)

    def with_code_of(self, first: "RunStart") -> "RunStart":
        """With the server's indicators and, where it names them, the server's rules. All are as their files are now."""
        config = with_each_function(with_offered(self.config, first.config), lambda name, function: renewed(function))
        return replace(self, config=config, indicators={name: renewed(k) for name, k in first.indicators.items()})


def with_preset(config: Config, preset: str) -> Config:
    """Only what is no part of a classic variant carries over: a local search, and the user's own parts."""
    kept = ("local_search", *INSTANCE_OPTIONS)
    options = {name: value for name, value in config.options.items() if name in kept or callable(value)}
    return Config(preset, options, edits=config.edits)


def start_of_spec(spec: RunSpec, instance_list: InstanceList) -> RunStart:
    """At the iteration that it names."""
    instance = instance_list.named(spec.instance or _DEFAULT_INSTANCE).with_ends(spec.ends)
    return replace(RunStart.of(instance, spec), iteration=spec.budget.iterations or 0, best=spec.expected_best)


def start_of_link(query: Sequence[tuple[str, str]], instance_list: InstanceList) -> RunStart | None:
    return start_of_spec(spec, instance_list) if (spec := read_link(query)) else None


def start_of_run_file(
    content: bytes, file_name: str, instance_list: InstanceList, present: RunStart
) -> RunStart | None:
    """Of a saved run or a configuration, and None for any other file."""
    suffix = PurePath(file_name).suffix.lower()
    if suffix == SUFFIX or is_saved_run(io.BytesIO(content)):
        saved = SavedRun(content, file_name)
        return replace(RunStart.of(choice_of_saved_run(saved, instance_list), saved.spec), saved=saved)
    if suffix != ".toml":
        return None
    spec = read_run_file(content, file_name)
    instance = _as_asked(instance_list.named(spec.instance), spec, instance_list) if spec.instance else present.instance
    return RunStart.of(instance.with_ends(spec.ends) if spec.ends else instance, spec)


def _as_asked(instance: InstanceChoice, spec: RunSpec, instance_list: InstanceList) -> InstanceChoice:
    """An upload is read again, so that the configuration gives the run that it gives on the command line."""
    if instance.upload is None or not (spec.problem or spec.read_options):
        return instance
    kind = spec.problem if spec.problem in PROBLEM_KINDS else instance.upload.request.kind
    read_again = choice_of_upload(instance.upload.asking(kind=kind, options=spec.read_options))
    instance_list.add([read_again])
    return read_again


def choice_of_saved_run(saved: SavedRun, instance_list: InstanceList) -> InstanceChoice:
    if saved.needs_own_problem:
        own = [kind for kind in instance_list.kinds().values() if kind not in PROBLEM_KINDS]
        if not own:
            raise FacoError(
                f"{saved.name} is a run on the problem {quoted(saved.instance_name)}, and a saved run holds no code. "
                "If you have that problem, start faco app with --problem."
            )
        return instance_list.first(own[0])
    problem = saved.problem()
    if (instance := instance_list.find(problem.name)) and is_same_instance(instance.load(), problem):
        return instance
    problem.origin = Origin(saved.name)
    instance = InstanceChoice(f"{problem.name} · from {saved.name}", problem.key, lambda: problem, saved.name)
    instance_list.add([instance])
    return instance
