"""An ablation as cards, for a batch's report and for the Compare and Experiments pages."""

from html import escape

import numpy as np
from bokeh.models import FactorRange, Range1d

from faco.drawing import style
from faco.drawing.report import Card
from faco.experiments.ablation import Ablation, effects_table
from faco.experiments.contrasts import SIGNIFICANCE

_ALONE, _LEFT_OUT = style.COLONY, style.ITERATION_BEST
_LONGEST_LABEL = 34


def effects_card(ablation: Ablation) -> Card:
    """Two bars for each difference, against a line at the whole gain."""
    effects, (first, second) = ablation.effects[::-1], map(escape, ablation.names)
    labels = [e.options if len(e.options) <= _LONGEST_LABEL else f"{e.options.split()[0]} + others" for e in effects]
    plot = style.new_figure("ablation", "gain (points of the mean gap)", "option", y_range=FactorRange(factors=labels))
    middles = np.arange(len(effects)) + 0.5
    for bars, side, colour in (
        ([e.alone for e in effects], 1, _ALONE),
        ([e.left_out for e in effects], -1, _LEFT_OUT),
    ):
        edges = {"top": middles + 0.19 * side + 0.18, "bottom": middles + 0.19 * side - 0.18}
        plot.quad(left=np.fmin(bars, 0), right=np.fmax(bars, 0), color=colour, **edges)
    for gain, dash in ((0.0, "solid"), (np.nan_to_num(ablation.gain), "dashed")):
        plot.line([gain, gain], [0, len(effects)], color=style.REFERENCE, line_dash=dash)
    plot.ygrid.visible = False
    legend = (
        style.legend_entry(f"alone, added to {first}", _ALONE, "dot")
        + style.legend_entry(f"lost if left out of {second}", _LEFT_OUT, "dot")
        + style.legend_entry("all changes together", style.REFERENCE, "dashed")
    )
    caption = "An option whose two bars reach the dashed line explains the whole difference."
    # One option alone can wreck a colony, and its bar would leave no room for the others.
    gains = np.nan_to_num([0, ablation.gain, *(gain for e in effects for gain in (e.alone, e.left_out))])
    if ablation.p_value < SIGNIFICANCE and np.abs(gains).max() > (reach := 2 * abs(ablation.gain)):
        low, high = np.clip([gains.min(), gains.max()], -reach, reach) + np.array([-0.05, 0.05]) * reach
        plot.x_range, caption = Range1d(low, high), f"{caption} The longest bars are cut off."
    return Card("What each option earns", "half", plot, legend=legend, caption=caption)


def ablation_cards(ablation: Ablation) -> list[Card]:
    caption = escape(" ".join([ablation.verdict, *ablation.remarks]))
    return [Card("Ablation", "half", table=effects_table(ablation), caption=caption), effects_card(ablation)]
