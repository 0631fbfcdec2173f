"""The Colony page: draws what the workbench publishes, no faster than the browser paints."""

import io
import re
import time
from html import escape
from typing import Any

import panel as pn
from bokeh.document import Document

from faco_app.state.shelf import Opening
from faco_app.state.workbench import Shown, Workbench
from faco_app.views.curves import Curves
from faco_app.views.matrix import MatrixView
from faco_app.views.option_form import OptionForm
from faco_app.views.picker import Picker
from faco_app.views.readouts import Readouts
from faco_app.views.solutions.view import SolutionView
from faco_app.views.transport import Transport, status_line

#: More frames than this would only take time from the ants.
_SECONDS_A_FRAME = 1 / 12
_MILLISECONDS_FOR_HTML = 20
_COMPILING = "Compiling the engine for this computer. This happens once, and takes up to half a minute."


class ColonyPage:
    def __init__(self, opening: Opening, document: Document) -> None:
        self._document = document
        self._is_scheduled = True
        self._shown: Shown | None = None
        self._controls_show: object = None
        self._needs_full_frame = False
        self._took_turns = False
        self._frame_started = 0.0

        self._workbench = Workbench(opening, self._schedule)
        # Once the HTML is out: the kernels then load while the browser is busy with its scripts.
        document.add_timeout_callback(self._workbench.begin, _MILLISECONDS_FOR_HTML)
        self._readouts = Readouts()
        self._readouts.on_change("painted", lambda attr, old, new: self._painted())
        self._picker = Picker(self._workbench)
        self._form = OptionForm(self._workbench.set_option)
        self._transport = Transport(self._workbench)
        self._matrix = MatrixView(self._redraw)
        self._solution = SolutionView(self._redraw)
        self._curves = Curves(self._redraw)
        self._export = pn.widgets.FileDownload(
            label="Export TOML", callback=self._exported, filename="faco.toml", disabled=True, margin=0
        )
        self.roots: dict[str, Any] = {
            "readouts": self._readouts.attach(document),
            "export": self._export,
            "sidebar": pn.Column(self._picker.layout, self._form.layout, sizing_mode="stretch_width"),
            "transport": self._transport.layout,
            "matrix": self._matrix.plot,
            "matrix_switches": self._matrix.switches,
            "solution": self._solution.pane,
            "solution_choice": self._solution.choice,
            "costs": self._curves.costs.plot,
            "trails": self._curves.trails.plot,
            "indicator": self._curves.indicator.plot,
            "indicator_choice": self._curves.choice,
        }

    def start(self) -> None:
        """Call once the browser has the page. Panel would drop changes made while it loads, so they waited."""
        self._update()

    def close(self) -> None:
        self._is_scheduled = True
        self._workbench.close()

    def _schedule(self) -> None:
        """From any thread."""
        if not self._is_scheduled:
            self._is_scheduled = True
            self._document.add_next_tick_callback(self._update)

    def _redraw(self) -> None:
        self._needs_full_frame = True
        self._schedule()

    def _painted(self) -> None:
        wait = self._frame_started + _SECONDS_A_FRAME - time.monotonic()
        if wait > 0 and self._workbench.is_playing:
            self._document.add_timeout_callback(self._ask_for_frame, round(1000 * wait))
        else:
            self._ask_for_frame()

    def _ask_for_frame(self) -> None:
        self._workbench.want_snapshot()
        if self._is_stale(self._workbench.latest):
            self._update()

    def _is_stale(self, latest: Shown | None) -> bool:
        """Curves that took turns while playing must all catch up on a pause."""
        is_behind = self._took_turns and not self._workbench.is_playing
        return latest is not self._shown or self._needs_full_frame or is_behind

    def _update(self) -> None:
        self._is_scheduled = False
        workbench, readouts = self._workbench, self._readouts
        latest, is_playing = workbench.latest, workbench.is_playing
        is_new_run = latest is not None and (self._shown is None or self._shown.snapshot.run is not latest.snapshot.run)
        # A new run adds models, and freezing makes Bokeh take stock of them once instead of for each.
        with pn.io.hold(self._document, freeze=is_new_run):
            self._transport.show(latest is not None, is_playing)
            html = {"message": self._message()}
            if latest is not None:
                if self._shown is None:
                    self._schedule()  # the first picture need not wait for the form
                else:
                    self._show_controls(latest)
                if self._is_stale(latest) and readouts.painted == readouts.frame:
                    html |= self._draw(latest, is_playing)
            readouts.write(html)

    def _draw(self, shown: Shown, is_playing: bool) -> dict[str, str]:
        snapshot, now = shown.snapshot, time.monotonic()
        is_same_run = self._shown is not None and self._shown.snapshot.run is snapshot.run
        is_rapid = now - self._frame_started < 3 * _SECONDS_A_FRAME
        self._took_turns = is_playing and is_rapid and is_same_run and not self._needs_full_frame
        self._shown, self._needs_full_frame, self._frame_started = shown, False, now
        html = (
            self._matrix.draw(snapshot) | self._solution.draw(snapshot) | self._curves.draw(snapshot, self._took_turns)
        )
        self._readouts.frame += 1
        return html | {"status": status_line(snapshot)}

    def _show_controls(self, shown: Shown) -> None:
        """Only when they have changed, so that a frame never overwrites what the user is typing."""
        snapshot = shown.snapshot
        state = (snapshot.run, snapshot.settings, snapshot.own_options, self._workbench.refusals)
        if state != self._controls_show:
            self._controls_show = state
            self._picker.show(shown)
            self._form.show(snapshot)
            stem = re.sub(r"[^\w.-]+", "-", f"{snapshot.problem.name}-{snapshot.config.preset}")
            self._export.param.update(disabled=False, filename=f"{stem}.toml")

    def _message(self) -> str:
        workbench = self._workbench
        if workbench.error:
            return f'<p class="error">{escape(workbench.error)}</p>'
        if workbench.is_compiling:
            return f"<p>{_COMPILING}</p>"
        return '<p class="if-slow">Preparing the run.</p>' if workbench.is_loading or workbench.latest is None else ""

    def _exported(self) -> io.BytesIO:
        shown = self._shown or self._workbench.latest
        assert shown is not None
        return io.BytesIO(shown.as_toml().encode())
