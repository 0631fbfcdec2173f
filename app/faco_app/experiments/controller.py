"""What the Experiments page's controls do, all of it off the event loop."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from loky import cpu_count

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.configuration.own_functions import with_offered
from faco.errors import FacoError
from faco.experiments.ablation_plan import ablation_batch
from faco.experiments.batch import REPORT, TABLE
from faco.experiments.ioh_export import ioh_files
from faco.experiments.results import Results
from faco.experiments.stored_runs import DESCRIPTION, reading
from faco.formats.archive import zipped
from faco.formats.text import read_bytes
from faco.tuning.tuner import TUNED
from faco_app.colony.controller import ColonyController
from faco_app.core.failures import error_html
from faco_app.core.form_values import one_of
from faco_app.experiments.duration import duration_text, rough_seconds
from faco_app.experiments.folder import ExperimentFolder, stored_instance, titles_in
from faco_app.experiments.form_controller import FormController, Workload
from faco_app.experiments.form_view import options_html
from faco_app.experiments.results_view import ResultsView, Viewing
from faco_app.experiments.runner import runner_for
from faco_app.server_context import ServerContext
from faco_app.widgets.gap_field import typed_gap

_SECONDS_BETWEEN_VIEWS = 1.0
#: Drawing may take one part in so many of the time.
_WORK_A_VIEW = 8
#: One for all tabs, so that a class filling in forms takes no more than a core.
_TRIALS = ThreadPoolExecutor(1, "faco-trials")


@dataclass(frozen=True)
class PageLink:
    """What the controller needs of its page. All of these may be called from any thread."""

    #: Gets a command onto the controller's thread.
    submit: Callable[[Callable[["ExperimentsController"], None]], None]
    #: Shows HTML by id, and perhaps plots by name.
    present: Callable[..., None]
    deliver: Callable[[str, bytes], None]
    is_on_show: Callable[[], bool]


class ExperimentsController:
    def __init__(
        self, context: ServerContext, colony: ColonyController, compared: Callable[[], dict[str, Config]],
        page: PageLink,
    ) -> None:  # fmt: skip
        self.runner = runner_for(context, colony.visitor)
        self._context, self._colony, self._page = context, colony, page
        self._form, self._view, self._viewing = FormController(context, colony, compared), ResultsView(), Viewing()
        self._folder: Path | None = None
        self._contents: ExperimentFolder | None = None
        self._workload: Workload | None = None
        self._timer: threading.Timer | None = None
        self._pause = _SECONDS_BETWEEN_VIEWS
        self.runner.watchers.add(self._schedule_refresh)

    def close(self) -> None:
        self._workload = None
        self.runner.watchers.discard(self._schedule_refresh)
        if self._context.is_shared:
            self.runner.cancel()

    def show_again(self) -> None:
        self._show_form(self._form.refresh())
        self._refresh()

    def edit(self, fields: dict[str, str]) -> None:
        self._show_form(self._form.edit(fields))

    def take_example(self, name: str) -> None:
        self._show_form(self._form.take_example(name))

    def submit(self, fields: dict[str, str], exports: bool) -> None:
        self._page.present(self._form.edit(fields))
        if exports:
            self._page.deliver(*self._form.exported())
        else:
            self._open(self.runner.start(self._form.experiment()))

    def ablate(self) -> None:
        """From a race's start to its winner, or from the first of a batch's two configurations to the other."""
        contents, results = self._shown_folder, self._shown_results
        if len(names := results.distinct) != 2:
            raise FacoError("An ablation needs results with two configurations.")
        ends = {name: results.plan.configs[name] for name in (names[::-1] if contents.is_race else names)}
        for offered in self._form.configs().values():
            ends = {name: with_offered(config, offered) for name, config in ends.items()}
        choices = (
            stored_instance(contents.batch.folder, one, self._colony.instance_list) for one in results.plan.instances
        )
        batch = ablation_batch([choice.load() for choice in choices], ends, results.plan.seeds, results.plan.budget)
        self.runner.start(batch, within=contents.ablation.folder)
        self._refresh()

    def show(self, name: str) -> None:
        self._open(self.runner.root / one_of(name, titles_in(self.runner.root)))

    def show_running(self) -> None:
        if running := self.runner.running:
            self._open(running.folder)

    def show_round(self, number: str) -> None:
        self._view_with(round=whole_number("The round", number, 0) if number else None)

    def show_rows(self, page: str) -> None:
        self._view_with(rows=whole_number("The page", page, 0))

    def show_gap(self, text: str) -> None:
        self._view_with(gap=typed_gap(text))

    def download(self, kind: str) -> None:
        if kind == "ioh":
            return self._page.deliver("ioh.zip", zipped(ioh_files(self._shown_results)))
        results = self._shown_folder.batch.folder
        paths = {"table": results / TABLE, "report": results / REPORT, "tuned": self._shown_folder.folder / TUNED}
        path = paths[one_of(kind, paths)]
        self._page.deliver(path.name, read_bytes(path))

    def replay(self, place: str) -> None:
        """A row's number, or a race's round, candidate and block."""
        numbers = [whole_number("A run's place", word, 0) for word in place.split()] or [0]
        contents, instance_list = self._shown_folder, self._colony.instance_list
        if len(numbers) == 3:
            self._colony.open(contents.replay_of_cell(numbers[0], numbers[1], numbers[2], instance_list))
        else:
            self._colony.open(contents.replay_of_row(numbers[0], instance_list))

    @property
    def _shown_folder(self) -> ExperimentFolder:
        if self._contents is None:
            raise FacoError("There are no results on show.")
        return self._contents

    @property
    def _shown_results(self) -> Results:
        if (results := self._shown_folder.batch.results) is None:
            raise FacoError("There are no results on show.")
        return results

    def _show_form(self, html: dict[str, Any]) -> None:
        parts, self._workload = self._form.workload()
        runs = f"{self._workload.runs:,} run{'s' * (self._workload.runs > 1)}" if self._workload else ""
        self._page.present(html | {"experiments-count": runs, "experiments-time": "", "experiments-parts": parts})
        if self._workload:
            _TRIALS.submit(self._estimate, self._workload)

    def _estimate(self, work: Workload) -> None:
        """A trial that fails leaves the time unsaid. The experiment itself will report why."""
        workers = 1 if self._context.is_shared else cpu_count()
        if (seconds := rough_seconds(work, workers, lambda: self._workload is not work)) is not None:
            html = {"experiments-time": f", {duration_text(seconds)}"}
            self._page.submit(lambda _: self._page.present(html) if self._workload is work else None)

    def _open(self, folder: Path) -> None:
        self._folder, self._contents, self._viewing = folder, None, Viewing()
        self._refresh()

    def _view_with(self, **choices: Any) -> None:
        self._viewing = replace(self._viewing, **choices)
        self._refresh()

    def _schedule_refresh(self) -> None:
        """From the runner's thread."""
        if self._timer is None and self._page.is_on_show():
            self._timer = threading.Timer(self._pause, self._page.submit, [ExperimentsController._timed_refresh])
            self._timer.daemon = True
            self._timer.start()

    def _timed_refresh(self) -> None:
        self._timer, started = None, time.thread_time()
        self._refresh()
        self._pause = min(max(_SECONDS_BETWEEN_VIEWS, _WORK_A_VIEW * (time.thread_time() - started)), 10)

    def _refresh(self) -> None:
        running, failure, earlier = self.runner.running, self.runner.failure, titles_in(self.runner.root)
        folder = self._folder = self._folder or (running.folder if running else failure and failure[0])
        is_shown = bool(running and running.folder == folder)
        left = f", {duration_text(seconds)} left" if running and (seconds := running.seconds_left) else ""
        self._page.present(
            {
                "experiments-running.hidden": not running,
                "experiments-progress.value": running.done / running.total if running else 0,
                "experiments-status": f"{running.done:,} of {running.total:,} runs{left}" if running else "",
                "experiments-watch.hidden": not running or is_shown,
                "experiments-failure": error_html(failure[1]) if failure and failure[0] == folder else "",
                "experiments-earlier": "<option hidden>Open earlier results</option>"
                + options_html(earlier, [folder.name] if folder else []),
                "experiments-earlier.disabled": not earlier,
            }
        )
        if self._contents is None and folder and (folder / DESCRIPTION).exists():
            self._contents = ExperimentFolder(folder)
        with reading(folder or self.runner.root):
            if self._contents:
                self._contents.read_on()
            self._page.present(*self._view.draw(self._contents, self._viewing, is_shown))
