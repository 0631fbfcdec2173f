"""What one server offers all its visitors."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from platformdirs import user_data_path

from faco_app.colony.controller import ColonyController
from faco_app.core.lesson_file import Lesson, all_lessons
from faco_app.core.run_start import RunStart
from faco_app.core.session_store import SessionStore
from faco_app.core.worker_pool import WorkerPool
from faco_app.explore.map_jobs import MapJobs

_MOST_VISITORS = 100


def default_results_folder() -> Path:
    return Path(os.environ.get("FACO_RESULTS") or user_data_path("faco") / "results")


@dataclass(frozen=True)
class ServerContext:
    start: RunStart = field(default_factory=RunStart.default)
    lessons: Mapping[str, Lesson] = field(default_factory=all_lessons)
    #: Holds a folder for each experiment.
    results: Path = field(default_factory=default_results_folder)
    #: Then each visitor has a folder of their own, and experiments take turns with one worker.
    is_shared: bool = False
    new_controller: Callable[[RunStart, Callable[[], None]], ColonyController] = ColonyController
    #: Then only the Colony page is on offer.
    is_in_notebook: bool = False
    sessions: SessionStore = field(default_factory=SessionStore)

    @cached_property
    def workers(self) -> WorkerPool:
        return WorkerPool(self.is_shared)

    @cached_property
    def maps(self) -> MapJobs:
        return MapJobs(self.workers)

    @property
    def most_visitors(self) -> float:
        return _MOST_VISITORS if self.is_shared else math.inf
