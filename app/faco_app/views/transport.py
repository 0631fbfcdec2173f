"""Reset, Play, Step and the speed, with the line that says where the run stands."""

import math
from typing import Any

import panel as pn

from faco.engine.schedules import DEPOSITORS
from faco.engine.snapshot import Snapshot
from faco_app.state.workbench import DEFAULT_SPEED, Workbench
from faco_app.views.style import OUTLINED, number

_SPEEDS = {f"{speed} a second": float(speed) for speed in (1, 2, 5, 10, 30, 100, 300, 1000)} | {"flat out": math.inf}
_DEPOSITOR_TITLES = {"ib": "iteration best", "rb": "restart best", "bs": "best so far"}


class Transport:
    def __init__(self, workbench: Workbench) -> None:
        look: dict[str, Any] = {"width": 72, "margin": (0, 6, 0, 0), "align": "center", "disabled": True}
        look["stylesheets"] = [OUTLINED]
        reset = pn.widgets.Button(label="Reset", **look)
        self._play = pn.widgets.Button(label="Play", color="primary", **look)
        step = pn.widgets.Button(label="Step", **look)
        self._buttons = (reset, self._play, step)
        speed = pn.widgets.DiscreteSlider(
            label="Speed", options=_SPEEDS, value=DEFAULT_SPEED, width=150, margin=(0, 4, 0, 12)
        )
        reset.on_click(lambda _: workbench.reset())
        self._play.on_click(lambda _: self._toggle(workbench))
        step.on_click(lambda _: workbench.step())
        speed.param.watch(lambda event: workbench.set_speed(event.new), "value")
        self.layout = pn.Row(*self._buttons, speed)

    def show(self, has_run: bool, is_playing: bool) -> None:
        self._play.label = "Pause" if is_playing else "Play"
        for button in self._buttons:
            button.disabled = not has_run

    def _toggle(self, workbench: Workbench) -> None:
        workbench.play(self._play.label == "Play")


def status_line(snapshot: Snapshot) -> str:
    parts = [f'iteration <b id="iteration">{number(snapshot.iteration)}</b>']
    if snapshot.best is not None:
        gap = snapshot.problem.gap_percent(snapshot.best.cost)
        against = "" if gap is None else " (best known)" if abs(gap) < 1e-9 else f" (gap {gap:.2f}%)"
        parts.append(f'best <b id="best">{number(snapshot.best.cost)}</b>{against}')
    parts.append(f"last deposit: {_depositors(snapshot)}" if snapshot.iteration else "press Play to release the ants")
    return " · ".join(parts)


def _depositors(snapshot: Snapshot) -> str:
    ants = int(snapshot.trace["deposit_ants"][-1])
    names = [f"{ants} ant{'s' * (ants > 1)}"] if ants else []
    names += [_DEPOSITOR_TITLES[who] for who in DEPOSITORS if snapshot.trace[f"deposit_{who}"][-1]]
    return " + ".join(names) or ("nobody" if snapshot.settings.move_deposit == "none" else "at every move")
