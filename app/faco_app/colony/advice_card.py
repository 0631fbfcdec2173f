"""The advice panel's contents, as HTML."""

from html import escape
from typing import TYPE_CHECKING, Any

from faco.configuration.text_codec import config_text
from faco_app.colony.advice_job import ADVICE, CONTROL, AdviceJob
from faco_app.core.failures import error_html

if TYPE_CHECKING:
    from faco.advice.control import ControlResult
    from faco.advice.search import Suggestion

_TITLES = {ADVICE: "Advice", CONTROL: "Do the trails matter?"}
_WHILE_RUNNING = {
    ADVICE: "faco is trying about 20 changes. It will report those that also do better on fresh seeds.",
    CONTROL: "faco is running this colony with its trails, and a control that ignores them.",
}


def advice_card(job: AdviceJob) -> dict[str, Any]:
    subject = f"{config_text(job.start.config)} on {job.start.instance.title.partition(' · ')[0]}" if job.start else ""
    return {
        "advice-title": _TITLES[job.question],
        "advice-subject": escape(subject),
        "advice-iterations.value": str(job.budget.iterations),
        "advice-running.hidden": not job.is_running,
        "advice-progress.value": round(job.share, 2),
        "advice-body": _body(job),
    }


def _body(job: AdviceJob) -> str:
    if job.is_running:
        return f"<p>{_WHILE_RUNNING[job.question]}</p>"
    if job.control:
        return _control_html(job.control)
    if job.suggestions is not None:
        return _suggestions_html(job.suggestions)
    return error_html(job.error) or "<p>The trials were cancelled.</p>"


def _suggestions_html(suggestions: list["Suggestion"]) -> str:
    """A local search nearly always wins, but it teaches least about the trails, so it stands last."""
    from faco.advice.search import NO_ADVICE

    numbered = sorted(enumerate(suggestions), key=lambda pair: "local_search" in pair[1].remedy)
    entries = [
        f'<article><div><b>{_unbroken(one.advice)}</b><p class="measured">{escape(one.evidence)}</p>'
        f'<p>{escape(one.reason)}</p></div><div class="acts">'
        f'<button class="primary" data-command="apply-advice" value="{index}" title="Start a new run with it">Apply'
        f"</button>{_compare_button(str(index))}</div></article>"
        for index, one in numbered
    ]
    return "".join(entries) or f"<p>{NO_ADVICE}</p>"


def _control_html(result: "ControlResult") -> str:
    return (
        f'<article><div><b>{escape(result.answer)} {escape(result.share)}</b><p class="measured">'
        f'{escape(result.evidence)}</p></div><div class="acts">{_compare_button(CONTROL)}</div></article>'
        f"{_dots(result)}"
    )


def _dots(result: "ControlResult") -> str:
    """Each run's result, on one axis."""
    rows = {"with trails": result.with_trails.costs, "without": result.without_trails.costs}
    low, high = min(costs.min() for costs in rows.values()), max(costs.max() for costs in rows.values())
    parts = []
    for y, colour, (label, costs) in zip((14, 38), ("#0072B2", "#D55E00"), rows.items(), strict=True):
        parts.append(f'<text y="{y + 4}">{label}</text><path d="M80 {y}H510"/>')
        places = 86 + 418 * (costs - low) / ((high - low) or 1)
        parts += [f'<circle cx="{x:.1f}" cy="{y}" r="5" fill="{colour}"/>' for x in places]
    ends = f'<text x="80" y="62">{low:,.6g}</text><text x="510" y="62" text-anchor="end">{high:,.6g}</text>'
    about = "best objective value of each run"
    ends += f'<text x="295" y="62" text-anchor="middle">{about}</text>'
    return f'<svg viewBox="0 0 512 66" role="img" aria-label="The {about}">{"".join(parts)}{ends}</svg>'


def _compare_button(value: str) -> str:
    return (
        f'<button class="not-in-notebook" data-command="compare-advice" value="{value}" data-goes="#compare" '
        'title="Play both side by side">Compare</button>'
    )


def _unbroken(advice: str) -> str:
    return ", ".join(f"<span>{escape(part)}</span>" for part in advice.split(", "))
