"""An experiment's results, as the Experiments page shows them."""

from collections.abc import Sequence
from html import escape
from typing import Any

from faco.drawing.batch_report import bands_card, boxes_card
from faco.drawing.style import number_text
from faco.experiments.batch import REPORT, TABLE
from faco.experiments.results import Results
from faco_app.experiments.race_view import race_grid, sampled_values
from faco_app.experiments.runner import ExperimentFolder

ROWS_A_PAGE = 100


def race_html(contents: ExperimentFolder | None, chosen_round: int | None) -> dict[str, Any]:
    rounds = contents.race["rounds"] if contents and contents.race else []
    html: dict[str, Any] = {"race-cards.hidden": not rounds, "get-tuned.hidden": not (contents and contents.has_winner)}
    if not (contents and contents.race and rounds):
        return html
    shown = len(rounds) - 1 if chosen_round is None else min(chosen_round, len(rounds) - 1)
    choices = {"": "Latest round"} | {str(index): f"Round {index + 1}" for index in range(len(rounds))}
    return html | {
        "race-round": options_html(choices, ["" if chosen_round is None else str(shown)]),
        "race-title": f"Round {shown + 1} <span>of {len(rounds)} so far</span>",
        "race-grid": race_grid(rounds[shown], shown, contents.about["instances"][0]["maximise"]),
        "race-values": sampled_values(contents.race),
    }


def results_html(contents: ExperimentFolder | None, page: int) -> tuple[dict[str, Any], Sequence[Any]]:
    """Also gives the two plots."""
    results = contents.results if contents else None
    html: dict[str, Any] = {
        "result-cards.hidden": not (results and results.runs),
        "no-results.hidden": contents is not None,
        **{
            f"get-{kind}.hidden": not (contents and (contents.results_folder / name).exists())
            for kind, name in (("table", TABLE), ("report", REPORT))
        },
    }
    if not (contents and results and results.runs):
        return html, (None, None)
    is_whole = len(results.runs) == len(results.plan)
    verdict = results.verdict if is_whole else f"{len(results.runs)} of {len(results.plan)} runs have ended."
    pages = range(0, len(results.runs), ROWS_A_PAGE)
    first = pages[min(page, len(pages) - 1)]
    html |= {
        "standings-title": "The winner against the start" if contents.race else "Ranks",
        "standings": f"<b>{escape(verdict)}</b>{_table([map(escape, row) for row in results.standings()])}",
        "rows-page": options_html({str(i): f"Runs from {at + 1}" for i, at in enumerate(pages)}, [str(page)]),
        "rows": _rows(results, first),
    }
    if not len(results.gaps):
        return html, (None, None)
    boxes, bands = boxes_card(results), bands_card(results)
    html |= {"gaps-caption": boxes.caption, "convergence-legend": bands.legend, "convergence-caption": bands.caption}
    return html, (boxes.plot, bands.plot)


def options_html(titles: dict[str, str], selected: Sequence[str] = ()) -> str:
    return "".join(
        f'<option value="{escape(value)}"{" selected" * (value in selected)}>{escape(title)}</option>'
        for value, title in titles.items()
    )


def _rows(results: Results, first: int) -> str:
    rows: list[Any] = [["Configuration", "Instance", "Seed", "Cost", ""]]
    for index, (name, job, record) in enumerate(results.runs[first : first + ROWS_A_PAGE], first):
        outcome = number_text(record["cost"]) if "cost" in record else escape(f"Failed: {record['error']}")
        button = f'<button class="small" data-command="replay" value="{index}" data-goes="#colony">Replay</button>'
        rows.append([escape(name), escape(job.instance.name), job.seed, outcome, button])
    return _table(rows)


def _table(rows: Sequence[Any]) -> str:
    """The cells are HTML."""
    lines = ("".join(f"<{'td' if i else 'th'}>{cell}" for cell in row) for i, row in enumerate(rows))
    return f"<table>{''.join(f'<tr>{line}' for line in lines)}</table>"
