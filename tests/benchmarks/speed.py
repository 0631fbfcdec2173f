"""Solutions a second against ACOTSPQAP, in turn, on one thread, with the same settings and number of solutions."""

import argparse
from pathlib import Path

import numpy as np

import faco
from tests.benchmarks.peers import acotspqap
from tests.benchmarks.report import data_folder, heading, row

#: file, preset, local search, solutions, and the ratio aimed at
CASES = [
    ("tsplib/kroA100.tsp", "mmas", "none", 25_000, 4),
    ("tsplib/pcb442.tsp", "mmas", "none", 15_000, 10),
    ("tsplib/rat783.tsp", "mmas", "none", 10_000, 10),
    ("tsplib/pcb442.tsp", "acs", "none", 15_000, 3),
    ("tsplib/pcb442.tsp", "acs, biased", "none", 15_000, 3),  # ACOTSP's own start: the first tour counts as bs
    ("tsplib/rat783.tsp", "mmas", "3-opt", 1000, 2),
    ("tsplib/pr1002.tsp", "mmas", "3-opt", 1000, 2),
    ("tsplib/pr2392.tsp", "mmas", "3-opt", 300, 2),
    ("qaplib/sko100a.dat", "mmas", "exchange-best", 250, 8),
    ("qaplib/tai100a.dat", "mmas", "exchange-best", 400, 8),
    ("qaplib/tai80b.dat", "mmas", "exchange-best", 250, 4),
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--acotsp", type=Path, required=True)
    parser.add_argument("--acoqap", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", default="", help="a part of the file's name")
    given = parser.parse_args()

    heading("Instance", "Work", "Solutions", "Its rate", "Our rate", "Ratio", "Target", "Its gap (%)", "Our gap (%)")
    for file, preset, search, solutions, target in (case for case in CASES if given.only in case[0]):
        name, _, init = preset.partition(", ")
        path, config = data_folder() / file, faco.preset(name, local_search=search, init=init or "default")
        problem = faco.load(path)
        binary = (given.acoqap if problem.key == "qap" else given.acotsp).resolve()
        settings = faco.Colony(problem, config).settings
        runs = [
            (
                acotspqap(binary, path, problem, settings, seed, solutions),
                faco.solve(problem, config, seed=seed, solutions=solutions),
            )
            for seed in range(1, given.seeds + 1)
        ]
        rates = [solutions / np.mean([run.seconds for run in side]) for side in zip(*runs, strict=True)]
        gaps = [np.mean([problem.gap_percent(run.cost) for run in side]) for side in zip(*runs, strict=True)]
        figures = [*(f"{rate:.0f}" for rate in rates), f"{rates[1] / rates[0]:.1f}×", f"{target}×"]
        row(problem.name, f"{preset}, {search}", solutions, *figures, *(f"{gap:.2f}" for gap in gaps))
