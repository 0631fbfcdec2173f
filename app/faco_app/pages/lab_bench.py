"""The Experiments page's work, all of it off the event loop."""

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
from faco.experiments.journal import DESCRIPTION, reading
from faco.experiments.plan import sweep_from_text
from faco.formats.text import read_bytes
from faco.problem import TrustedProblem
from faco.tuning.tuner import TUNED, Tuner, TuningTask
from faco_app.pages.compare import ComparePage
from faco_app.pages.page import one_of, typed, typed_budget
from faco_app.state.house import House
from faco_app.state.lab import Findings, Lab
from faco_app.state.orders import BatchOrder, chosen, irace_zip
from faco_app.state.workbench import Workbench
from faco_app.views.findings import options_html, race_html, results_html

_SECONDS_BETWEEN_VIEWS = 1.0
#: Drawing may take one part in so many of the time.
_WORK_A_VIEW = 8
_FROM_COLONY = "Colony page"


class LabBench:
    """`submit` gets a command onto its thread, `present` shows HTML and plots, and `deliver` hands over a file."""

    def __init__(
        self, house: House, workbench: Workbench, compare: ComparePage, submit: Callable[[Any], None],
        present: Callable[..., None], deliver: Callable[[str, bytes], None],
    ) -> None:  # fmt: skip
        self.lab = Lab(house, workbench.visitor, self._note_news, self._note_failure)
        self._workbench, self._compare, self._shelf = workbench, compare, workbench.shelf
        self._submit, self._present, self._deliver = submit, present, deliver
        self._kind: str | None = None
        self._folder: Path | None = None
        self._findings: Findings | None = None
        self._round: int | None = None
        self._rows = 0
        self._timer: threading.Timer | None = None
        self._pause = _SECONDS_BETWEEN_VIEWS

    def close(self) -> None:
        self.lab.cancel()

    def offer(self, kind: str | None) -> None:
        """Fills the form. Lists that stay the same keep their selection."""
        present, kinds = (
            self._workbench.when_it_stands().item,
            {key: title for title, key in self._shelf.kinds().items()},
        )
        self._kind = one_of(kind or self._kind or present.kind, kinds)
        titles, configs = self._shelf.titles(self._kind), list(self._configs())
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

    def order_batch(
        self, exports: bool, instances: str, configs: str, sweep: str, seeds: str, amount: str, unit: str
    ) -> None:
        offered = self._configs()
        order = BatchOrder(
            self._problems(chosen(instances, "instance")),
            {name: offered[one_of(name, offered)] for name in chosen(configs, "configuration")},
            dict(sweep_from_text(part) for part in sweep.split(";") if part.strip()),
            whole_number("The number of seeds", typed(seeds), 1),
            typed_budget(amount, unit),
        )
        self._deliver(*order.exported()) if exports else self._start(order.batch())

    def order_race(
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
        self._folder, self._round, self._rows = self.lab.root / one_of(name, self.lab.earlier()), None, 0
        self._refresh()

    def turn_to_round(self, number: str) -> None:
        self._round = whole_number("The round", number, 0) if number else None
        self._refresh()

    def turn_to_rows(self, page: str) -> None:
        self._rows = whole_number("The page", page, 0)
        self._refresh()

    def download(self, kind: str) -> None:
        results = self._on_show.results_folder
        paths = {"table": results / TABLE, "report": results / REPORT, "tuned": self._on_show.folder / TUNED}
        path = paths[one_of(kind, paths)]
        self._deliver(path.name, read_bytes(path))

    def replay(self, place: str) -> None:
        """A row's number, or a race's round, candidate and block."""
        numbers = [whole_number("A run's place", word, 0) for word in place.split()] or [0]
        if len(numbers) == 3:
            self._workbench.open(self._on_show.replay_of_cell(numbers[0], numbers[1], numbers[2], self._shelf))
        else:
            self._workbench.open(self._on_show.replay_of_row(numbers[0], self._shelf))

    @property
    def _on_show(self) -> Findings:
        if self._findings is None:
            raise FacoError("There are no results on show.")
        return self._findings

    def _configs(self) -> dict[str, Config]:
        compared = {f"Compare {name}": config for name, config in self._compare.configs().items()}
        return {_FROM_COLONY: self._workbench.when_it_stands().config, **compared, **{n: Config(n) for n in PRESETS}}

    def _problems(self, titles: list[str]) -> list[TrustedProblem]:
        return [self._shelf[title].load() for title in titles]

    def _start(self, experiment: Batch | Tuner) -> None:
        self._folder, self._round, self._rows = self.lab.start(experiment), None, 0
        self._refresh()

    def _note_news(self) -> None:
        """From the lab's thread."""
        if self._timer is None:
            self._timer = threading.Timer(self._pause, self._submit, [LabBench._catch_up])
            self._timer.daemon = True
            self._timer.start()

    def _note_failure(self, error: Exception) -> None:
        def fail(_: object) -> None:
            raise error

        self._submit(fail)

    def _catch_up(self) -> None:
        self._timer, started = None, time.thread_time()
        self._refresh()
        self._pause = min(max(_SECONDS_BETWEEN_VIEWS, _WORK_A_VIEW * (time.thread_time() - started)), 10)

    def _refresh(self) -> None:
        lab, folder, running, earlier = self.lab, self._folder, self.lab.running, self.lab.earlier()
        self._findings = found = Findings.read(folder) if folder and (folder / DESCRIPTION).exists() else None
        # A batch goes on while it is read, and the page must not show two counts of it.
        done = len(found.results.runs) if found and found.results and found.results_folder == running else lab.done
        status = {
            "experiments-progress.hidden": not running,
            "experiments-progress.value": done / max(lab.total, 1),
            "experiments-cancel.hidden": not running,
            "experiments-status": f"{done} of {lab.total} runs" if running else "",
            "experiments-earlier": "<option hidden>Open earlier results</option>"
            + options_html(earlier, [folder.name] if folder else []),
            "experiments-earlier.disabled": not earlier,
        }
        with reading(folder or lab.root):
            html, plots = results_html(self._findings, self._rows)
            self._present(status | html | race_html(self._findings, self._round), plots)
