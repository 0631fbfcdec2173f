"""A page that draws what its controller publishes, no faster than the browser paints."""

import math
import time
from collections.abc import Sequence
from html import escape
from typing import Any, Generic

import panel as pn

from faco.drawing.run_plots import indicator_titles
from faco.errors import FacoError
from faco_app.core import cpu_throttle
from faco_app.core.failures import error_html, explained
from faco_app.core.form_values import one_of
from faco_app.core.page import Page
from faco_app.core.run_controller import SPEEDS, RunController
from faco_app.core.run_thread import Frame
from faco_app.core.tab import Tab

SPEED_TITLES = {
    str(speed): "flat out"
    if math.isinf(speed)
    else f"{speed} a second"
    if speed >= 1
    else f"1 in {1 / speed:g} seconds"
    for speed in SPEEDS
}

_SECONDS_A_FRAME = 1 / 25
#: Flat out, more frames would only take time from the ants.
_SECONDS_A_FRAME_FLAT_OUT = 1 / 12
_COMPILING = "Compiling the engine for this computer. This happens once, and takes up to half a minute."


class LivePage(Page, Generic[Frame]):
    #: What the ids of its transport begin with.
    _prefix = ""
    _controller: RunController[Any, Frame]

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._call_soon(lambda: cpu_throttle.watch(self._queue.loop))
        self._is_scheduled = self._is_waiting = False
        self._shown: Frame | None = None
        self._needs_full_frame = False
        self._took_turns = False
        self._frame_started = 0.0
        self._indicators = indicator_titles()
        self._channel.on_change("painted", lambda attr, old, new: self._painted())

    def close(self) -> None:
        super().close()
        self._controller.close()

    def fail(self, error: Exception) -> None:
        """Not by way of a new frame, since drawing may be what fails."""
        self._controller.error = explained(error)
        self._channel.write({f"{self._prefix}message": error_html(self._controller.error)})
        if self._controller.is_playing:
            self._controller.pause()

    def on_play(self, value: str) -> None:
        self._controller.play() if one_of(value, ("play", "pause")) == "play" else self._controller.pause()

    def on_step(self) -> None:
        self._controller.step()

    def on_speed(self, value: str) -> None:
        self._controller.set_speed(float(one_of(value, SPEED_TITLES)))

    def on_indicator(self, value: str) -> None:
        self._set_view(indicator=one_of(value, self._indicators))

    def on_ordered(self, value: str) -> None:
        self._set_view(is_ordered=value == "true")

    def on_logarithmic(self, value: str) -> None:
        self._set_view(is_logarithmic=value == "true")

    def _set_view(self, **choices: Any) -> None:
        raise NotImplementedError

    def _draw(self, frame: Frame, in_turn: bool) -> dict[str, Any]:
        """Returns what to write into the page. `in_turn` allows a part of the plots to wait for the next frame."""
        raise NotImplementedError

    def _show_controls(self, frame: Frame) -> dict[str, Any]:
        raise NotImplementedError

    def _offer_indicators(self, own_columns: Sequence[str]) -> dict[str, Any]:
        self._indicators = indicator_titles(own_columns)
        options = (
            f'<option value="{escape(name)}">{escape(title)}</option>' for name, title in self._indicators.items()
        )
        return {f"{self._prefix}indicator-choice": "".join(options)}

    def _run_of(self, frame: Frame) -> object:
        raise NotImplementedError

    def _refuse(self, error: FacoError) -> None:
        def fail() -> None:
            raise error

        self._controller.submit(fail)

    def _show_again(self) -> None:
        self._schedule()

    def _schedule(self) -> None:
        """From any thread."""
        if not self._is_scheduled:
            self._is_scheduled = True
            self._call_soon(self._update)

    def _redraw(self) -> None:
        self._needs_full_frame = True
        self._schedule()

    @property
    def _may_send_frame(self) -> bool:
        """At a set speed, one frame may travel while the browser paints another."""
        is_paced = self._controller.is_playing and not math.isinf(self._controller.speed)
        return bool(self._channel.frame - self._channel.painted <= is_paced)

    def _painted(self) -> None:
        """Asks for the next frame when it is due. One such request waits at a time."""
        if not self._controller.is_playing:
            self._call_soon(self._ask_for_frame)
        elif not self._is_waiting:
            self._is_waiting = True
            self._call_soon(self._end_wait, after=self._seconds_until_frame())

    def _end_wait(self) -> None:
        self._is_waiting = False
        if self._controller.is_playing and self._seconds_until_frame() > 0.002:  # a frame has gone out meanwhile
            self._painted()
        elif self._may_send_frame:
            self._ask_for_frame()

    def _seconds_until_frame(self) -> float:
        least = _SECONDS_A_FRAME_FLAT_OUT if math.isinf(self._controller.speed) else _SECONDS_A_FRAME
        return self._frame_started + max(least, cpu_throttle.seconds_a_frame()) - time.monotonic()

    def _ask_for_frame(self) -> None:
        self._controller.want_frame()
        if self._is_stale(self._controller.latest):
            self._update()

    def _is_stale(self, latest: Frame | None) -> bool:
        """Curves that took turns while playing must all catch up on a pause."""
        is_behind = self._took_turns and not self._controller.is_playing
        return latest is not self._shown or self._needs_full_frame or is_behind

    def _update(self) -> None:
        self._is_scheduled = False
        channel, prefix = self._channel, self._prefix
        latest, is_playing = self._controller.latest, self._controller.is_playing
        shown = self._shown
        is_new_run = latest is not None and (shown is None or self._run_of(shown) is not self._run_of(latest))
        html: dict[str, Any] = {
            f"{prefix}message": self._message(),
            f"{prefix}transport.disabled": latest is None,
            f"{prefix}play": "Pause" if is_playing else "Play",
            f"{prefix}play.value": "pause" if is_playing else "play",
            f"{prefix}speed.value": f"{self._controller.speed:g}",
        }
        # A new run adds models, and freezing makes Bokeh take stock of them once instead of for each.
        with pn.io.hold(self._document, freeze=is_new_run):
            if latest is not None and channel.page in ("", self.name):
                if self._shown is not None:
                    html |= self._show_controls(latest)
                if self._is_stale(latest) and self._may_send_frame:
                    html |= self._next_frame(latest, is_playing and not is_new_run)
            channel.write(html)

    def _next_frame(self, frame: Frame, is_going_on: bool) -> dict[str, Any]:
        now = time.monotonic()
        if self._shown is None:
            self._schedule()  # the first picture has not waited for the form
        is_rapid = now - self._frame_started < 3 * max(_SECONDS_A_FRAME_FLAT_OUT, cpu_throttle.seconds_a_frame())
        self._took_turns = is_going_on and is_rapid and not self._needs_full_frame
        self._shown, self._needs_full_frame, self._frame_started = frame, False, now
        self._channel.frame += 1
        if self._may_send_frame:
            self._painted()
        return self._draw(frame, self._took_turns)

    def _message(self) -> str:
        controller = self._controller
        if controller.error:
            return error_html(controller.error)
        if controller.is_compiling:
            return f"<p>{_COMPILING}</p>"
        return '<p class="if-slow">Preparing the run.</p>' if controller.is_loading or controller.latest is None else ""
