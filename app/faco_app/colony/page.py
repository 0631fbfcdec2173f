"""The Colony page: one run, and the means to debug it."""

import math
import time
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import panel as pn

from faco.configuration.config import DEFAULT
from faco.configuration.declaration import whole_number
from faco.configuration.own_functions import functions_in
from faco.configuration.route_ends import RouteEnds
from faco.debugger.run import Run
from faco.debugger.stepped_construction import Decision
from faco.debugger.stop_conditions import TARGET, Goal
from faco.drawing.view_options import BEST, KNOWN, NOTHING, PLOT_TITLES, ViewOptions
from faco.engine.trace_log import KINDS
from faco.errors import FacoError
from faco.formats.routes import is_on_earth
from faco.user_functions import FileFunction
from faco_app.colony import sharing
from faco_app.colony.advice_commands import AdviceCommands
from faco_app.colony.animation_job import AnimationJob
from faco_app.colony.choices import CHOICES
from faco_app.colony.colony_thread import ColonyFrame
from faco_app.colony.decision_card import decision_card
from faco_app.colony.drawn_map import points_to_edit
from faco_app.colony.plots import PICTURES, ColonyPlots
from faco_app.colony.preview import Preview
from faco_app.colony.preview_card import notes_card, preview_card
from faco_app.colony.preview_commands import PreviewCommands
from faco_app.colony.rule_files import SECONDS_BETWEEN_LOOKS, rules_line, saved_notice
from faco_app.colony.sliders import SLIDERS, slider_states
from faco_app.colony.status import diagnosis_html, status_line, timeline
from faco_app.colony.trail_edits import TrailEditCommands
from faco_app.colony.walk_playback import WalkPlayback
from faco_app.core.form_values import one_of, typed, typed_number, uploaded
from faco_app.core.lesson_file import SetUpButton
from faco_app.core.live_page import LivePage
from faco_app.core.run_controller import SPEEDS
from faco_app.core.tab import Tab
from faco_app.widgets.instance_picker import InstancePicker
from faco_app.widgets.option_form import OptionForm

_MILLISECONDS_FOR_HTML = 20


