"""An experiment's results, as the Experiments page shows them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from faco.drawing.ablation_plot import effects_card
from faco.drawing.batch_report import bands_card, boxes_card, run_times_card
from faco.drawing.report import Card
from faco.drawing.style import number_text
from faco.drawing.sweep_map import map_cards
from faco.experiments.ablation import ablation_of, effects_table
from faco.experiments.batch import REPORT, TABLE
from faco.experiments.results import Results
from faco.experiments.run_times import usual_gap
from faco_app.experiments.folder import ExperimentFolder
from faco_app.experiments.form_view import options_html
from faco_app.experiments.race_view import race_grid, sampled_values
from faco_app.widgets.tables import table_html, text_table_html

ROWS_A_PAGE = 100


@dataclass(frozen=True)
class Viewing:
    """The viewer's choices. None leaves the round and the gap to the results."""

    round: int | None = None
    rows: int = 0
    gap: float | None = None


class ResultsView:
    """Draws a part again only if what it shows has changed."""

    def __init__(self) -> None:
        self._sources: dict[str, tuple[object, ...]] = {}

    def draw(
        self, contents: ExperimentFolder | None, viewing: Viewing, is_running: bool
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """HTML by id, and plots by the names of their cards."""
        results = contents.batch.results if contents else None
        results = results if results and results.runs else None
        mixes = results if results and results.plan.ablation else contents and contents.ablation.results
        mixes = mixes if mixes and len(mixes.gaps) else None
        html, plots = _buttons(contents, results, mixes, is_running), dict[str, Any]()

        def is_new(part: str, *source: object) -> bool:
            old, self._sources[part] = self._sources.get(part), source
            return old != source

        def draw_card(name: str, source: Results | None, card_of: Callable[[Results], Card], *more: object) -> None:
            if is_new(name, source, *more):
                card = card_of(source) if source and len(source.gaps) else Card("", "half")
                html.update({f"{name}-legend": card.legend, f"{name}-caption": card.caption})
                plots[name] = card.plot

        if is_new("race", contents and contents.race, viewing.round):
            html |= _race(contents, viewing.round)
        if results and is_new("standings", results, is_running):
            html |= _standings(results, is_running and not mixes, bool(contents and contents.is_race))
        if results and is_new("rows", results, viewing.rows):
            html |= _rows(results, viewing.rows)
        if mixes and is_new("ablation", mixes):
            html["ablation"] = _ablation(mixes)
        if results and len(results.gaps):
            is_own = viewing.gap is None and results.plan.budget.target is not None
            gap = usual_gap(results.courses) if viewing.gap is None else viewing.gap
            html["run-times-gap.value"] = "" if is_own else f"{gap:g}"
        if is_new("sweep-map", results):
            card = next(iter(map_cards(results) if results and len(results.gaps) else ()), Card("", "half"))
            html |= {"sweep-map-card.hidden": not card.plot, "sweep-map-title": escape(card.title)}
            html["sweep-map-caption"], plots["sweep-map"] = card.caption, card.plot
        draw_card("gaps", results, boxes_card)
        draw_card("convergence", results, bands_card)
        draw_card("run-times", results, lambda source: run_times_card(source, viewing.gap), viewing.gap)
        draw_card("effects", mixes, lambda source: effects_card(ablation_of(source)))
        return html, plots


def _buttons(
    contents: ExperimentFolder | None, results: Results | None, mixes: Results | None, is_running: bool
) -> dict[str, Any]:
    files = {"table": TABLE, "report": REPORT}
    can_ablate = bool(results and _is_whole(results) and len(results.distinct) == 2 and not results.plan.ablation)
    return {
        "no-results.hidden": contents is not None,
        "result-cards.hidden": not results,
        "ablation-cards.hidden": not mixes,
        **{f"get-{kind}.hidden": not (contents and (contents.batch.folder / files[kind]).exists()) for kind in files},
        "get-tuned.hidden": not (contents and contents.has_winner),
        "get-ioh.hidden": not results or is_running,
        "experiments-ablate.hidden": not can_ablate or is_running or bool(mixes and _is_whole(mixes)),
    }


def _race(contents: ExperimentFolder | None, chosen_round: int | None) -> dict[str, Any]:
    if not (contents and contents.race and (rounds := contents.race["rounds"])):
        return {"race-cards.hidden": True}
    shown = len(rounds) - 1 if chosen_round is None else min(chosen_round, len(rounds) - 1)
    choices = {"": "Latest round"} | {str(index): f"Round {index + 1}" for index in range(len(rounds))}
    return {
        "race-cards.hidden": False,
        "race-round": options_html(choices, ["" if chosen_round is None else str(shown)]),
        "race-title": f"Round {shown + 1} <span>of {len(rounds)} so far</span>",
        "race-grid": race_grid(rounds[shown], shown, contents.about["instances"][0]["maximise"]),
        "race-values": sampled_values(contents.race),
    }


def _standings(results: Results, is_running: bool, is_race: bool) -> dict[str, Any]:
    """The verdict waits for the end, since stopping at a welcome one would bias it."""
    ended = f"{len(results.runs):,} of {len(results.plan):,} runs have ended. Start it again to resume."
    verdict = results.verdict if _is_whole(results) else "The ranks so far" if is_running else ended
    failed = [f"<p>{len(results.failures):,} runs failed: {escape(text)}</p>" for text in results.failures[:1]]
    return {
        "standings-title": "The winner against the start" if is_race else "Ranks",
        "standings": f"<b>{escape(verdict)}</b>{''.join(failed)}{text_table_html(results.standings())}",
    }


def _ablation(mixes: Results) -> str:
    ablation = ablation_of(mixes)
    verdict = ablation.verdict if _is_whole(mixes) else f"So far, after {len(mixes.runs) / len(mixes.plan):.0%} of it"
    remarks = "".join(f"<p>{escape(remark)}</p>" for remark in ablation.remarks)
    return f"<b>{escape(verdict)}</b>{text_table_html(effects_table(ablation))}{remarks}"


def _rows(results: Results, page: int) -> dict[str, Any]:
    pages = range(0, len(results.runs), ROWS_A_PAGE)
    first, indicators = pages[min(page, len(pages) - 1)], list(results.plan.indicators)
    rows: list[Sequence[object]] = [["Configuration", "Instance", "Seed", "Cost", *map(escape, indicators), ""]]
    for index, (name, job, record) in enumerate(results.runs[first : first + ROWS_A_PAGE], first):
        outcome = number_text(record["cost"]) if "cost" in record else escape(f"Failed: {record['error']}")
        measured = [
            "" if (value := record.get("measured", {}).get(k)) is None else number_text(value) for k in indicators
        ]
        button = f'<button class="small" data-command="replay" value="{index}" data-goes="#colony">Replay</button>'
        rows.append([escape(name), escape(job.instance.name), job.seed, outcome, *measured, button])
    titles = {str(index): f"Runs from {at + 1}" for index, at in enumerate(pages)}
    return {
        "rows-page": options_html(titles, [str(page)]),
        "rows-page.hidden": len(pages) < 2,
        "rows": table_html(rows),
    }


def _is_whole(results: Results) -> bool:
    return len(results.runs) == len(results.plan)
