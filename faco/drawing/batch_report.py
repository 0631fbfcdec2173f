"""A batch's results as cards, for its report and for the Experiments page."""

from collections import Counter
from html import escape

import pandas as pd

from faco.configuration.text_codec import config_as_flags
from faco.drawing.ablation_plot import ablation_cards
from faco.drawing.many_runs import as_figure, config_colour, gap_boxes, quantile_bands, run_time_curves
from faco.drawing.report import Card, report_html
from faco.drawing.style import CONFIG_COLOURS, legend_entry
from faco.drawing.sweep_map import map_cards
from faco.experiments.ablation import ablation_of
from faco.experiments.jobs import is_thinned
from faco.experiments.results import Results
from faco.experiments.run_times import target_text, usual_gap

_MOST_BOXES = 16
_MOST_INSTANCES = 12
_MOST_ROWS = 2000
_GAPS = "Against the best known value or, where there is none, the batch's own best."


def boxes_card(results: Results, instance: str | None = None) -> Card:
    gaps = results.gaps if instance is None else results.gaps[results.gaps["instance"] == instance]
    plot = as_figure(gap_boxes(_of_the_best(results, gaps, _MOST_BOXES), "gap"), "boxes")
    if instance is not None:
        return Card(instance, "third", plot)
    return Card("Final gaps", "half", plot, caption=_GAPS + _cut_note(results, _MOST_BOXES))


def bands_card(results: Results) -> Card:
    frame = _of_the_best(results, results.bands(results.axis), len(CONFIG_COLOURS))
    caption = "Lines are medians; bands hold half and 80% of the runs." + _cut_note(results, len(CONFIG_COLOURS))
    plot = as_figure(quantile_bands(frame, results.axis, "gap (%)"), "bands")
    return Card("Convergence", "half", plot, legend=_legend(frame), caption=caption)


def run_times_card(results: Results, gap: float | None = None, width: str = "half") -> Card:
    whole = results.run_times(gap=gap)
    frame, target = _of_the_best(results, whole, len(CONFIG_COLOURS)), target_text(whole)
    caption = f"The share of runs that have reached {target} so far." + _cut_note(results, len(CONFIG_COLOURS))
    if any(is_thinned(record) for _, _, record in results.runs):
        caption += " Some runs kept only a part of their improvements, so a curve may rise a little late."
    plot = as_figure(run_time_curves(frame), "run-times")
    return Card(f"Time to reach {target}", width, plot, legend=_legend(frame), caption=caption)


def batch_report(results: Results) -> str:
    plan, summary = results.plan, results.summary_table()
    note = "Ranks are within each instance and seed. Beaten means significantly worse than the first, at 5%."
    notes = [f"{instance.name}: {text}" for instance in plan.instances for text in instance.notes]
    cards = [Card("How the instances were read", "whole", points=notes[:_MOST_ROWS])] if notes else []
    verdict = results.verdict
    if plan.ablation and len(results.gaps):
        cards, verdict = cards + ablation_cards(ablation := ablation_of(results)), ablation.verdict
    cards += [Card("Ranks", "whole", table=results.standings(), caption=note)]
    if len(results.gaps):
        cards += [*map_cards(results), boxes_card(results), bands_card(results), *_run_times_cards(results)]
        if 1 < len(instances := results.gaps["instance"].unique()) <= _MOST_INSTANCES:
            cards += [boxes_card(results, instance) for instance in instances]
        cards.append(Card("By instance", "whole", table=summary[:_MOST_ROWS]))
    if results.failures:
        reasons = [f"{count} × {reason}" for reason, count in Counter(results.failures).items()]
        cards.append(Card("Failed runs", "whole", points=reasons))
    flags = [[name, " ".join(config_as_flags(config))] for name, config in plan.configs.items()]
    cards.append(Card("Configurations", "whole", table=[["Name", "Flags"], *flags[:_MOST_ROWS]]))
    return report_html(plan.title, f"{len(results.runs)} of {len(plan)} runs. {verdict}", cards)


def _run_times_cards(results: Results) -> list[Card]:
    """For the batch's own target, or else for an easy, a middling and a hard one."""
    if results.plan.budget.target is not None:
        return [run_times_card(results, width="whole")]
    gaps = dict.fromkeys(usual_gap(results.courses, share) for share in (0.8, 0.5, 0.2))
    return [run_times_card(results, gap, ("whole", "half", "third")[len(gaps) - 1]) for gap in gaps]


def _of_the_best(results: Results, frame: pd.DataFrame, count: int) -> pd.DataFrame:
    """A configuration that equals another would only hide its curve, and one without a result has none."""
    drawable = set(results.gaps["config"]) - results.equal_to.keys()
    names = [name for name, *_ in results.standings()[1:] if name in drawable]
    return pd.concat([frame[frame["config"] == name] for name in names[:count]] or [frame])


def _legend(frame: pd.DataFrame) -> str:
    names = frame["config"].unique()
    return "".join(legend_entry(escape(name), config_colour(index)) for index, name in enumerate(names))


def _cut_note(results: Results, count: int) -> str:
    return f" The best {count} configurations are drawn." * (len(results.distinct) > count)
