"""A race as HTML: who is alive on which instance, and how the sampled values narrow."""

import math
from html import escape
from typing import Any

import numpy as np

from faco.configuration.compatibility import spelled
from faco.configuration.declaration import dashed
from faco.drawing import style
from faco.experiments.rank_tests import ranks_in_rows
from faco.tuning.parameters import Span

_MOST_CANDIDATES = 200
_WIDTH, _ROW = 200, 11


def race_grid(entry: dict[str, Any], number: int, maximise: bool) -> str:
    """A row for each candidate, the survivors first, and a button for each run: the darker, the better it ranked."""
    candidates, blocks = entry["candidates"], entry["blocks"]
    costs = np.full((len(blocks), len(candidates)), math.inf)
    for column, candidate in enumerate(candidates):
        ran = [math.inf if cost is None else -cost if maximise else cost for cost in candidate["costs"]]
        costs[: len(ran), column] = ran
    ranks = np.array([ranks_in_rows(row[None])[0] for row in costs]).reshape(costs.shape)
    entrants = np.maximum(np.isfinite(costs).sum(axis=1), 2)

    def line(index: int) -> str:
        candidate = candidates[index]
        cells = "".join(
            f'<button data-command="replay-cell" value="{number} {index} {block}" '
            f'style="opacity:{max(1 - 0.85 * (ranks[block, index] - 1) / (entrants[block] - 1), 0.1):.2f}" '
            f'title="{escape(blocks[block][0])}: {"failed" if cost is None else style.number_text(cost)}"></button>'
            for block, cost in enumerate(candidate["costs"])
        )
        fate = "dropped" if candidate["dropped"] else "elite" if candidate["number"] in entry["elites"] else "alive"
        values = escape(", ".join(f"{dashed(name)} {spelled(value)}" for name, value in candidate["values"].items()))
        about = f'<span title="{values}">{fate}: {values}</span>'
        return f'<div class="racer {fate}"><b>{candidate["number"]}</b>{cells}{about}</div>'

    order = sorted(range(len(candidates)), key=lambda i: (-len(candidates[i]["costs"]), ranks[:, i].sum()))
    return "".join(map(line, order[:_MOST_CANDIDATES]))


def sampled_values(race: dict[str, Any]) -> str:
    """For each option a strip of dots for each round, the first at the top."""
    figures = []
    for option, domain in race["domains"].items():
        span = Span(**domain) if isinstance(domain, dict) else None
        if span is None and len(domain) < 2:
            continue
        dots = [
            _dot(span.share_of(span.nearest(value)) if span else _slot(domain, value, candidate), row, is_elite)
            for is_elite in (False, True)
            for row, entry in enumerate(race["rounds"])
            for candidate in entry["candidates"][:_MOST_CANDIDATES]
            if (value := candidate["values"].get(option)) is not None
            and is_elite == (candidate["number"] in entry["elites"])
        ]
        ticks = "".join(f"<span>{escape(spelled(tick))}</span>" for tick in ((span.low, span.high) if span else domain))
        figures.append(
            f"<figure><figcaption>{escape(dashed(option))}{' (log)' * bool(span and span.is_log)}</figcaption>"
            f'<svg viewBox="-4 0 {_WIDTH + 8} {_ROW * len(race["rounds"])}" aria-hidden="true">{"".join(dots)}</svg>'
            f'<div class="ticks{" even" * (span is None)}">{ticks}</div></figure>'
        )
    return "".join(figures)


def _slot(domain: list[Any], value: Any, candidate: dict[str, Any]) -> float:
    """Candidates are spread over their category's stretch, so that their number shows."""
    return (domain.index(value) + 0.2 + 0.6 * (candidate["number"] * 0.618 % 1)) / len(domain)


def _dot(share: float, row: int, is_elite: bool) -> str:
    appearance = f'fill="{style.BEST}"' if is_elite else f'fill="{style.ITERATION_BEST}" opacity=".35"'
    return f'<circle cx="{_WIDTH * share:.0f}" cy="{_ROW * (row + 0.5)}" r="3" {appearance}/>'
