"""Where a run stands, as HTML: the status line, the timeline and the diagnosis."""

from collections.abc import Sequence
from html import escape
from typing import Any

from faco.debugger.diagnosis import Finding
from faco.debugger.remedies import remedy_text
from faco.debugger.snapshot import Snapshot
from faco.debugger.stepped_construction import Decision
from faco.debugger.stepper import Phase
from faco.drawing import style
from faco.drawing.style import legend_entry, number_text
from faco.drawing.thinning import spread_out
from faco.engine.main_loop import CONSTRUCT, PHASES
from faco.engine.schedules import DEPOSITORS
from faco.engine.trace_log import CHANGE, NEW_BEST, RESTART
from faco.user_functions import function_name

_DEPOSITOR_TITLES = {"ib": "iteration best", "rb": "restart best", "bs": "best so far"}
#: Colour, and height out of 10.
_EVENT_MARKS = {NEW_BEST: (style.BEST, 5), RESTART: (style.RESTART, 10), CHANGE: (style.REFERENCE, 10)}
_MARKS_ACROSS = 200
_NO_FINDING = "No common fault shows, which does not prove the result good. Click a cell or an edge to see its trail."


def status_line(snapshot: Snapshot, remark: str) -> str:
    ahead = f" of {number_text(snapshot.last_iteration)}" if snapshot.iteration < snapshot.last_iteration else ""
    standing = f'iteration <b id="iteration">{number_text(snapshot.iteration)}</b>{ahead}'
    if snapshot.best is not None:
        standing += f' · best <b id="best">{number_text(snapshot.best.cost)}</b>{gap_text(snapshot)}'
    return f'{standing} <span class="activity">{_activity(snapshot, remark)}</span>'


def _activity(snapshot: Snapshot, remark: str) -> str:
    if snapshot.step is not None:
        return _phases(snapshot.step)
    if remark:
        return f"<em>{escape(remark)}</em>"
    if snapshot.row:
        return f"last deposit: {_depositors(snapshot)}"
    return "" if snapshot.iteration else "press Play or Step to release the ants"


def gap_text(snapshot: Snapshot) -> str:
    gap = None if snapshot.best is None else snapshot.problem.gap_percent(snapshot.best.cost)
    return "" if gap is None else " (best known)" if abs(gap) < 1e-9 else f" (gap {gap:.2f}%)"


def _phases(step: Phase | Decision) -> str:
    present = step.name if isinstance(step, Phase) else CONSTRUCT
    names = " › ".join(f'<b id="phase">{name}</b>' if name == present else name for name in PHASES)
    return f"in {number_text(step.iteration)}: {names}"


def _depositors(snapshot: Snapshot) -> str:
    if callable(update := snapshot.settings.update):
        return f"your update {escape(function_name(update))}"
    ants = int(snapshot.row["deposit_ants"])
    names = [f"{ants} ant{'s' * (ants > 1)}"] if ants else []
    names += [_DEPOSITOR_TITLES[who] for who in DEPOSITORS if snapshot.row[f"deposit_{who}"]]
    return " + ".join(names) or ("nobody" if snapshot.settings.move_deposit == "none" else "at every move")


def timeline(snapshot: Snapshot) -> dict[str, Any]:
    end, paths = max(snapshot.last_iteration, 1), []
    for kind, (colour, height) in _EVENT_MARKS.items():
        places = spread_out(snapshot.events[kind], end / _MARKS_ACROSS) * 1000 // end
        paths.append(f'<path stroke="{colour}" d="{"".join(f"M{x} 0v{height}" for x in places.tolist())}"/>')
    return {
        "timeline.max": snapshot.last_iteration,
        "timeline.value": snapshot.iteration,
        "timeline-marks": "".join(paths),
        "timeline-legend": "".join(legend_entry(kind, colour, "mark") for kind, (colour, _) in _EVENT_MARKS.items()),
    }


def _shortened(finding: Finding) -> str:
    options = list(finding.remedy.items())
    return finding.advice if len(options) < 4 else f"{remedy_text(dict(options[:2]))} and {len(options) - 2} more"


def diagnosis_html(findings: Sequence[Finding], has_started: bool) -> str:
    lines = [
        f'<p class="finding"><span><b>{finding.kind.capitalize()}.</b> {escape(finding.evidence)}</span>'
        f'<button data-command="remedy" value="{finding.kind}" title="{escape(finding.advice)}">'
        f"Try {escape(_shortened(finding))}{' in a new run' * finding.needs_new_run}</button></p>"
        for finding in findings
    ]
    hint = f'<p class="hint">{_NO_FINDING}</p>'
    return "".join(lines) or hint * has_started
