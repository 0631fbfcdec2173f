"""One decision of one ant, as HTML: three bars for each free choice."""

from html import escape
from typing import Any

import numpy as np

from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.drawing import style
from faco.drawing.labels import component_name, item_name
from faco.drawing.style import legend_entry, percent_text
from faco.user_functions import function_name

_MOST_CHOICES = 300
_BARS = {"trail τ": style.TRAIL, "heuristic η": style.INDICATOR, "probability": style.PICKED}
_WEIGHT = "τ^α·η^β"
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
        reason = f'<div role="listitem" class="reason">{_why_none(snapshot, decision)}</div>' * (index == possible)
        return (
            f'{reason}<div role="listitem" class="choice{" taken" * (index == taken)}"><span>{name}</span>{bars}</div>'
        )

    possible = int(np.count_nonzero(decision.probability))
    shown = sorted({*range(min(count, _MOST_CHOICES)), taken})
    move = escape(component_name(snapshot, decision.row, decision.taken))
    listed = (
        f"All {count} free choices had a chance."
        if possible == count
        else f"Of {count} free choices, {possible} had a chance."
    )
    listed += f" The first {len(shown)} are listed." * (len(shown) < count)
    rule, weights = _RULES[decision.rule], snapshot.settings.weights
    weight = f"weight from {escape(function_name(weights))}" if callable(weights) else _WEIGHT
    return {
        "decision-card.hidden": False,
        "decision-title": f"Ant {decision.ant + 1}, decision {decision.number}: {move} "
        f"<span>with a chance of {escape(percent_text(decision.probability[taken]))}</span>",
        "decision-legend": "".join(legend_entry(title, colour, "area") for title, colour in _BARS.items()),
        "choices": "".join(map(choice, shown)),
        "decision-caption": f"{rule.replace(_WEIGHT, weight)} {listed}" if count > 1 else "No other was free.",
        "ant.value": decision.ant + 1,
    }


def _why_none(snapshot: Snapshot, decision: Decision) -> str:
    """Why the choices at the end of the list have no chance."""
    settings, candidates = snapshot.settings, snapshot.trails.candidates[decision.row]
    weight = "weight" if callable(settings.weights) else _WEIGHT
    if decision.rule == "no free candidate" or settings.decision_rule.endswith("best") or settings.q0 == 1:
        return f"No chance, since only the largest {weight} is taken here:"
    are_outside = ~np.isin(decision.columns[decision.probability == 0], candidates) & (len(candidates) > 0)
    outside = f"they are not among the {len(candidates)} candidates that the heuristic likes best"
    causes = [outside] * bool(are_outside.any()) + [f"their {weight} is 0 or too small to count"] * (
        not are_outside.all()
    )
    return f"No chance, since {' or '.join(causes)}:"


def _bar(value: float, largest: float, colour: str, is_share: bool) -> str:
    if np.isnan(value):
        return "<span>–</span>"
    text = escape(percent_text(value)) if is_share else f"{value:.3g}"
    return f'<span style="--share:{value / largest:.1%};--colour:{colour}66">{text}</span>'
