"""The last update of a clicked trail, as HTML."""

from html import escape
from typing import Any

from faco.debugger.snapshot import Snapshot
from faco.debugger.trail_update import Equation, number
from faco.drawing.labels import component_name
from faco.drawing.style import number_text
from faco_app.colony.colony_thread import PickedTrail


def equation_card(snapshot: Snapshot, trail: PickedTrail | None) -> dict[str, Any]:
    if trail is None:
        return {"history-card.hidden": True}
    if update := trail.update:
        equations = update.equations()
        working = f"<p>In iteration {number_text(update.iteration)}, from τ = {number(update.before)}:</p>"
        working += "".join(map(_line, equations))
        if update.deposits:
            has_weights = any("w/C" in equation.formula for equation in equations)
            working += f"<p>C is a solution's cost{', and w its weight' * has_weights}.</p>"
    else:
        working = "<p>Replaying the run.</p>" if snapshot.iteration else "<p>No iteration has changed it yet.</p>"
    title = escape(component_name(snapshot, *trail.cell))
    trails, (row, column) = snapshot.trails, trail.cell
    present = trails.tau[row, trails.candidates[row].tolist().index(column) if trails.sparse else column]
    html = {"history-title": f"Trail {title}", "trail-update": working, "present-trail.placeholder": number(present)}
    return {"history-card.hidden": False, **html}


def _line(equation: Equation) -> str:
    result = number(equation.result)
    working = f'<span class="working">{equation.working}</span> = ' * (equation.working != result)
    return f'<div><i>{equation.title}: {escape(equation.formula)}</i>{working}<b class="result">{result}</b></div>'
