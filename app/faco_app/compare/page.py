"""The Compare page: two to four configurations in lock step, and over many seeds."""

import threading
import time
from functools import partial
from html import escape
from typing import Any

import panel as pn

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.drawing.style import number_text
from faco.engine.solving import PROGRESS_AXES
from faco.experiments.comparison import MOST_SEEDS
from faco.registry import kind_of
from faco_app.colony.page import ColonyPage
from faco_app.compare.ablation_cards import AblationCards
from faco_app.compare.compare_thread import LETTERS, ComparedRuns, CompareFrame
from faco_app.compare.controller import MATRICES, PICTURES, CompareController
from faco_app.compare.earlier_load import EarlierLoad
from faco_app.compare.seed_study import SeedStudy
from faco_app.compare.view import CompareCurves, ComparePictures, badge, differences_html, keys
from faco_app.core.form_values import one_of, typed, typed_budget
from faco_app.core.lesson_file import SetUpButton
from faco_app.core.live_page import LivePage
from faco_app.core.run_start import RunStart
from faco_app.core.tab import Tab
from faco_app.widgets.gap_field import typed_gap
from faco_app.widgets.instance_finder import InstanceFinder
from faco_app.widgets.instance_picker import InstancePicker
from faco_app.widgets.link_menu import link_menu_html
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
        self._controller = CompareController(colony.instance_list, self._schedule, tab.context.start)
        self._offered = tab.context.start.config
        self._query, self._earlier_load = tab.query, EarlierLoad(tab)
        # Here, since this is the last of the pages that it serves.
        self._finder = InstanceFinder(tab, colony.instance_list, {ColonyPage.name: colony, self.name: self._controller})
        self._pictures: ComparePictures | None = None
        self._curves: CompareCurves | None = None
        self._display_shown = self._controller.display
        self._controls_show: object = None
        self._bands_show: object = None
        self._is_drawing_bands = False
        plots = (*(f"compare_{letter}" for letter in LETTERS), "compare_costs", "compare_indicator", "bands", "reached")
        self.roots |= {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in plots}
        self.roots |= {name: pn.Column(sizing_mode="stretch_width") for name in ("compare_instance", "compare_sidebar")}
        self._ablation_cards = AblationCards(self._controller, tab.context.workers)
        self._receivers.append(self._ablation_cards)
        self.roots |= self._finder.roots | {"compare_effects": self._ablation_cards.pane}

    def close(self) -> None:
        super().close()
        self._finder.close()
        self._earlier_load.stop_waiting()

    def configs(self) -> dict[str, Config]:
        latest = self._controller.latest
        return dict(zip(latest.compared.names, latest.compared.configs, strict=True)) if latest else {}

    def set_up(self, button: SetUpButton) -> None:
        """Lessons speak of the matrices."""
        self._open_without_a_comparison()
        self._controller.set_up(button.runs)
        self._controller.set_speed(button.speed)
        self._controller.set_display(pictures=MATRICES)
        self._set_view(indicator=button.indicator)

    def set_against(self, start: RunStart, other: Config) -> None:
        """Play a run beside another configuration on its instance."""
        self._open_without_a_comparison()
        self._controller.set_against(start, other)

    def on_back(self) -> None:
        self._controller.back()

    def on_go_to(self, value: str) -> None:
        self._controller.go_to(whole_number("The iteration", typed(value), 0))

    def on_pictures(self, value: str) -> None:
        self._controller.set_display(pictures=one_of(value, PICTURES))

    def on_share(self) -> None:
        def show(link: str, reason: str) -> None:
            self._channel.write(link_menu_html(self.name, link, reason))

        show("", "")
        self._controller.share(lambda link, reason: self._call_soon(partial(show, link, reason)))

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
        self._controller.start_study(count, typed_budget(amount, unit))
        self._controller.set_display(axis=unit)

    def on_stop_study(self) -> None:
        self._controller.stop_study()

    def on_bands_axis(self, value: str) -> None:
        self._controller.set_display(axis=one_of(value, PROGRESS_AXES))

    def on_reached_gap(self, value: str) -> None:
        self._controller.set_display(gap=typed_gap(value))

    def _open(self) -> None:
        self._build_sidebar()
        earlier = partial(self._earlier_load.replace_by, self._controller)
        self._controller.begin(earlier, self._query, self._colony.wait_for_current_start)

    def _open_without_a_comparison(self) -> None:
        if not self._has_opened:
            self._has_opened = True
            self._build_sidebar()
            self._controller.submit(partial(self._earlier_load.replace_by, self._controller))

    def _build_sidebar(self) -> None:
        self._picker = InstancePicker(self._controller, shares_seed=True)
        self._form = OptionForm(self._controller.set_option, self._offered, notes_restarts=False)
        self.roots["compare_instance"].objects = [self._picker.instance_layout]
        self.roots["compare_sidebar"].objects = [*self._picker.run_widgets, self._form.layout]

    def _set_view(self, **choices: Any) -> None:
        self._controller.set_view(**choices)

    def _run_of(self, frame: CompareFrame) -> object:
        return frame.snapshots[0].run

    def _is_stale(self, latest: CompareFrame | None) -> bool:
        if self._controller.display is not self._display_shown:
            self._needs_full_frame = True
        return super()._is_stale(latest)

    def _draw(self, frame: CompareFrame, in_turn: bool) -> dict[str, Any]:
        display = self._display_shown = self._controller.display
        count, options = len(frame.snapshots), display.options
        if self._pictures is None or (self._pictures.count, self._pictures.kind) != (count, display.pictures):
            self._pictures = ComparePictures(count, display.pictures, self._redraw)
        if self._curves is None or self._curves.count != count:
            self._curves = CompareCurves(count)
        html = self._pictures.draw(frame, options) | self._curves.draw(frame, options)
        plots = dict.fromkeys(LETTERS) | dict(zip(LETTERS, self._pictures.plots, strict=False))
        for name, plot in (
            plots | {"costs": self._curves.costs.plot, "indicator": self._curves.indicator.plot}
        ).items():
            if (pane := self.roots[f"compare_{name}"]).object is not plot:
                pane.object = plot
        return (
            html
            | self._offer_indicators(frame.snapshots[0].own_columns)
            | {
                "compare-status": _status(frame),
                "compare-timeline.max": frame.last_iteration,
                "compare-timeline.value": frame.iteration,
                "compare-menus.disabled": False,
                **{f"show-{kind}.ariaPressed": str(kind == display.pictures).lower() for kind in PICTURES},
                "matrix-options.hidden": display.pictures != MATRICES,
                "compare-ordered.checked": options.is_ordered,
                "compare-logarithmic.checked": options.is_logarithmic,
                "compare-indicator-choice.value": options.indicator,
            }
        )

    def _show_controls(self, frame: CompareFrame) -> dict[str, Any]:
        compared, count = frame.compared, len(frame.snapshots)
        chosen, html = min(self._controller.chosen, count - 1), self._show_study(compared)
        html |= self._ablation_cards.draw(compared)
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
            "add-config.hidden": count == len(LETTERS),
            "remove-config.disabled": count == 2,
            "differences": differences_html(compared),
        }

    def _show_study(self, compared: ComparedRuns) -> dict[str, Any]:
        if (study := self._controller.study) is None:
            return {}
        is_outdated = (study.compared.problem, study.compared.configs) != (compared.problem, compared.configs)
        axis, gap = self._controller.display.axis, self._controller.display.gap
        wanted = (study.comparison, axis, gap, study.is_running)
        if wanted != self._bands_show and not self._is_drawing_bands:
            self._bands_show, self._is_drawing_bands = wanted, True
            threading.Thread(target=self._prepare_bands, args=(study, axis, gap), daemon=True).start()
        outdated = " <b>The set-up has changed since.</b>" * is_outdated
        return {
            **({"verdict": _seeds_done(study)} if study.is_running else {}),
            "study-progress.hidden": not study.is_running,
            "study-progress.value": round(study.share, 2),
            "stop-study.hidden": not study.is_running,
            "bands-axis.value": axis,
            "bands-caption": f"Lines are medians; bands hold half and 80% of the seeds.{outdated}",
        }

    def _prepare_bands(self, study: SeedStudy, axis: str, gap: float | None) -> None:
        """Off the event loop. The verdict waits for the end, since stopping at a welcome one would bias it."""
        is_running, comparison = study.is_running, study.comparison
        verdict, plots = _seeds_done(study), dict.fromkeys(("bands", "reached"))
        html = dict.fromkeys(("bands-legend", "reached-legend"), keys(study.compared.names))
        try:
            from faco.drawing.many_runs import as_figure, quantile_bands, run_time_curves

            title = kind_of(study.compared.problem).objective_word
            if comparison:
                plots["bands"] = as_figure(quantile_bands(comparison.bands(axis), axis, title), "bands")
                plots["reached"] = as_figure(run_time_curves(shares := comparison.run_times(axis, gap=gap)), "reached")
                reference = "the best run" if comparison.problem.best_known is None else "the best known"
                html["reached-gap.value"] = within = f"{shares.attrs['gap']:g}"
                html["reached-caption"] = f"The share of seeds that are within {within}% of {reference} so far."
            if comparison and not is_running:
                verdict = (
                    f"<b>{escape(comparison.verdict)}</b>{escape(' '.join(map(str, comparison.contrasts)))} {verdict}"
                )
        except Exception as error:
            self._controller.report(error)

        def show() -> None:
            for name, plot in plots.items():
                self.roots[name].object = plot
            self._channel.write(html | ({} if is_running else {"verdict": verdict}))

        self._call_soon(show)
        pause_ends = time.monotonic() + _SECONDS_BETWEEN_BANDS * bool(comparison)
        while study.is_running and time.monotonic() < pause_ends:
            time.sleep(0.05)
        self._is_drawing_bands = False
        self._schedule()


def _status(frame: CompareFrame) -> str:
    ahead = f" of {number_text(frame.last_iteration)}" * (frame.iteration < frame.last_iteration)
    standing = f'iteration <b id="compare-iteration">{number_text(frame.iteration)}</b>{ahead}'
    return f"{standing} on {escape(frame.compared.problem.name)}" + f" · <em>{frame.remark}</em>" * bool(frame.remark)


def _seeds_done(study: SeedStudy) -> str:
    return f"{study.comparison.seeds if study.comparison else 0} of {study.seeds} seeds done."
