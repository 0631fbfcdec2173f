"""A batch's results as cards, for its report and for the Experiments page."""

from collections import Counter
from html import escape

import pandas as pd

from faco.configuration.text_codec import config_as_flags
from faco.drawing.many_runs import as_figure, config_colour, gap_boxes, quantile_bands
from faco.drawing.report import Card, report_html
from faco.drawing.style import CONFIG_COLOURS, legend_entry
from faco.engine.solving import PROGRESS_AXES
from faco.experiments.results import Results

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
    by = next((axis for axis in PROGRESS_AXES if axis in results.plan.budget.given), "solutions")
    frame = _of_the_best(results, results.bands(by), len(CONFIG_COLOURS))
    configs = frame["config"].unique()
    legend = "".join(legend_entry(escape(name), config_colour(index)) for index, name in enumerate(configs))
    caption = "Lines are medians; bands hold half and 80% of the runs." + _cut_note(results, len(CONFIG_COLOURS))
    plot = as_figure(quantile_bands(frame, by, "gap (%)"), "bands")
    return Card("Convergence", "half", plot, legend=legend, caption=caption)


def batch_report(results: Results) -> str:
    plan, summary = results.plan, results.summary_table()
    note = "Ranks are within each instance and seed. Beaten means significantly worse than the first, at 5%."
    notes = [f"{instance.name}: {text}" for instance in plan.instances for text in instance.notes]
    cards = [Card("How the instances were read", "whole", points=notes[:_MOST_ROWS])] if notes else []
    cards += [Card("Ranks", "whole", table=results.standings(), caption=note)]
    if len(results.gaps):
        cards += [boxes_card(results), bands_card(results)]
        if 1 < len(instances := results.gaps["instance"].unique()) <= _MOST_INSTANCES:
            cards += [boxes_card(results, instance) for instance in instances]
        cards.append(Card("By instance", "whole", table=summary[:_MOST_ROWS]))
    if results.failures:
        reasons = [f"{count} × {reason}" for reason, count in Counter(results.failures).items()]
        cards.append(Card("Failed runs", "whole", points=reasons))
    flags = [[name, " ".join(config_as_flags(config))] for name, config in plan.configs.items()]
    cards.append(Card("Configurations", "whole", table=[["Name", "Flags"], *flags[:_MOST_ROWS]]))
    return report_html(plan.title, f"{len(results.runs)} of {len(plan)} runs. {results.verdict}", cards)


def _of_the_best(results: Results, frame: pd.DataFrame, count: int) -> pd.DataFrame:
    return pd.concat([frame[frame["config"] == name] for name, *_ in results.standings()[1 : count + 1]])


def _cut_note(results: Results, count: int) -> str:
    return f" The best {count} configurations are drawn." * (len(results.plan.configs) > count)
