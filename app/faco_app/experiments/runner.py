"""Runs batches and races in worker processes, and keeps each in a folder."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from faco.configuration.budget import Budget
from faco.errors import FacoError
from faco.experiments.batch import Batch
from faco.experiments.jobs import Job
from faco.experiments.packed_instance import InstanceSummary
from faco.experiments.plan import Plan, some_of
from faco.experiments.results import Results
from faco.experiments.stored_runs import DESCRIPTION, read_json, read_records, reading
from faco.experiments.workers import Stopped, start_workers
from faco.formats.run_file import spec_from_table
from faco.formats.saved_run import SavedRun
from faco.formats.text import read_bytes
from faco.studies import write_report
from faco.tuning.tuner import RACE, TEST, TUNED, Tuner
from faco_app.core.instance_list import InstanceList
from faco_app.core.run_start import RunStart, choice_of_saved_run
from faco_app.server_context import ServerContext

_MOST_KEPT = 20


@dataclass(frozen=True, eq=False)
class ExperimentFolder:
    """What a folder holds at the moment."""

    folder: Path
    about: dict[str, Any]
    #: A race's chronicle.
    race: dict[str, Any] | None
    #: A batch's, or those of a race's test.
    results: Results | None

    @classmethod
    def read(cls, folder: Path) -> "ExperimentFolder":
        about = read_json(folder / DESCRIPTION)
        race = read_json(folder / RACE) if (folder / RACE).exists() else None
        batch = folder if about.get("kind") == "batch" else folder / TEST
        return cls(folder, about, race, Results.read(batch) if (batch / DESCRIPTION).exists() else None)

    @property
    def results_folder(self) -> Path:
        return self.folder if self.race is None else self.folder / TEST

    @property
    def has_winner(self) -> bool:
        return (self.folder / TUNED).exists()

    def replay_of_row(self, row: int, instance_list: InstanceList) -> RunStart:
        if self.results is None or row >= len(self.results.runs):
            raise FacoError("There is no such run.")
        _, job, record = self.results.runs[row]
        return _replay(self.results_folder, job, record, instance_list)

    def replay_of_cell(self, round_: int, candidate: int, block: int, instance_list: InstanceList) -> RunStart:
        with reading(self.folder / RACE):
            entry = (self.race or {})["rounds"][round_]
            name, seed = entry["blocks"][block]
            instance = InstanceSummary(**next(one for one in self.about["instances"] if one["name"] == name))
            config = spec_from_table(entry["candidates"][candidate]["config"]).config
            job = Job(instance, config, seed, Budget(**self.about["budget"]))
        return _replay(self.folder, job, read_records(self.folder).get(job.key, {}), instance_list)


def _replay(folder: Path, job: Job, record: dict[str, Any], instance_list: InstanceList) -> RunStart:
    if (path := folder / "instances" / job.instance.file).exists():
        item = choice_of_saved_run(SavedRun(read_bytes(path), path.name), instance_list)
    elif job.instance.problem in instance_list.kinds().values():
        item = instance_list.first(job.instance.problem)
    else:
        raise FacoError(f"That run is on the problem {job.instance.problem}. Start faco app with its --problem.")
    return RunStart(item, job.config, job.seed, record.get("iterations", 0), record.get("cost"))


def title_of(about: dict[str, Any]) -> str:
    if about["kind"] == "batch":
        return Plan.from_description(about).title
    instances = some_of([instance["name"] for instance in about["instances"]], "instances")
    return f"Race of {about['experiments']} runs from {about['start']['preset']} on {instances}"


class ExperimentRunner:
    """One experiment at a time. `on_update` and `fail` are called from any thread."""

    def __init__(
        self, context: ServerContext, visitor: str, on_update: Callable[[], None], fail: Callable[[Exception], None]
    ) -> None:
        self.root = context.results / visitor if context.is_shared else context.results
        #: The folder of the experiment that is running.
        self.running: Path | None = None
        self.done = self.total = 0
        self._context = context
        self._on_update, self._fail = on_update, fail
        self._cancelled = threading.Event()

    def earlier(self) -> dict[str, str]:
        """Titles by folder name, the latest first."""
        titles = {}
        for path in sorted(self.root.glob(f"*/{DESCRIPTION}"), key=lambda path: -path.stat().st_mtime):
            when = time.strftime("%Y-%m-%d %H:%M", time.localtime(path.stat().st_mtime))
            try:
                with reading(path):
                    titles[path.parent.name] = f"{when} · {title_of(read_json(path))}"
            except FacoError:
                titles[path.parent.name] = f"{when} · {path.parent.name}"
        return titles

    def start(self, experiment: Batch | Tuner) -> Path:
        """The same set-up gets the same folder, and so resumes."""
        if self.running:
            raise FacoError("An experiment is running. Cancel it first, or wait for it.")
        about = experiment.plan.described() if isinstance(experiment, Batch) else experiment.described()
        folder = self.root / f"{about['kind']}-{hashlib.sha256(json.dumps(about).encode()).hexdigest()[:10]}"
        if self._context.is_shared and not folder.exists() and len(self.earlier()) >= _MOST_KEPT:
            raise FacoError(f"This server keeps {_MOST_KEPT} experiments for each visitor. Export this one instead.")
        if self._context.is_shared and not self._context.experiment_slot.acquire(blocking=False):
            raise FacoError("Somebody else's experiment is running. Try again later, or export this one.")
        self.running, self.done = folder, 0
        self.total = len(experiment.plan) if isinstance(experiment, Batch) else experiment.total
        self._cancelled.clear()
        threading.Thread(target=self._work, args=(experiment, folder), name="faco-runner", daemon=True).start()
        return folder

    def cancel(self) -> None:
        self._cancelled.set()

    def _work(self, experiment: Batch | Tuner, folder: Path) -> None:
        try:
            with closing(start_workers(1 if self._context.is_shared else None)) as workers:
                workers.is_stopped = self._cancelled.is_set
                if isinstance(experiment, Batch):
                    write_report(experiment.run(folder, workers, self._note), folder)
                else:
                    write_report(experiment.run(folder, workers, self._note)[1], folder / TEST)
        except Stopped:
            pass
        except Exception as error:
            self._fail(error)
        if self._context.is_shared:
            self._context.experiment_slot.release()
        self.running = None
        self._on_update()

    def _note(self, done: int) -> None:
        self.done = done
        self._on_update()
