"""The choices that the Colony page's HTML offers."""

from typing import Any

from faco.configuration.options import OPTIONS
from faco.configuration.read_options import LAYOUT_TITLES
from faco.debugger import layers
from faco.drawing.run_plots import indicator_titles
from faco.drawing.view_options import BEST, ITERATION_BEST, KNOWN, NOTHING, PLOT_TITLES
from faco.engine.trace_log import COLUMNS, KINDS
from faco.registry import PROBLEM_KINDS
from faco_app.colony.sliders import SLIDERS
from faco_app.colony.walk import FASTEST_WALK
from faco_app.core.live_page import SPEED_TITLES

CHOICES: dict[str, Any] = {
    "layers": {
        layers.TRAIL: "Pheromone matrix",
        layers.HEURISTIC: "Heuristic η",
        layers.PROBABILITY: "Choice probability",
        layers.CHANGE: "Last change",
        layers.USE: "Use by the ants",
    },
    "overlays": {NOTHING: "No overlay", BEST: "Mark the best", KNOWN: "Mark best known"},
    "solutions": {BEST: "Best so far", ITERATION_BEST: "Iteration best", KNOWN: "Best known"},
    "indicators": indicator_titles(),
    "events": KINDS,
    "columns": COLUMNS,
    "plot_titles": PLOT_TITLES,
    "sliders": SLIDERS,
    "options": OPTIONS,
    "colony_speeds": {key: title + ", ants walk" * (float(key) <= FASTEST_WALK) for key, title in SPEED_TITLES.items()},
    "problem_titles": {key: kind.title for key, kind in PROBLEM_KINDS.items()},
    "layout_titles": {layout: f"{layout}: {title}" for layout, title in LAYOUT_TITLES.items()},
}
