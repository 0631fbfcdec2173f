"""What one server offers all its visitors."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path

from faco_app.state.lessons import Lesson, all_lessons
from faco_app.state.openings import Opening


def usual_results_folder() -> Path:
    return Path(os.environ.get("FACO_RESULTS") or user_data_path("faco") / "results")


@dataclass(frozen=True)
class House:
    opening: Opening = field(default_factory=Opening.default)
    lessons: Mapping[str, Lesson] = field(default_factory=all_lessons)
    #: Holds a folder for each experiment.
    results: Path = field(default_factory=usual_results_folder)
