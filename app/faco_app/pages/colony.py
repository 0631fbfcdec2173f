"""The Colony page: one run, and the means to debug it."""

import math
import time
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import panel as pn
from bokeh.document import Document

from faco.configuration.declaration import whole_number
from faco.configuration.route_ends import RouteEnds
from faco.debugger import layers
from faco.debugger.goals import TARGET, Goal
from faco.debugger.run import Run
from faco.drawing import view_options as looks
from faco.drawing.matrix import MatrixView
from faco.drawing.run_plots import INDICATORS, RunPlots
from faco.drawing.solutions.view import SolutionView
from faco.engine.trace_log import COLUMNS, KINDS
from faco.errors import FacoError
from faco_app.pages.live import LivePage
from faco_app.pages.page import one_of, typed, typed_number, uploaded
from faco_app.state import sharing
from faco_app.state.drawn_map import points_to_edit
from faco_app.state.house import House
from faco_app.state.lessons import SetUp
from faco_app.state.runner import Frame
from faco_app.state.workbench import Workbench
from faco_app.views.decision_card import decision_card
from faco_app.views.option_form import OptionForm
from faco_app.views.picker import Picker
from faco_app.views.status import diagnosis_html, status_line, timeline

#: The choices that the page's HTML offers.
CHOICES: dict[str, Any] = {
    "layers": {
        layers.TRAIL: "Pheromone matrix",
        layers.HEURISTIC: "Heuristic η",
        layers.PROBABILITY: "Choice probability",
        layers.CHANGE: "Last change",
        layers.USE: "Use by the ants",
    },
    "overlays": {looks.NOTHING: "No overlay", looks.BEST: "Mark the best", looks.KNOWN: "Mark best known"},
    "solutions": {looks.BEST: "Best so far", looks.ITERATION_BEST: "Iteration best", looks.KNOWN: "Best known"},
    "indicators": {column: title.capitalize() for column, (title, _) in INDICATORS.items()},
    "events": KINDS,
    "columns": COLUMNS,
}

_MILLISECONDS_FOR_HTML = 20


