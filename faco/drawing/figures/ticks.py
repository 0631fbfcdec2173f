"""An axis's title, ticks and grid."""

from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from faco.drawing.figures.appearance import rgba
from faco.drawing.figures.canvas import printable
from faco.drawing.figures.freezing import FrozenAxis

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LETTERS_A_LABEL = 40
_TITLE_LETTERS_AN_INCH = 16


def draw_axis(axis: Any, frozen: FrozenAxis, inches: float) -> None:
    """Label a matplotlib axis that is `inches` long and has its final limits."""
    low, high = sorted(axis.get_view_interval())
    ticks = [tick for tick in _ticks(frozen, low, high, inches) if low <= tick <= high]
    ticks = [tick for tick in ticks if frozen.bounds[0] <= tick <= frozen.bounds[1]]
    labels = dict(zip(ticks, _numbers(ticks, frozen.is_logarithmic), strict=True)) | dict(frozen.labels)
    axis.set_minor_locator(NullLocator())
    axis.set_ticks(ticks, [printable(labels[tick], _LETTERS_A_LABEL) if frozen.side else "" for tick in ticks])
    if frozen.grid_colour:
        axis.grid(True, color=rgba(frozen.grid_colour), linewidth=0.6)
    if frozen.side is None:
        axis.set_tick_params(length=0)
        return
    axis.set_ticks_position(frozen.side)
    axis.set_label_position(frozen.side)
    axis.set_label_text(printable(frozen.title, int(_TITLE_LETTERS_AN_INCH * max(inches, 3))))
    if frozen.label_degrees:
        axis.set_tick_params(labelrotation=frozen.label_degrees, labelrotation_mode=f"{axis.axis_name}tick")


def _ticks(frozen: FrozenAxis, low: float, high: float, inches: float) -> list[float]:
    if frozen.ticks is not None:
        return list(frozen.ticks)
    most = max(round(1.7 * inches), 3)
    if frozen.is_logarithmic and high >= 10 * low:
        steps = (1,) if high >= 100 * low else (1, 2, 5)
        return list(map(float, LogLocator(subs=steps, numticks=most + 2).tick_values(low, high)))
    # Where fewer whole numbers than this are in view, matplotlib would add fractions.
    fewest = 1 if frozen.has_whole_ticks else 3
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=frozen.has_whole_ticks, min_n_ticks=fewest)
    return list(map(float, locator.tick_values(low, high)))


def _numbers(ticks: list[float], is_logarithmic: bool) -> list[str]:
    if is_logarithmic and all(np.isclose(np.log10(tick), round(np.log10(tick)), rtol=0) for tick in ticks):
        return ["10" + str(round(np.log10(tick))).translate(_SUPERSCRIPTS) for tick in ticks]
    largest = max(map(abs, ticks), default=0)
    unit, suffix = (1e9, "G") if 1e9 <= largest < 1e13 else (1e6, "M") if 1e6 <= largest < 1e9 else (1, "")
    texts = ["0" if abs(tick) <= 1e-12 * largest else f"{tick / unit:,.10g}{suffix}" for tick in ticks]
    return [text.replace(",", "\u202f" if largest >= 1e4 else "").replace("-", "−") for text in texts]
