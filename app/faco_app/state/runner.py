"""Steps one colony on a thread of its own, at the pace asked for."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable

from faco.engine.colony import Colony
from faco.engine.crew import Abandoned
from faco.engine.snapshot import Snapshot
from faco.errors import FacoError
from faco_app.state.thinning import bucket_width

#: Each iteration adds about 200 bytes to the trace.
MOST_ITERATIONS = 500_000
_WIDEST_STRIDE = 16


class Runner:
    """Only its own thread touches the colony. Snapshots are taken on request, so a slow browser costs nothing."""

    def __init__(
        self, colony: Colony, speed: float, publish: Callable[[Snapshot], None], fail: Callable[[Exception], None]
    ) -> None:
        self.is_playing = False
        self.has_started = False
        self._colony = colony
        self._speed = speed
        self._publish = publish
        self._fail = fail
        self._jobs: deque[Callable[[], None]] = deque()
        self._wake = threading.Event()
        self._closed = False
        self._due = 0.0
        self._snapshot_wanted = True
        self._has_news = False
        colony._crew.should_stop = lambda within=0.0: self._closed
        self.thread = threading.Thread(target=self._work, name="faco-run", daemon=True)
        self.thread.start()

    def play(self, playing: bool) -> None:
        self.is_playing = playing
        self.has_started |= playing
        # The last picture is then ready by the time the browser can take it.
        self._snapshot_wanted |= not playing
        self._wake.set()

    def step(self) -> None:
        self.is_playing, self.has_started = False, True
        self._submit(self._step)

    def change(self, **options: object) -> None:
        self._submit(lambda: self._colony.change(**options))

    def set_speed(self, iterations_per_second: float) -> None:
        self._speed, self._due = iterations_per_second, 0.0
        self._wake.set()

    def want_snapshot(self) -> None:
        self._snapshot_wanted = True
        self._wake.set()

    def close(self) -> None:
        self._closed = True
        self._wake.set()

    def _submit(self, job: Callable[[], None]) -> None:
        self._jobs.append(job)
        self._wake.set()

    def _work(self) -> None:
        while not self._closed:
            now = time.monotonic()
            if self._snapshot_wanted and self._has_news:
                self._snapshot_wanted = self._has_news = False
                self._publish(Snapshot.of(self._colony))
            elif self._jobs:
                self._attempt(self._jobs.popleft())
            elif self.is_playing and now >= self._due:
                # A short delay is made up for; a long one, such as a pause, is not.
                self._due = (self._due if now - self._due < 0.05 else now) + 1 / self._speed
                self._attempt(self._step)
            else:
                self._wake.wait(self._due - now if self.is_playing else None)
                self._wake.clear()

    def _step(self) -> None:
        if self._colony.iteration >= MOST_ITERATIONS:
            raise FacoError(f"The page keeps {MOST_ITERATIONS:,} iterations at most. Export the run to go further.")
        # Flat out, measuring every iteration would halve the speed for points that no plot has room for.
        is_flat_out = self.is_playing and self._speed == math.inf
        self._colony._recorder.stride = min(bucket_width(self._colony.iteration), _WIDEST_STRIDE) if is_flat_out else 1
        self._colony.step()

    def _attempt(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Abandoned:
            return
        except Exception as error:
            self.is_playing = False
            self._fail(error)
        self._has_news = True