class ColonyPage(LivePage[Frame]):
    name = "colony"

    def __init__(self, house: House, query: list[tuple[str, str]], document: Document) -> None:
        super().__init__(document)
        workbench = self._desk = self.workbench = Workbench(house.opening, self._schedule)
        self._cloakroom = house.cloakroom
        self._ticket = house.cloakroom.check_in(workbench)
        self._readouts.tags = [self._ticket]
        self._listen("claims", self._claim)
        # Once the HTML is out: the kernels then load while the browser is busy with its scripts.
        document.add_timeout_callback(partial(workbench.begin, query), _MILLISECONDS_FOR_HTML)
        self._ant = self._pastes = 0
        self._look_shown = workbench.look
        self._controls_show: object = None
        self._picker = Picker(workbench)
        self._form = OptionForm(workbench.set_option)
        self._matrix = MatrixView(self._redraw, workbench.inspect)
        self._solution = SolutionView(workbench.inspect)
        self._solution_pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self._curves = RunPlots()
        self.roots = {
            "readouts": self._readouts.attach(document, "connection"),
            "instance": self._picker.instance_layout,
            "sidebar": pn.Column(*self._picker.run_widgets, self._form.layout, sizing_mode="stretch_width"),
            "matrix": self._matrix.plot,
            "solution": self._solution_pane,
            "costs": self._curves.costs.plot,
            "trails": self._curves.trails.plot,
            "indicator": self._curves.indicator.plot,
        }
        self._schedule()

    def close(self) -> None:
        super().close()
        self._cloakroom.leave(self._ticket)

    def set_up(self, set_up: SetUp) -> None:
        self.workbench.set_up(set_up.runs[0])
        self.workbench.set_speed(set_up.speed)
        self.workbench.set_look(**vars(looks.ViewOptions(indicator=set_up.indicator)))

    def on_draw(self, points: str) -> None:
        self.workbench.draw_map(points)

    def on_paste(self, text: str) -> None:
        self._pastes += 1
        self.workbench.upload(text.encode(errors="replace"), f"pasted-{self._pastes}")

    def on_route(self, start: str, end: str, is_open: str = "off") -> None:
        self.workbench.set_ends(RouteEnds(start.strip() or None, end.strip() or None, is_open == "on"))

    def on_copy_map(self) -> None:
        try:
            points = points_to_edit(self._shown.snapshot.problem) if self._shown else []
            self._readouts.write({"map-board.copy": {"points": points, "at": time.time()}, "map-note": ""})
        except FacoError as error:
            self._readouts.write({"map-note": escape(str(error))})

    def on_reset(self) -> None:
        self.workbench.reset()

    def on_back(self) -> None:
        self.workbench.back()

    def on_phase(self) -> None:
        self.workbench.step_phase()

    def on_decision(self) -> None:
        latest = self.workbench.latest
        self._ant = min(self._ant, latest.snapshot.settings.ants - 1) if latest else 0
        self.workbench.step_decision(self._ant)

    def on_ant(self, value: str) -> None:
        latest = self.workbench.latest
        self._ant = whole_number("The ant", value, 1, latest.snapshot.settings.ants if latest else 1) - 1
        self.on_decision()

    def on_go_to(self, value: str) -> None:
        self.workbench.go_to(whole_number("The iteration", typed(value), 0))

    def on_go_to_event(self, direction: str, kind: str) -> None:
        self.workbench.go_to_event((one_of(kind, KINDS),) if kind else KINDS, forward=direction == "next")

    def on_until(self, what: str, target: str, column: str, way: str, threshold: str) -> None:
        if what == TARGET:
            goal = Goal.of(target=typed_number("The target", target))
        elif what == "indicator":
            goal = Goal.of(column, **{one_of(way, ("below", "above")): typed_number("The threshold", threshold)})
        else:
            goal = Goal.of(what)
        self.workbench.play_until(goal)

    def on_remedy(self, value: str) -> None:
        self.workbench.try_remedy(value)

    def on_layer(self, value: str) -> None:
        self.workbench.set_look(layer=one_of(value, CHOICES["layers"]))

    def on_overlay(self, value: str) -> None:
        self.workbench.set_look(overlay=one_of(value, CHOICES["overlays"]))

    def on_solution(self, value: str) -> None:
        self.workbench.set_look(solution=one_of(value, CHOICES["solutions"]))

    def on_indicator(self, value: str) -> None:
        self.workbench.set_look(indicator=one_of(value, INDICATORS))

    def on_ordered(self, value: str) -> None:
        self.workbench.set_look(is_ordered=value == "true")

    def on_logarithmic(self, value: str) -> None:
        self.workbench.set_look(is_logarithmic=value == "true")

    def on_forget_trail(self) -> None:
        self.workbench.inspect(None)

    def on_upload(self, name: str, content: str) -> None:
        self.workbench.upload(uploaded(content), name)

    def on_upload_solution(self, name: str, content: str) -> None:
        self.workbench.upload_solution(uploaded(content), name)

    def on_download(self, value: str) -> None:
        kind = one_of(value, sharing.DOWNLOADS)
        self.workbench.with_run(lambda run: self._deliver(*sharing.download(run, kind, self.workbench.look)))

    def on_share(self) -> None:
        def job(run: Run) -> None:
            self._soon(partial(self._readouts.write, _share_fields(sharing.texts_to_share(run))))

        self._readouts.write(_share_fields(dict.fromkeys(sharing.TEXTS, ("", ""))))
        self.workbench.with_run(job)

    def _claim(self, tickets: str | None) -> None:
        if earlier := [ticket for ticket in (tickets or "").split() if ticket != self._ticket]:
            if (old := self._cloakroom.claim(earlier)) is None:
                raise FacoError("The server no longer has this tab's earlier run, so this is a new one.")
            self.workbench.take_over(old)

    def _run_of(self, frame: Frame) -> object:
        return frame.snapshot.run

    def _is_stale(self, latest: Frame | None) -> bool:
        if self.workbench.look is not self._look_shown:
            self._needs_full_frame = True
        return super()._is_stale(latest)

    def _draw(self, frame: Frame, in_turn: bool) -> dict[str, Any]:
        self._look_shown = self.workbench.look
        snapshot, look = frame.snapshot, replace(self._look_shown, cell=frame.cell)
        views: list[MatrixView | SolutionView] = [self._matrix, self._solution]
        if in_turn and math.isinf(self.workbench.speed):  # flat out, the browser's work would come out of the ants'
            del views[self._readouts.frame % 2]
        html: dict[str, Any] = {name: text for view in views for name, text in view.draw(snapshot, look).items()}
        if self._solution_pane.object is not self._solution.plot:
            self._solution_pane.object = self._solution.plot
        knows_none = look.known_solution(snapshot.problem) is None
        return {
            **html,
            **self._curves.draw(snapshot, look, frame.history, in_turn),
            **timeline(snapshot),
            **decision_card(snapshot),
            "status": status_line(snapshot, frame.remark),
            "diagnosis": diagnosis_html(frame.findings),
            "menus.disabled": False,
            "route-open.hidden": snapshot.problem.key != "tsp",
            "title.textContent": f"{snapshot.problem.name} · faco",
            "forget-trail.hidden": frame.cell is None,
            "overlay-known.disabled": knows_none,
            "solution-choice-known.disabled": knows_none,
            "layer.value": look.layer,
            "overlay.value": looks.NOTHING if knows_none and look.overlay == looks.KNOWN else look.overlay,
            "solution-choice.value": looks.BEST if knows_none and look.solution == looks.KNOWN else look.solution,
            "indicator-choice.value": look.indicator,
            "ordered.checked": look.is_ordered,
            "logarithmic.checked": look.is_logarithmic,
        }

    def _show_controls(self, frame: Frame) -> dict[str, Any]:
        """Only when they have changed, so that a frame never overwrites what the user is typing."""
        snapshot = frame.snapshot
        state = (snapshot.run, snapshot.settings, snapshot.own_options, self.workbench.refusals)
        if state != self._controls_show:
            self._controls_show = state
            self._picker.show(frame.item, snapshot.config.preset, snapshot.seed)
            self._form.show(snapshot)
        return {}


def _share_fields(texts: dict[str, tuple[str, str]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for kind, (text, reason) in texts.items():
        fields[f"share-{kind}.{'query' if kind == 'link' else 'value'}"] = text
        fields[f"share-{kind}.hidden"] = fields[f"share-{kind}-copy.hidden"] = bool(reason)
        fields[f"share-{kind}-note"] = escape(reason)
    return fields
