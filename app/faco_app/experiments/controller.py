"""What the Experiments page's controls do, all of it off the event loop."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.configuration.presets import PRESETS
from faco.errors import FacoError
from faco.experiments.batch import REPORT, TABLE, Batch
from faco.experiments.plan import sweep_from_text
from faco.experiments.stored_runs import DESCRIPTION, reading
from faco.formats.text import read_bytes
from faco.problem import TrustedProblem
from faco.tuning.tuner import TUNED, Tuner, TuningTask
from faco_app.colony.controller import ColonyController
from faco_app.compare.page import ComparePage
from faco_app.core.form_values import one_of, typed, typed_budget
from faco_app.experiments.exports import BatchForm, chosen, irace_zip
from faco_app.experiments.results_view import options_html, race_html, results_html
from faco_app.experiments.runner import ExperimentFolder, ExperimentRunner
from faco_app.server_context import ServerContext

_SECONDS_BETWEEN_VIEWS = 1.0
#: Drawing may take one part in so many of the time.
_WORK_A_VIEW = 8
_FROM_COLONY = "Colony page"


class ExperimentsController:
    """`submit` gets a command onto its thread, `present` shows HTML and plots, and `deliver` hands over a file."""

    def __init__(
        self, context: ServerContext, colony: ColonyController, compare: ComparePage, submit: Callable[[Any], None],
        present: Callable[..., None], deliver: Callable[[str, bytes], None],
    ) -> None:  # fmt: skip
        self.runner = ExperimentRunner(context, colony.visitor, self._schedule_refresh, self._note_failure)
        self._colony, self._compare, self._instance_list = colony, compare, colony.instance_list
        self._submit, self._present, self._deliver = submit, present, deliver
        self._kind: str | None = None
        self._folder: Path | None = None
        self._contents: ExperimentFolder | None = None
        self._round: int | None = None
        self._rows = 0
        self._timer: threading.Timer | None = None
        self._pause = _SECONDS_BETWEEN_VIEWS

    def close(self) -> None:
        self.runner.cancel()

    def fill_form(self, kind: str | None) -> None:
        """Fills the form. Lists that stay the same keep their selection."""
        present = self._colony.wait_for_current_start().instance
        kinds = {key: title for title, key in self._instance_list.kinds().items()}
        self._kind = one_of(kind or self._kind or present.kind, kinds)
        titles, configs = self._instance_list.titles(self._kind), list(self._configs())
        usual = present.title if present.title in titles else titles[0]
        self._present(
            {
                "experiments-problem": options_html(kinds, [self._kind]),
                "experiments-instances": options_html(dict(zip(titles, titles, strict=True)), [usual]),
                "experiments-test": options_html(dict(zip(titles, titles, strict=True))),
                "experiments-configs": options_html(dict(zip(configs, configs, strict=True)), [_FROM_COLONY, "acs"]),
                "experiments-start": options_html(dict(zip(configs, configs, strict=True))),
                "experiments-form.disabled": False,
            }
        )
        self._refresh()

    def submit_batch(
        self, exports: bool, instances: str, configs: str, sweep: str, seeds: str, amount: str, unit: str
    ) -> None:
        offered = self._configs()
        form = BatchForm(
            self._problems(chosen(instances, "instance")),
            {name: offered[one_of(name, offered)] for name in chosen(configs, "configuration")},
            dict(sweep_from_text(part) for part in sweep.split(";") if part.strip()),
            whole_number("The number of seeds", typed(seeds), 1),
            typed_budget(amount, unit),
        )
        self._deliver(*form.exported()) if exports else self._start(form.batch())

    def submit_race(
        self, exports: bool, instances: str, test: str, start: str, space: str, only: str, experiments: str,
        amount: str, unit: str,
    ) -> None:  # fmt: skip
        offered = self._configs()
        task = TuningTask(
            self._problems(chosen(instances, "training instance")),
            self._problems(test.split("\n") if test else []),
            offered[one_of(start, offered)],
            typed_budget(amount, unit),
            space,
            only.replace(",", " ").split(),
            whole_number("The number of runs", typed(experiments), 1),
        )
        self._deliver(*irace_zip(task)) if exports else self._start(Tuner(task))

    def show(self, name: str) -> None:
        self._folder, self._round, self._rows = self.runner.root / one_of(name, self.runner.earlier()), None, 0
        self._refresh()

    def show_round(self, number: str) -> None:
        self._round = whole_number("The round", number, 0) if number else None
        self._refresh()

    def show_rows(self, page: str) -> None:
        self._rows = whole_number("The page", page, 0)
        self._refresh()

    def download(self, kind: str) -> None:
        results = self._shown_folder.results_folder
        paths = {"table": results / TABLE, "report": results / REPORT, "tuned": self._shown_folder.folder / TUNED}
        path = paths[one_of(kind, paths)]
        self._deliver(path.name, read_bytes(path))

    def replay(self, place: str) -> None:
        """A row's number, or a race's round, candidate and block."""
        numbers = [whole_number("A run's place", word, 0) for word in place.split()] or [0]
        if len(numbers) == 3:
            start = self._shown_folder.replay_of_cell(numbers[0], numbers[1], numbers[2], self._instance_list)
            self._colony.open(start)
        else:
            self._colony.open(self._shown_folder.replay_of_row(numbers[0], self._instance_list))

    @property
    def _shown_folder(self) -> ExperimentFolder:
        if self._contents is None:
            raise FacoError("There are no results on show.")
        return self._contents

    def _configs(self) -> dict[str, Config]:
        compared = {f"Compare {name}": config for name, config in self._compare.configs().items()}
        presets = {name: Config(name) for name in PRESETS}
        return {_FROM_COLONY: self._colony.wait_for_current_start().config, **compared, **presets}

    def _problems(self, titles: list[str]) -> list[TrustedProblem]:
        return [self._instance_list[title].load() for title in titles]

    def _start(self, experiment: Batch | Tuner) -> None:
        self._folder, self._round, self._rows = self.runner.start(experiment), None, 0
        self._refresh()

    def _schedule_refresh(self) -> None:
        """From the runner's thread."""
        if self._timer is None:
            self._timer = threading.Timer(self._pause, self._submit, [ExperimentsController._timed_refresh])
            self._timer.daemon = True
            self._timer.start()

    def _note_failure(self, error: Exception) -> None:
        def fail(_: object) -> None:
            raise error

        self._submit(fail)

    def _timed_refresh(self) -> None:
        self._timer, started = None, time.thread_time()
        self._refresh()
        self._pause = min(max(_SECONDS_BETWEEN_VIEWS, _WORK_A_VIEW * (time.thread_time() - started)), 10)

    def _refresh(self) -> None:
        runner, folder, running, earlier = self.runner, self._folder, self.runner.running, self.runner.earlier()
        self._contents = found = ExperimentFolder.read(folder) if folder and (folder / DESCRIPTION).exists() else None
        # A batch goes on while it is read, and the page must not show two counts of it.
        done = len(found.results.runs) if found and found.results and found.results_folder == running else runner.done
        status = {
            "experiments-progress.hidden": not running,
            "experiments-progress.value": done / max(runner.total, 1),
            "experiments-cancel.hidden": not running,
            "experiments-status": f"{done} of {runner.total} runs" if running else "",
            "experiments-earlier": "<option hidden>Open earlier results</option>"
            + options_html(earlier, [folder.name] if folder else []),
            "experiments-earlier.disabled": not earlier,
        }
        with reading(folder or runner.root):
            html, plots = results_html(self._contents, self._rows)
            self._present(status | html | race_html(self._contents, self._round), plots)
