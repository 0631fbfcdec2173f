"""Keeps the page at the iteration before, until the ants of a watched iteration have arrived."""

import time
from collections.abc import Callable
from dataclasses import replace

from faco.drawing.view_options import ViewOptions
from faco_app.colony.colony_thread import ColonyFrame
from faco_app.colony.walk import Walk
from faco_app.core import cpu_throttle

_SECONDS_A_DECISION = 0.08


class WalkPlayback:
    """`redraw_after` gets the seconds until the picture must change. On a map, the browser moves the ants itself."""

    def __init__(self, redraw_after: Callable[[float], None]) -> None:
        self._redraw_after = redraw_after
        self._walk: Walk | None = None
        self._started = 0.0
        #: False for a walk that comes without the iteration before it, as after a reload.
        self.is_watched = False
        #: The frame of the iteration before the walk, and the last frame that came.
        self._before: ColonyFrame | None = None
        self._latest: ColonyFrame | None = None

    def to_show(self, frame: ColonyFrame, view: ViewOptions, is_still: bool) -> tuple[ColonyFrame, ViewOptions]:
        """With `is_still`, a solution that would fill in is shown whole."""
        if (walk := frame.walk) is not self._walk:
            self._walk, self._started, self._before = walk, time.monotonic(), self._latest
            earlier = self._latest and (self._latest.snapshot.run, self._latest.snapshot.iteration + 1)
            self.is_watched = walk is not None and earlier == (frame.snapshot.run, walk.iteration)
        self._latest, before = frame, self._before
        seconds = time.monotonic() - self._started
        if not (walk and before and self.is_watched and seconds < walk.seconds_walking):
            self._before = None
            return frame, view
        wait = walk.seconds_walking - seconds
        if walk.partials and is_still:
            view = replace(view, partial=walk.partials[-1])
        elif walk.partials:
            view = replace(view, partial=walk.partials[int(len(walk.partials) * seconds / walk.seconds_walking)])
            wait = min(wait, max(_SECONDS_A_DECISION, cpu_throttle.seconds_a_frame()))
        self._redraw_after(wait)
        # A decision of the ants that are now walking would contradict them.
        snapshot = replace(before.snapshot, step=None)
        return replace(
            before, snapshot=snapshot, remark=f"the ants of iteration {walk.iteration} are on their way"
        ), view
