"""What the Explore page's controls do."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import panel as pn

from faco.configuration.declaration import whole_number
from faco.drawing.map_view import MEASURE_TITLES
from faco.errors import FacoError
from faco.experiments.parameter_map import GAP
from faco.formats.map_link import MapSpec, read_map_link, write_map_link
from faco_app.colony.page import ColonyPage
from faco_app.compare.page import ComparePage
from faco_app.core.failures import error_html, explained
from faco_app.core.form_values import one_of
from faco_app.core.lesson_file import SetUpButton
from faco_app.core.page import Page
from faco_app.core.tab import Tab
from faco_app.explore.form import MapForm
from faco_app.explore.map_display import MapDisplay, Viewing
from faco_app.explore.map_request import USUAL_SPEC, MapRequest
from faco_app.widgets.link_menu import link_menu_html

_PLOTS = ("map", "cell-trails", "cell-solution", "cell-costs")
_FIELDS = {"instance", "config", "across", "across_values", "down", "down_values", "seeds", "amount", "unit"}
_SECONDS_BETWEEN_DRAWINGS = 0.25


class ExplorePage(Page):
    """Whatever loads an instance or waits for the Colony page happens on a thread of its own."""

    name, title = "explore", "Explore"
    template_variables: ClassVar[dict[str, Any]] = {"map_measures": MEASURE_TITLES}

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._context, self._query, self._colony = tab.context, tab.query, tab.page(ColonyPage).controller
        self._form = MapForm(self._colony, tab.page(ComparePage).configs)
        self._thread = ThreadPoolExecutor(1, "faco-explore")
        self._panes = {name: pn.pane.Bokeh(sizing_mode="stretch_both", margin=0) for name in _PLOTS}
        self.roots |= {name.replace("-", "_"): pane for name, pane in self._panes.items()}
        self._display: MapDisplay | None = None
        #: Ends this page's interest in the job on show.
        self._leave_job: Callable[[], None] | None = None
        self._is_drawing_due = False

    def close(self) -> None:
        super().close()
        self._thread.shutdown(wait=False, cancel_futures=True)
        self._stop()

    def set_up(self, button: SetUpButton) -> None:
        self._has_opened = True
        self._submit(partial(self._open_spec, button.map or USUAL_SPEC))

    def on_edit(self, changed: str, **fields: str) -> None:
        self._submit(lambda: self._present(self._form.edit(_whole(fields), changed)))

    def on_run(self, **fields: str) -> None:
        measure = self._display.viewing.measure if self._display else GAP
        self._submit(lambda: self._run(self._form.request(_whole(fields)), measure))

    def on_stop(self) -> None:
        self._stop()
        self._draw()

    def on_measure(self, value: str) -> None:
        self._shown.viewing.measure = one_of(value, MEASURE_TITLES)
        self._draw()

    def on_moment(self, value: str) -> None:
        self._shown.viewing.moment = min(whole_number("The moment", value, 0), len(self._shown.job.map.moments) - 1)
        self._draw()

    def on_choose(self, value: str) -> None:
        self._shown.choose(value)
        self._draw()

    def on_open(self, value: str = "") -> None:
        if value:
            self.on_choose(value)
        self._colony.open(self._shown.start_of_chosen())

    def on_share(self) -> None:
        request, viewing, moments = self._shown.request, replace(self._shown.viewing), self._shown.job.map.moments
        moment = int(moments[viewing.moment]) if viewing.moment < len(moments) - 1 else None

        def share() -> None:
            try:
                link, reason = f"?{write_map_link(request.as_spec(viewing.measure, moment))}#{self.name}", ""
            except FacoError as error:
                link, reason = "", str(error)
            self._present(link_menu_html(self.name, link, reason))

        self._channel.write(link_menu_html(self.name, "", ""))
        self._submit(share)

    def on_export(self) -> None:
        found, sweep = self._shown.job.map, self._shown.request.sweep

        def export() -> None:
            from faco_app.experiments.exports import BatchForm

            configs, budget = {found.config.preset: found.config}, replace(found.budget, time=None)
            form = BatchForm([found.problem], configs, sweep, len(found.seeds), budget, found.seeds.start)
            self._deliver(*form.exported())

        self._submit(export)

    @property
    def _shown(self) -> MapDisplay:
        if self._display is None:
            raise FacoError("There is no map yet. Press Run.")
        return self._display

    def _open(self) -> None:
        self._submit(self._open_first_map)

    def _show_again(self) -> None:
        self._submit(lambda: self._present(self._form.refresh()), keeps_message=True)
        self._draw()

    def _open_first_map(self) -> None:
        """That of the tab's earlier load, of its link, or the usual one. A bad link leaves the usual one's form."""
        self._colony.wait_for_current_start()
        if earlier := self._context.maps.last_request(self._colony.visitor):
            self._present(self._form.show(earlier))
            return self._run(earlier, GAP)
        self._present(self._form.show(MapRequest.of(USUAL_SPEC, self._colony.instance_list, self._context.start)))
        self._open_spec(read_map_link(self._query) or USUAL_SPEC)

    def _open_spec(self, spec: MapSpec) -> None:
        request = MapRequest.of(spec, self._colony.instance_list, self._context.start)
        self._run(request, one_of(spec.measure, MEASURE_TITLES), spec.moment)
        self._present(self._form.show(request))

    def _run(self, request: MapRequest, measure: str, moment: int | None = None) -> None:
        watcher = partial(ExplorePage._draw_soon, self)  # a new one, since the same job may be watched again
        job = self._context.maps.watch(request, self._colony.visitor, watcher, replacing=self._stop)
        self._leave_job = partial(job.leave, watcher)
        if self._is_closed:
            return self._stop()
        display = MapDisplay(request, job, Viewing(measure, job.map.index_of(moment)))

        def show() -> None:
            self._display = display
            with pn.io.hold(self._document, freeze=True):
                self._draw()
                for name, plot in display.plots.items():
                    self._panes[name].object = plot

        self._call_soon(show)

    def _stop(self) -> None:
        leave, self._leave_job = self._leave_job, None
        if leave:
            leave()

    def _draw_soon(self) -> None:
        """From the job's thread."""
        if not self._is_drawing_due:
            self._is_drawing_due = True
            self._call_soon(self._draw, after=_SECONDS_BETWEEN_DRAWINGS)

    def _draw(self) -> None:
        self._is_drawing_due = False
        if self._display and self.is_on_show:
            failure = {"explore-message": error_html(error)} if (error := self._display.job.error) else {}
            self._channel.write(self._display.draw(is_stopped=self._leave_job is None) | failure)

    def _present(self, html: dict[str, Any]) -> None:
        self._call_soon(partial(self._channel.write, html))

    def _submit(self, command: Callable[[], None], keeps_message: bool = False) -> None:
        def run_command() -> None:
            try:
                command()
                self._present({} if keeps_message else {"explore-message": ""})
            except Exception as error:
                self._present({"explore-message": error_html(explained(error))})

        if not self._is_closed:
            self._thread.submit(run_command)


def _whole(fields: dict[str, str]) -> dict[str, str]:
    if fields.keys() != _FIELDS:
        raise FacoError("The form arrived incomplete. Reload the page.")
    return fields
