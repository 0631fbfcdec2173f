"""An experiment's folder as the page sees it: read once, and then followed as it grows."""

import time
from functools import lru_cache
from pathlib import Path
from typing import Any

from faco.configuration.budget import Budget
from faco.errors import FacoError
from faco.experiments.batch import ABLATION
from faco.experiments.jobs import Job
from faco.experiments.packed_instance import InstanceSummary
from faco.experiments.plan import Plan, some_of
from faco.experiments.results import Results, read_plan
from faco.experiments.stored_runs import DESCRIPTION, RecordReader, read_json, reading
from faco.formats.run_file import spec_from_table
from faco.formats.saved_run import SavedRun
from faco.formats.text import read_bytes
from faco.tuning.tuner import RACE, TEST, TUNED
from faco_app.core.instance_list import InstanceChoice, InstanceList
from faco_app.core.run_start import RunStart, choice_of_saved_run

#: Changes whenever its file is written. None if there is no such file.
Stamp = tuple[int, int, int] | None


class FollowedBatch:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        #: The same object for as long as nothing is new.
        self.results: Results | None = None
        self._reader = RecordReader(folder)
        self._stamp: Stamp = None

    def read_on(self) -> None:
        if (stamp := _stamp(self.folder / DESCRIPTION)) is None:
            self.results = None
        elif self.results is None or stamp != self._stamp:
            self._reader.read_on()
            self.results = Results(read_plan(self.folder), self._reader.records)
        elif self._reader.read_on():
            self.results = Results(self.results.plan, self._reader.records)
        self._stamp = stamp


class ExperimentFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.about = read_json(folder / DESCRIPTION)
        self.is_race = self.about.get("kind") != "batch"
        #: A race's chronicle.
        self.race: dict[str, Any] | None = None
        #: The batch itself, or a race's test.
        self.batch = FollowedBatch(folder / TEST if self.is_race else folder)
        self.ablation = FollowedBatch(folder / ABLATION)
        self._race_stamp: Stamp = None
        self._race_runs = RecordReader(folder)

    @property
    def has_winner(self) -> bool:
        return (self.folder / TUNED).exists()

    def read_on(self) -> None:
        if (stamp := _stamp(self.folder / RACE)) != self._race_stamp:
            self.race, self._race_stamp = read_json(self.folder / RACE) if stamp else None, stamp
        self.batch.read_on()
        self.ablation.read_on()

    def replay_of_row(self, row: int, instance_list: InstanceList) -> RunStart:
        if (results := self.batch.results) is None or row >= len(results.runs):
            raise FacoError("There is no such run.")
        _, job, record = results.runs[row]
        return _replay(self.batch.folder, job, record, instance_list)

    def replay_of_cell(self, round_: int, candidate: int, block: int, instance_list: InstanceList) -> RunStart:
        with reading(self.folder / RACE):
            entry = (self.race or {})["rounds"][round_]
            name, seed = entry["blocks"][block]
            instance = InstanceSummary(**next(one for one in self.about["instances"] if one["name"] == name))
            config = spec_from_table(entry["candidates"][candidate]["config"]).config
            job = Job(instance, config, seed, Budget(**self.about["budget"]))
        self._race_runs.read_on()
        return _replay(self.folder, job, self._race_runs.records.get(job.key, {}), instance_list)


def stored_instance(folder: Path, instance: InstanceSummary, instance_list: InstanceList) -> InstanceChoice:
    if (path := folder / "instances" / instance.file).exists():
        return choice_of_saved_run(SavedRun(read_bytes(path), path.name), instance_list)
    if instance.problem in instance_list.kinds().values():
        return instance_list.first(instance.problem)
    raise FacoError(f"That run is on the problem {instance.problem}. Start faco app with its --problem.")


def titles_in(root: Path) -> dict[str, str]:
    """Of the experiments there, by folder name, the latest first."""
    stamps = {path: stamp for path in root.glob(f"*/{DESCRIPTION}") if (stamp := _stamp(path))}
    return {path.parent.name: _dated_title(path, stamps[path]) for path in sorted(stamps, key=lambda p: -stamps[p][0])}


def title_of(about: dict[str, Any]) -> str:
    if about["kind"] == "batch":
        return Plan.from_description(about).title
    instances = some_of([instance["name"] for instance in about["instances"]], "instances")
    return f"Race of {about['experiments']} runs from {about['start']['preset']} on {instances}"


@lru_cache(maxsize=4096)
def _dated_title(path: Path, stamp: tuple[int, int, int]) -> str:
    when = time.strftime("%Y-%m-%d %H:%M", time.localtime(stamp[0] / 1e9))
    try:
        with reading(path):
            return f"{title_of(read_json(path))} · {when}"
    except FacoError:
        return f"{path.parent.name} · {when}"


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _replay(folder: Path, job: Job, record: dict[str, Any], instance_list: InstanceList) -> RunStart:
    instance = stored_instance(folder, job.instance, instance_list)
    return RunStart(instance, job.config, job.seed, record.get("iterations", 0), record.get("cost"))
