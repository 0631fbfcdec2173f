"""Iterations a second with own rules on 100 cities, beside the same algorithm built in."""

import numpy as np

import faco
from tests.benchmarks.report import heading, row
from tests.support import rules

PAIRS = {
    "MAX-MIN's update": ("mmas", {"update": rules.max_min}),
    "Ant System's update": ("as", {"update": rules.ant_system}),
    "MAX-MIN's update and the weights": ("mmas", {"update": rules.max_min, "weights": rules.classic_weights}),
}


def speed(config, seed):
    return 1000 / faco.solve("uniform100", config, seed=seed, iterations=1000).seconds


if __name__ == "__main__":
    heading("Written in NumPy", "Iterations a second", "Built in", "Ratio")
    for title, (preset, functions) in PAIRS.items():
        configs = faco.preset(preset, **functions), preset
        own, built_in = np.median([[speed(config, seed) for config in configs] for seed in range(1, 6)], axis=0)
        row(title, f"{own:.0f}", f"{built_in:.0f}", f"{own / built_in:.2f}")
