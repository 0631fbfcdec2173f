"""What one server offers all its visitors."""

import math
import os
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path

from faco_app.state.cloakroom import Cloakroom
from faco_app.state.lessons import Lesson, all_lessons
from faco_app.state.openings import Opening

_MOST_VISITORS = 100


def usual_results_folder() -> Path:
    return Path(os.environ.get("FACO_RESULTS") or user_data_path("faco") / "results")


@dataclass(frozen=True)
class House:
    opening: Opening = field(default_factory=Opening.default)
    lessons: Mapping[str, Lesson] = field(default_factory=all_lessons)
    #: Holds a folder for each experiment.
    results: Path = field(default_factory=usual_results_folder)
    #: Then each visitor has a folder of their own, and experiments take turns with one worker.
    is_shared: bool = False
    cloakroom: Cloakroom = field(default_factory=Cloakroom)
    workshop: threading.Semaphore = field(default_factory=threading.Semaphore)

    @property
    def most_visitors(self) -> float:
        return _MOST_VISITORS if self.is_shared else math.inf
