"""One decision of one ant, as HTML: three bars for each free choice."""

from html import escape
from typing import Any

import numpy as np

from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.drawing import style
from faco.drawing.labels import component_name, item_name
from faco.drawing.style import legend_entry

_MOST_CHOICES = 300
_BARS = {"trail τ": style.TRAIL, "heuristic η": style.INDICATOR, "probability": style.PICKED}
_RULES = {
    "roulette": "The ant drew lots, with chances in proportion to τ^α·η^β.",
    "greedy": "The ant took the largest τ^α·η^β without drawing lots.",
    "no free candidate": "No candidate was free, so the ant took the best of the rest.",
}


def decision_card(snapshot: Snapshot) -> dict[str, Any]:
    decision = snapshot.step
    if not isinstance(decision, Decision):
        return {"decision-card.hidden": True, "choices": ""}
    count, taken = len(decision.columns), int(np.argmax(decision.columns == decision.taken))
    columns = (decision.trail, decision.heuristic, decision.probability)
    largest = [float(np.nanmax(values, initial=0)) or 1.0 for values in columns]

    def choice(index: int) -> str:
        bars = "".join(
            _bar(float(values[index]), top, colour, is_share=values is decision.probability)
            for values, top, colour in zip(columns, largest, _BARS.values(), strict=True)
        )
        name = escape(item_name(snapshot.problem, int(decision.columns[index])))
        return f'<div role="listitem" class="choice{" taken" * (index == taken)}"><span>{name}</span>{bars}</div>'

    shown = sorted({*range(min(count, _MOST_CHOICES)), taken})
    move = escape(component_name(snapshot, decision.row, decision.taken))
    listed = f"All {count} free choices" if len(shown) == count else f"{len(shown)} of {count} free choices"
    return {
        "decision-card.hidden": False,
        "decision-title": f"Ant {decision.ant + 1}, decision {decision.number}: {move} "
        f"<span>with a chance of {_percent(decision.probability[taken])}</span>",
        "decision-legend": "".join(legend_entry(title, colour, "area") for title, colour in _BARS.items()),
        "choices": "".join(map(choice, shown)),
        "decision-caption": f"{_RULES[decision.rule]} {listed}, the likeliest first."
        if count > 1
        else "No other was free.",
        "ant.value": decision.ant + 1,
    }


def _bar(value: float, largest: float, colour: str, is_share: bool) -> str:
    if np.isnan(value):
        return "<span>–</span>"
    text = _percent(value) if is_share else f"{value:.3g}"
    return f'<span style="--share:{value / largest:.1%};--colour:{colour}66">{text}</span>'


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
