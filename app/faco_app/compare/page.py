"""The Compare page: two to four configurations in lock step, and over many seeds."""

import threading
import time
from dataclasses import replace
from html import escape
from typing import Any

import panel as pn

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.drawing.style import number_text
from faco.drawing.view_options import ViewOptions
from faco.engine.solving import PROGRESS_AXES
from faco.experiments.comparison import MOST_SEEDS
from faco.registry import kind_of
from faco_app.colony.page import ColonyPage
from faco_app.compare.controller import LETTERS, CompareController, ComparedRuns, CompareFrame
from faco_app.compare.seed_study import SeedStudy
from faco_app.compare.view import CompareView, badge, differences_html, keys
from faco_app.core.form_values import one_of, typed, typed_budget
from faco_app.core.lesson_file import SetUpButton
from faco_app.core.live_page import LivePage
from faco_app.core.tab import Tab
from faco_app.widgets.instance_picker import InstancePicker
from faco_app.widgets.option_form import OptionForm

#: HoloViews takes a good part of a second.
_SECONDS_BETWEEN_BANDS = 2.0


class ComparePage(LivePage[CompareFrame]):
    name, title = "compare", "Compare"
    _prefix = "compare-"
    _controller: CompareController

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._colony = colony = tab.page(ColonyPage).controller
        self._controller = CompareController(colony.instance_list, self._schedule)
        self._view_options = ViewOptions()
        self._view: CompareView | None = None
        self._controls_show: object = None
        self._study: SeedStudy | None = None
        self._axis = PROGRESS_AXES[0]
        self._bands_show: object = None
        self._is_drawing_bands = False
        plots = ("compare_matrices", "compare_costs", "compare_indicator", "bands")
        self.roots |= {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in plots}
        self.roots |= {name: pn.Column(sizing_mode="stretch_width") for name in ("compare_instance", "compare_sidebar")}

    def close(self) -> None:
        super().close()
        self.on_stop_study()

    def configs(self) -> dict[str, Config]:
        latest = self._controller.latest
        return dict(zip(latest.compared.names, latest.compared.configs, strict=True)) if latest else {}

    def set_up(self, button: SetUpButton) -> None:
        if not self._has_opened:
            self._has_opened = True
            self._build_sidebar()
        self._controller.set_up(button.runs)
        self._controller.set_speed(button.speed)
        self._set_view(indicator=button.indicator)

    def on_reset(self) -> None:
        self._controller.reset()

    def on_copy_colony(self) -> None:
        self._controller.copy_from(self._colony.wait_for_current_start)

    def on_choose(self, value: str) -> None:
        self._controller.choose(one_of(value, list(LETTERS)))

    def on_add(self) -> None:
        self._controller.add()

    def on_remove(self) -> None:
        self._controller.remove()

    def on_study(self, seeds: str, amount: str, unit: str) -> None:
        count = whole_number("The number of seeds", typed(seeds), 2, MOST_SEEDS)
        budget, self._axis = typed_budget(amount, unit), unit

        def start(compared: ComparedRuns) -> None:
            self.on_stop_study()
            self._study = SeedStudy(compared, count, budget, self._schedule, self._controller.report)

        self._controller.with_compared(start)

    def on_stop_study(self) -> None:
        if self._study:
            self._study.stop()

    def on_bands_axis(self, value: str) -> None:
        self._axis = one_of(value, PROGRESS_AXES)
        self._schedule()

    def _open(self) -> None:
        self._build_sidebar()
        self.on_copy_colony()

    def _build_sidebar(self) -> None:
        self._picker = InstancePicker(self._controller, shares_seed=True)
        self._form = OptionForm(self._controller.set_option, False)
        self.roots["compare_instance"].objects = [self._picker.instance_layout]
        self.roots["compare_sidebar"].objects = [*self._picker.run_widgets, self._form.layout]

    def _set_view(self, **choices: Any) -> None:
        self._view_options = replace(self._view_options, **choices)
        self._redraw()

    def _run_of(self, frame: CompareFrame) -> object:
        return frame.snapshots[0].run

    def _draw(self, frame: CompareFrame, in_turn: bool) -> dict[str, Any]:
        if self._view is None or self._view.count != len(frame.snapshots):
            view = self._view = CompareView(len(frame.snapshots), self._redraw)
            self.roots["compare_matrices"].object = view.matrices
            self.roots["compare_costs"].object = view.costs.plot
            self.roots["compare_indicator"].object = view.indicator.plot
        iteration = min(snapshot.iteration for snapshot in frame.snapshots)
        name = escape(frame.compared.problem.name)
        status = f'iteration <b id="compare-iteration">{number_text(iteration)}</b> on {name}'
        return self._view.draw(frame, self._view_options) | {
            "compare-status": status,
            "compare-indicator-choice.value": self._view_options.indicator,
        }

    def _show_controls(self, frame: CompareFrame) -> dict[str, Any]:
        compared, count = frame.compared, len(frame.snapshots)
        chosen, html = min(self._controller.chosen, count - 1), self._show_study(compared)
        if (state := (compared, chosen, self._controller.refusals)) == self._controls_show:
            return html
        self._controls_show = state
        self._picker.show(compared.instance, compared.configs[chosen].preset, compared.seed)
        self._form.show(frame.snapshots[chosen])
        tabs = (
            f'<button data-command="choose" value="{LETTERS[index]}" aria-label="Edit {LETTERS[index]}" '
            f'aria-pressed="{str(index == chosen).lower()}">{badge(index)}</button>'
            for index in range(count)
        )
        return html | {
            "config-tabs": "".join(tabs),
            "add-config.disabled": count == len(LETTERS),
            "remove-config.disabled": count == 2,
            "differences": differences_html(compared),
        }

    def _show_study(self, compared: ComparedRuns) -> dict[str, Any]:
        if (study := self._study) is None:
            return {}
        is_outdated = (study.compared.problem, study.compared.configs) != (compared.problem, compared.configs)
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

    def _prepare_bands(self, study: SeedStudy, axis: str) -> None:
        """Off the event loop. The verdict waits for the end, since stopping at a welcome one would bias it."""
        is_running, comparison, plot = study.is_running, study.comparison, None
        verdict = _seeds_done(study)
        try:
            from faco.drawing.many_runs import as_figure, quantile_bands

            title = kind_of(study.compared.problem).objective_word
            plot = comparison and as_figure(quantile_bands(comparison.bands(axis), axis, title), "bands")
            if comparison and not is_running:
                verdict = f"<b>{comparison.verdict}</b>{' '.join(map(str, comparison.contrasts))} {verdict}"
        except Exception as error:
            self._controller.report(error)

        def show() -> None:
            self.roots["bands"].object = plot
            self._channel.write({"bands-legend": keys(study.compared)} | ({} if is_running else {"verdict": verdict}))

        self._call_soon(show)
        pause_ends = time.monotonic() + _SECONDS_BETWEEN_BANDS * bool(comparison)
        while study.is_running and time.monotonic() < pause_ends:
            time.sleep(0.05)
        self._is_drawing_bands = False
        self._schedule()


def _seeds_done(study: SeedStudy) -> str:
    return f"{study.comparison.seeds if study.comparison else 0} of {study.seeds} seeds done."