class ColonyPage(LivePage[ColonyFrame]):
    name, title = "colony", "Colony"
    template_variables = CHOICES

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        context, document = tab.context, tab.document
        controller = self._controller = self.controller = context.new_controller(context.start, self._schedule)
        self._sessions = context.sessions
        self._token = context.sessions.add(controller)
        self._channel.tags = [self._token]
        if not context.is_in_notebook:
            self._listen("earlier_tokens", self._claim)
        # Once the HTML is out: the kernels then load while the browser is busy with its scripts.
        document.add_timeout_callback(partial(controller.begin, tab.query), _MILLISECONDS_FOR_HTML)
        self._ant = self._pastes = 0
        self._view_shown = controller.view
        self._controls_show: object = None
        self._preview_shown: Preview | None = None
        self._picker = InstancePicker(controller)
        self._form = OptionForm(controller.set_option, context.start.config, left_out=SLIDERS)
        self._plots = ColonyPlots(self._redraw, controller.inspect)
        self._listen("plots_on_show", lambda names: self._redraw())
        self._playback = WalkPlayback(lambda seconds: self._call_soon(self._redraw, after=seconds))
        self._advice = AdviceCommands(tab, controller, self._channel.write, self._call_soon)
        self._receivers += [
            PreviewCommands(controller), TrailEditCommands(controller, self._channel.write), self._advice,
        ]  # fmt: skip
        functions = [*dict(functions_in(context.start.config)).values(), *context.start.indicators.values()]
        if any(isinstance(function, FileFunction) for function in functions):
            self._call_soon(self._watch_files)
        if context.start.indicators:
            self._channel.write({"plots-menu.wanted": {"plots": [*PICTURES, "costs", "indicator"], "debugs": False}})
        self._has_moved = context.is_in_notebook
        self._animation = AnimationJob(self._show_animation_progress, self._deliver, self._fail_soon)
        self._channel.run_when_ready(document, Path(__file__).with_name("reload.mjs"))
        variant, seed = self._picker.run_widgets
        self.roots |= {
            "instance": self._picker.instance_layout,
            "variant": variant,
            "sidebar": pn.Column(seed, self._form.layout, sizing_mode="stretch_width"),
            **self._plots.roots,
        }
        self._schedule()

    def close(self) -> None:
        super().close()
        self._animation.stop()
        self._advice.on_cancel_advice()
        self._sessions.leave(self._token)

    def set_up(self, button: SetUpButton) -> None:
        self.controller.set_up(button.runs[0])
        self.controller.set_speed(button.speed)
        self._set_view(**vars(ViewOptions(indicator=button.indicator, is_ordered=button.is_ordered)))
        self._channel.write({"plots-menu.wanted": {"plots": button.plots, "at": time.time()}})

    def on_draw(self, points: str) -> None:
        self.controller.draw_map(points)

    def on_paste(self, text: str) -> None:
        self._pastes += 1
        self.controller.upload(text.encode(errors="replace"), f"pasted-{self._pastes}")

    def on_route(self, start: str, end: str, is_open: str = "off") -> None:
        self.controller.set_ends(RouteEnds(start.strip() or None, end.strip() or None, is_open == "on"))

    def on_copy_map(self) -> None:
        try:
            points = points_to_edit(self._shown.snapshot.problem) if self._shown else []
            self._channel.write({"map-board.copy": {"points": points, "at": time.time()}, "map-note": ""})
        except FacoError as error:
            self._channel.write({"map-note": escape(str(error))})

    def on_reset(self) -> None:
        self.controller.reset()

    def on_watch(self) -> None:
        self.controller.set_speed(SPEEDS[0])
        self.controller.play()

    def on_slide(self, name: str, value: str, drag: str) -> None:
        self.controller.slide(one_of(name, SLIDERS), value, drag)

    def on_option(self, name: str, value: str, drag: str = "") -> None:
        """An empty value goes back to the preset's."""
        if drag:
            self.controller.release_slider(one_of(name, SLIDERS), value, drag)
        else:
            self.controller.set_option(one_of(name, SLIDERS), typed_number(name, value) if value else DEFAULT)

    def on_back(self) -> None:
        self.controller.back()

    def on_phase(self) -> None:
        self.controller.step_phase()

    def on_decision(self) -> None:
        latest = self.controller.latest
        self._ant = min(self._ant, latest.snapshot.settings.ants - 1) if latest else 0
        self.controller.step_decision(self._ant)

    def on_ant(self, value: str) -> None:
        latest = self.controller.latest
        self._ant = whole_number("The ant", value, 1, latest.snapshot.settings.ants if latest else 1) - 1
        self.on_decision()

    def on_go_to(self, value: str) -> None:
        self.controller.go_to(whole_number("The iteration", typed(value), 0))

    def on_go_to_event(self, direction: str, kind: str) -> None:
        self.controller.go_to_event(
            (one_of(kind, KINDS),) if kind else KINDS, forward=one_of(direction, ("next", "previous")) == "next"
        )

    def on_until(self, what: str, target: str, column: str, way: str, threshold: str) -> None:
        if what == TARGET:
            goal = Goal.of(target=typed_number("The target", target))
        elif what == "indicator":
            crossing: dict[str, Any] = {one_of(way, ("below", "above")): typed_number("The threshold", threshold)}
            goal = Goal.of(column, **crossing, columns=list(self._shown.snapshot.trace) if self._shown else ())
        else:
            goal = Goal.of(what)
        self.controller.play_until(goal)

    def on_remedy(self, value: str) -> None:
        self.controller.try_remedy(value)

    def on_layer(self, value: str) -> None:
        self._set_view(layer=one_of(value, CHOICES["layers"]))

    def on_overlay(self, value: str) -> None:
        self._set_view(overlay=one_of(value, CHOICES["overlays"]))

    def on_solution(self, value: str) -> None:
        self._set_view(solution=one_of(value, CHOICES["solutions"]))

    def on_forget_trail(self) -> None:
        self.controller.inspect(None)

    def on_upload(self, name: str, content: str) -> None:
        self.controller.upload(uploaded(content), name)

    def on_upload_solution(self, name: str, content: str) -> None:
        self.controller.upload_solution(uploaded(content), name)

    def on_upload_first_solution(self, name: str, content: str) -> None:
        self.controller.upload_first_solution(uploaded(content), name)

    def on_upload_heuristic(self, name: str, content: str) -> None:
        self.controller.upload_heuristic(uploaded(content), name)

    def on_rerun(self) -> None:
        self.controller.rerun()

    def on_go_on(self) -> None:
        self.controller.go_on_with_new_code()

    def on_download(self, value: str) -> None:
        kind = one_of(value, sharing.DOWNLOADS)
        self.controller.with_run(lambda run: self._deliver(*sharing.download(run, kind, self.controller.view)))

    def on_animate(self, first: str, last: str) -> None:
        """Of the plots on show. Without a last iteration, it ends at the present one."""
        if self._shown:
            snapshot, names = self._shown.snapshot, self._channel.plots_on_show.split() or PICTURES
            start = whole_number("The first iteration", typed(first) or 0, 0)
            end = whole_number("The last iteration", typed(last) or snapshot.iteration, 0)
            self._animation.start(
                snapshot, self._view_shown, [name for name in PLOT_TITLES if name in names], start, end
            )

    def on_stop_animation(self) -> None:
        self._animation.stop()

    def on_share(self) -> None:
        def job(run: Run) -> None:
            self._call_soon(partial(self._channel.write, _share_fields(sharing.texts_to_share(run))))

        self._channel.write(_share_fields(dict.fromkeys(sharing.TEXTS, ("", ""))))
        self.controller.with_run(job)

    def _show_animation_progress(self, share: float | None) -> None:
        """From any thread."""
        fields = {"animating.hidden": share is None, "animation-progress.value": share or 0}
        self._call_soon(partial(self._channel.write, fields))

    def _watch_files(self) -> None:
        if latest := self.controller.latest:
            self._channel.write(saved_notice(latest.snapshot))
        if not self._is_closed:
            self._call_soon(self._watch_files, after=SECONDS_BETWEEN_LOOKS)

    def _claim(self, tokens: str | None) -> None:
        if earlier := [token for token in (tokens or "").split() if token != self._token]:
            if (old := self._sessions.claim(earlier)) is None:
                raise FacoError("The server no longer has this tab's earlier run, so this is a new one.")
            self.controller.continue_from(old)

    def _set_view(self, **choices: Any) -> None:
        self.controller.set_view(**choices)

    def _run_of(self, frame: ColonyFrame) -> object:
        return frame.snapshot.run

    def _is_stale(self, latest: ColonyFrame | None) -> bool:
        if self.controller.view is not self._view_shown:
            self._needs_full_frame = True
        return super()._is_stale(latest)

    def _draw(self, frame: ColonyFrame, in_turn: bool) -> dict[str, Any]:
        self._view_shown = self.controller.view
        walk = frame.walk
        frame, view = self._playback.to_show(frame, self._view_shown, self._channel.reduces_motion)
        snapshot, view = frame.snapshot, replace(view, cell=frame.trail.cell if frame.trail else None)
        if view.indicator not in snapshot.trace:
            view = replace(view, indicator=ViewOptions.indicator)
        names = self._channel.plots_on_show.split() or PICTURES
        names = self._plots.in_turn(names, math.isinf(self.controller.speed)) if in_turn else names
        self._has_moved |= bool(snapshot.last_iteration or walk)
        knows_none = view.known_solution(snapshot.problem) is None
        return {
            **self._plots.draw(frame, view, names),
            "walk.walk": walk.for_browser() if walk and self._playback.is_watched else None,
            "stage.dataset": {"detail": bool(frame.trail) or isinstance(snapshot.step, Decision)},
            "welcome.hidden": self._has_moved,
            "solution-area.dataset": {"hasEdges": snapshot.trails.successor, "isMirrored": snapshot.trails.mirrored},
            **timeline(snapshot),
            **self._offer_indicators(snapshot.own_columns),
            "until-own-columns": "".join(f"<option>{escape(name)}</option>" for name in snapshot.own_columns),
            "undo-edit.disabled": not any(edit.at <= snapshot.iteration + 1 for edit in snapshot.config.edits),
            **decision_card(snapshot),
            "status": status_line(snapshot, frame.remark),
            "diagnosis": diagnosis_html(frame.findings, snapshot.iteration > 0),
            "menus.disabled": False,
            "route-open.hidden": snapshot.problem.key != "tsp",
            "export-route.hidden": snapshot.problem.key != "tsp",
            "export-geojson.hidden": not is_on_earth(snapshot.problem),
            "title.textContent": f"{snapshot.problem.name} · faco",
            "overlay-known.disabled": knows_none,
            "solution-choice-known.disabled": knows_none,
            "layer.value": view.layer,
            "overlay.value": NOTHING if knows_none and view.overlay == KNOWN else view.overlay,
            "solution-choice.value": BEST if knows_none and view.solution == KNOWN else view.solution,
            "indicator-choice.value": view.indicator,
            "ordered.checked": view.is_ordered,
            "logarithmic.checked": view.is_logarithmic,
        }

    def _show_controls(self, frame: ColonyFrame) -> dict[str, Any]:
        """Only when they have changed, so that a frame never overwrites what the user is typing."""
        snapshot, preview = frame.snapshot, self.controller.preview
        html = {} if preview is self._preview_shown else preview_card(preview)
        self._preview_shown = preview
        state = (snapshot.run, snapshot.settings, snapshot.own_options, self.controller.refusals)
        if state != self._controls_show:
            self._controls_show = state
            self._picker.show(frame.instance, snapshot.config.preset, snapshot.seed)
            self._form.show(snapshot)
            html |= rules_line(snapshot)
            html |= slider_states(snapshot, self.controller.refusals)
            html |= notes_card(snapshot.problem, is_upload=frame.instance.upload is not None)
        return html


def _share_fields(texts: dict[str, tuple[str, str]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for kind, (text, reason) in texts.items():
        fields[f"share-{kind}.{'query' if kind == 'link' else 'value'}"] = text
        fields[f"share-{kind}.hidden"] = fields[f"share-{kind}-copy.hidden"] = bool(reason)
        fields[f"share-{kind}-note"] = escape(reason)
    return fields
