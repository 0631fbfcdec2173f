"""The Compare page: two to four configurations in lock step, and over many seeds."""

import threading
import time
from dataclasses import replace
from html import escape
from typing import Any

import panel as pn
from bokeh.document import Document

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.drawing.run_plots import INDICATORS
from faco.drawing.style import number_text
from faco.drawing.view_options import ViewOptions
from faco.engine.solving import PROGRESS_AXES
from faco.experiments.comparison import MOST_SEEDS
from faco.registry import kind_of
from faco_app.pages.live import LivePage
from faco_app.pages.page import one_of, typed, typed_budget
from faco_app.state.arena import LETTERS, Arena, Lineup, Round
from faco_app.state.lessons import SetUp
from faco_app.state.study import Study
from faco_app.state.workbench import Workbench
from faco_app.views.option_form import OptionForm
from faco_app.views.picker import Picker
from faco_app.views.rivals import Rivals, badge, differences_html, keys

#: HoloViews takes a good part of a second.
_SECONDS_BETWEEN_BANDS = 2.0


class ComparePage(LivePage[Round]):
    name = "compare"
    _prefix = "compare-"

    def __init__(self, workbench: Workbench, document: Document) -> None:
        super().__init__(document)
        self._workbench = workbench
        self._desk = self._arena = Arena(workbench.shelf, self._schedule)
        self._look = ViewOptions()
        self._rivals: Rivals | None = None
        self._controls_show: object = None
        self._study: Study | None = None
        self._axis = PROGRESS_AXES[0]
        self._bands_show: object = None
        self._is_drawing_bands = False
        plots = ("compare_matrices", "compare_costs", "compare_indicator", "bands")
        self.roots = {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in plots}
        self.roots |= {name: pn.Column(sizing_mode="stretch_width") for name in ("compare_instance", "compare_sidebar")}
        self.roots["compare_readouts"] = self._readouts.attach(document)

    def close(self) -> None:
        super().close()
        self.on_stop_study()

    def configs(self) -> dict[str, Config]:
        latest = self._arena.latest
        return dict(zip(latest.lineup.names, latest.lineup.configs, strict=True)) if latest else {}

    def set_up(self, set_up: SetUp) -> None:
        if not self._has_opened:
            self._has_opened = True
            self._build_sidebar()
        self._arena.set_up(set_up.runs)
        self._arena.set_speed(set_up.speed)
        self._set_look(indicator=set_up.indicator)

    def on_reset(self) -> None:
        self._arena.reset()

    def on_take(self) -> None:
        self._arena.take(self._workbench.when_it_stands)

    def on_choose(self, value: str) -> None:
        self._arena.choose(one_of(value, list(LETTERS)))

    def on_add(self) -> None:
        self._arena.add()

    def on_remove(self) -> None:
        self._arena.remove()

    def on_indicator(self, value: str) -> None:
        self._set_look(indicator=one_of(value, INDICATORS))

    def on_ordered(self, value: str) -> None:
        self._set_look(is_ordered=value == "true")

    def on_logarithmic(self, value: str) -> None:
        self._set_look(is_logarithmic=value == "true")

    def on_study(self, seeds: str, amount: str, unit: str) -> None:
        count = whole_number("The number of seeds", typed(seeds), 2, MOST_SEEDS)
        budget, self._axis = typed_budget(amount, unit), unit

        def start(lineup: Lineup) -> None:
            self.on_stop_study()
            self._study = Study(lineup, count, budget, self._schedule, self._arena.report)

        self._arena.with_lineup(start)

    def on_stop_study(self) -> None:
        if self._study:
            self._study.stop()

    def on_bands_axis(self, value: str) -> None:
        self._axis = one_of(value, PROGRESS_AXES)
        self._schedule()

    def _open(self) -> None:
        self._build_sidebar()
        self.on_take()

    def _build_sidebar(self) -> None:
        self._picker, self._form = Picker(self._arena, shares_seed=True), OptionForm(self._arena.set_option, False)
        self.roots["compare_instance"].objects = [self._picker.instance_layout]
        self.roots["compare_sidebar"].objects = [*self._picker.run_widgets, self._form.layout]

    def _set_look(self, **choices: Any) -> None:
        self._look = replace(self._look, **choices)
        self._redraw()

    def _run_of(self, frame: Round) -> object:
        return frame.snapshots[0].run

    def _draw(self, frame: Round, in_turn: bool) -> dict[str, Any]:
        if self._rivals is None or self._rivals.count != len(frame.snapshots):
            rivals = self._rivals = Rivals(len(frame.snapshots), self._redraw)
            self.roots["compare_matrices"].object = rivals.matrices
            self.roots["compare_costs"].object = rivals.costs.plot
            self.roots["compare_indicator"].object = rivals.indicator.plot
        iteration = min(snapshot.iteration for snapshot in frame.snapshots)
        status = (
            f'iteration <b id="compare-iteration">{number_text(iteration)}</b> on {escape(frame.lineup.problem.name)}'
        )
        return self._rivals.draw(frame, self._look) | {
            "compare-status": status,
            "compare-indicator-choice.value": self._look.indicator,
        }

    def _show_controls(self, frame: Round) -> dict[str, Any]:
        lineup, count = frame.lineup, len(frame.snapshots)
        chosen, html = min(self._arena.chosen, count - 1), self._show_study(lineup)
        if (state := (lineup, chosen, self._arena.refusals)) == self._controls_show:
            return html
        self._controls_show = state
        self._picker.show(lineup.item, lineup.configs[chosen].preset, lineup.seed)
        self._form.show(frame.snapshots[chosen])
        tabs = (
            f'<button data-command="choose" value="{LETTERS[index]}" aria-label="Edit {LETTERS[index]}" '
            f'aria-pressed="{str(index == chosen).lower()}">{badge(index)}</button>'
            for index in range(count)
        )
        return html | {
            "rival-tabs": "".join(tabs),
            "add-rival.disabled": count == len(LETTERS),
            "remove-rival.disabled": count == 2,
            "differences": differences_html(lineup),
        }

    def _show_study(self, lineup: Lineup) -> dict[str, Any]:
        if (study := self._study) is None:
            return {}
        is_outdated = (study.lineup.problem, study.lineup.configs) != (lineup.problem, lineup.configs)
        wanted = (study.comparison, self._axis, study.is_running)
        if wanted != self._bands_show and not self._is_drawing_bands:
            self._bands_show, self._is_drawing_bands = wanted, True
            threading.Thread(target=self._prepare_bands, args=(study, self._axis), daemon=True).start()
        outdated = " <b>The set-up has changed since.</b>" * is_outdated
        return {
            **({"verdict": _seeds_done(study)} if study.is_running else {}),
            "study-progress.hidden": not study.is_running,
            "study-progress.value": round(study.share, 2),
            "stop-study.hidden": not study.is_running,
            "bands-axis.value": self._axis,
            "bands-caption": f"Lines are medians; bands hold half and 80% of the seeds.{outdated}",
        }

    def _prepare_bands(self, study: Study, axis: str) -> None:
        """Off the event loop. The verdict waits for the end, since stopping at a welcome one would bias it."""
        is_running, comparison, plot = study.is_running, study.comparison, None
        verdict = _seeds_done(study)
        try:
            from faco.drawing.many_runs import as_figure, quantile_bands

            title = kind_of(study.lineup.problem).objective_word
            plot = comparison and as_figure(quantile_bands(comparison.bands(axis), axis, title), "bands")
            if comparison and not is_running:
                verdict = f"<b>{comparison.verdict}</b>{' '.join(map(str, comparison.contrasts))} {verdict}"
        except Exception as error:
            self._arena.report(error)

        def show() -> None:
            self.roots["bands"].object = plot
            self._readouts.write({"bands-legend": keys(study.lineup)} | ({} if is_running else {"verdict": verdict}))

        self._soon(show)
        pause_ends = time.monotonic() + _SECONDS_BETWEEN_BANDS * bool(comparison)
        while study.is_running and time.monotonic() < pause_ends:
            time.sleep(0.05)
        self._is_drawing_bands = False
        self._schedule()


def _seeds_done(study: Study) -> str:
    return f"{study.comparison.seeds if study.comparison else 0} of {study.seeds} seeds done."
