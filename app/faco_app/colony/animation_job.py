"""Makes an animation of a stretch of the Colony page's run, while that run goes on."""

from collections.abc import Callable, Sequence

from faco.debugger.snapshot import Snapshot
from faco.drawing.view_options import ViewOptions
from faco.errors import FacoError
from faco.limits import CLASSROOM, limits
from faco_app.core.plot_files import ANIMATION_THREAD, file_stem

_FRAMES, _FRAMES_IN_A_CLASSROOM = 60, 20


class AnimationJob:
    """Its callbacks come from another thread. `report` gets the share that is done, and at the end None."""

    def __init__(
        self, report: Callable[[float | None], None], deliver: Callable[[str, bytes], None],
        fail: Callable[[Exception], None],
    ) -> None:  # fmt: skip
        self._report, self._deliver, self._fail = report, deliver, fail
        self._wanted: object = None

    def start(self, snapshot: Snapshot, view: ViewOptions, plots: Sequence[str], first: int, last: int) -> None:
        """It replaces an animation that is still being made."""
        from faco.drawing.animation import AnimationStopped, animation_bytes

        if last > snapshot.last_iteration:
            raise FacoError(f"The run has reached only iteration {snapshot.last_iteration}. Play on, or end earlier.")
        job = self._wanted = object()
        percent_reported = 0

        def report(share: float, text: str) -> None:
            nonlocal percent_reported
            if percent_reported != (percent_reported := int(100 * share)):
                self._report(share)

        def make() -> None:
            try:
                content = animation_bytes(
                    snapshot.problem, snapshot.config, snapshot.seed, first, last, plots=plots, view=view,
                    frames=_FRAMES_IN_A_CLASSROOM if limits() is CLASSROOM else _FRAMES,
                    should_stop=lambda: self._wanted is not job, indicators=snapshot.indicators, report=report,
                )  # fmt: skip
                self._deliver(f"{file_stem(f'{snapshot.problem.name}-{snapshot.config.preset}')}.gif", content)
            except AnimationStopped:
                pass
            except Exception as error:
                self._fail(error)
            if self._wanted in (job, None):
                self._report(None)

        self._report(0.0)
        ANIMATION_THREAD.submit(make)

    def stop(self) -> None:
        self._wanted = None
