"""A stretch of a run as a looping GIF, for slides."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.debugger.trail_samples import TrailSampler
from faco.drawing.figures.freezing import FrozenAxis, FrozenCard, frozen
from faco.drawing.matrix import MatrixView
from faco.drawing.report import Card
from faco.drawing.run_plots import RunPlots
from faco.drawing.solutions.view import SolutionView
from faco.drawing.style import number_text
from faco.drawing.trails_over_time import TrailsOverTime
from faco.drawing.view_options import PLOT_TITLES, ViewOptions
from faco.engine.own_rules import Indicators
from faco.errors import FacoError, listed, quoted, suggestion

#: All frames are in memory at once, at two to five megabytes each.
MOST_FRAMES = 300
#: Few frames are shown for longer each, within these limits.
_MILLISECONDS_IN_ALL, _SHORTEST_FRAME, _LONGEST_FRAME = 7200, 60, 600
_LAST_FRAME = 2500
_FRAMES_FOR_THE_PALETTE = 3
_DEFAULT_VIEW = ViewOptions()


class AnimationStopped(FacoError):
    """Raised when `should_stop` ends the work on an animation."""


#: Draws a moment of a run, and returns the plot's card.
CardDrawer = Callable[[Snapshot, ViewOptions], Card]


def _solution(run: Run) -> CardDrawer:
    solution = SolutionView()

    def draw(snapshot: Snapshot, view: ViewOptions) -> Card:
        solution.draw(snapshot, view)
        return Card(f"Solution: {view.solution}", "half", solution.plot)

    return draw


def _matrix(run: Run) -> CardDrawer:
    matrix = MatrixView()

    def draw(snapshot: Snapshot, view: ViewOptions) -> Card:
        return Card(f"Matrix: {view.layer}", "half", matrix.plot, matrix.draw(snapshot, view)["colour-bar"])

    return draw


def _curve(name: str, title: str, run: Run) -> CardDrawer:
    curves = RunPlots()

    def draw(snapshot: Snapshot, view: ViewOptions) -> Card:
        legend = curves.draw(snapshot, view)[f"{name}-legend"]
        return Card(title or view.indicator.capitalize(), "third", getattr(curves, name).plot, legend=legend)

    return draw


def _every_trail(run: Run) -> CardDrawer:
    sampler, picture = TrailSampler(run), TrailsOverTime()

    def draw(snapshot: Snapshot, view: ViewOptions) -> Card:
        picture.draw(snapshot, sampler.samples())
        return Card(PLOT_TITLES["every-trail"], "third", picture.plot)

    return draw


#: Each is called with the run before its first iteration, so that it can follow the run from the start.
PLOTS: dict[str, Callable[[Run], CardDrawer]] = {
    "solution": _solution,
    "matrix": _matrix,
    "costs": partial(_curve, "costs", "Convergence"),
    "every-trail": _every_trail,
    "trails": partial(_curve, "trails", "Trails and bounds"),
    "indicator": partial(_curve, "indicator", ""),
}


def animation_bytes(
    problem: Any, config: Config | str, seed: int, first: int, last: int, *,
    plots: Sequence[str] = ("solution", "matrix"), view: ViewOptions = _DEFAULT_VIEW, frames: int = 60,
    should_stop: Callable[[], bool] = lambda: False, report: Callable[[float, str], None] = lambda share, text: None,
    indicators: Indicators | None = None,
) -> bytes:  # fmt: skip
    """Make a run of its own, and return a stretch of it as a looping GIF.

    Args:
        problem, config, seed, indicators: As for `Run`.
        first, last: The iterations of the first and the last frame. Iteration 0 is before the first ant.
        plots: Names from `PLOTS`, in the order in which they appear.
        view: What the plots show.
        frames: How many to spread evenly over the stretch. A shorter stretch has one for each iteration.
        should_stop: Asked after each iteration and each frame.
        report: Gets the share of the work that is done, and a few words on it.

    Raises:
        AnimationStopped: If `should_stop` returned True.
    """
    iterations = frame_iterations(first, last, frames)
    check_plots(plots)

    from faco.drawing.figures.gif import gif_bytes
    from faco.drawing.figures.slides import Slide, slide_pixels

    def go_on(share: float, text: str) -> None:
        if should_stop():
            raise AnimationStopped("The animation was stopped before it was complete.")
        report(share, text)

    run = Run(problem, config, seed=seed, indicators=indicators)
    subtitle = f"{run.config.preset} on {run.problem.name or run.problem.key}, seed {run.seed}"
    moments = list(_moments(run, iterations, plots, replace(view, cell=None, partial=None), go_on))
    films = [_with_steady_axes([cards[index] for _, cards in moments], iterations) for index in range(len(plots))]
    slides = [
        Slide(f"Iteration {number_text(iteration)}", best, subtitle, cards)
        for iteration, (best, _), *cards in zip(iterations, moments, *films, strict=True)
    ]
    has_legend = [any(card.legend for card in film) for film in films]
    sampled = np.linspace(len(slides) - 1, 0, _FRAMES_FOR_THE_PALETTE).astype(int).tolist()
    samples = {index: slide_pixels(slides[index], has_legend) for index in set(sampled)}

    def pictures() -> Iterator[np.ndarray]:
        for index, slide in enumerate(slides):
            go_on(0.5 + 0.5 * index / len(slides), f"frame {index + 1} of {len(slides)}")
            yield samples[index] if index in samples else slide_pixels(slide, has_legend)

    # A GIF counts in hundredths of a second.
    each = min(max(round(_MILLISECONDS_IN_ALL // len(slides), -1), _SHORTEST_FRAME), _LONGEST_FRAME)
    return gif_bytes(pictures(), list(samples.values()), [each] * (len(slides) - 1) + [_LAST_FRAME])


def frame_iterations(first: int, last: int, frames: int) -> list[int]:
    """The iteration of each frame. Raises a FacoError if the three numbers make no animation."""
    first, last = whole_number("The first iteration", first, 0), whole_number("The last iteration", last, 0)
    if last <= first:
        raise FacoError(f"An animation must end after it begins, but this one goes from iteration {first} to {last}.")
    gaps = min(whole_number("The number of frames", frames, 2, MOST_FRAMES) - 1, last - first)
    return [first + (index * (last - first) + gaps // 2) // gaps for index in range(gaps + 1)]


def check_plots(plots: Sequence[str]) -> None:
    """Raise a FacoError unless these are one or more different names from `PLOTS`."""
    choice = f"Choose among {listed(list(PLOTS))}."
    if not plots:
        raise FacoError(f"An animation needs a plot. {choice}")
    for name in plots:
        if name not in PLOTS:
            raise FacoError(f"There is no plot {quoted(name)}.{suggestion(name, PLOTS)} {choice}")
        if plots.count(name) > 1:
            raise FacoError(f"The plot {name} is named twice.")


def _moments(
    run: Run, iterations: list[int], plots: Sequence[str], view: ViewOptions, go_on: Callable[[float, str], None]
) -> Iterator[tuple[str, list[FrozenCard]]]:
    """At each of the iterations, the best cost in words and a copy of each plot."""
    drawers = [PLOTS[name](run) for name in plots]
    for iteration in iterations:
        for _ in run.stepper.steps_to(iteration):
            go_on(0.5 * run.iteration / iterations[-1], f"iteration {run.iteration} of {iterations[-1]}")
        snapshot = Snapshot.of(run, view.layer)
        cards = [frozen(draw(snapshot, view)) for draw in drawers]
        yield f"best {number_text(run.best.cost)}" if run.best else "no solution yet", cards


def _with_steady_axes(cards: list[FrozenCard], iterations: list[int]) -> list[FrozenCard]:
    """Gives all frames of a plot the ranges that hold each of them."""
    # At iteration 0 there are no data, and a range is only a placeholder.
    filled = [card for card, iteration in zip(cards, iterations, strict=True) if iteration]
    x, y = _widest([card.x for card in filled]), _widest([card.y for card in filled])
    return [replace(card, x=replace(card.x, **x), y=replace(card.y, **y)) for card in cards]


def _widest(axes: list[FrozenAxis]) -> dict[str, Any]:
    ends = [end for axis in axes for end in (axis.start, axis.end)]
    start, end = sorted((min(ends), max(ends)), reverse=axes[-1].start > axes[-1].end)
    return {"start": start, "end": end}
