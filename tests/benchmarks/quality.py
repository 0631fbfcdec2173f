"""Gaps of the preset auto against peers and baselines, in turn, on one thread, as means over the seeds."""

import argparse
from pathlib import Path

import numpy as np

import faco
from tests.benchmarks import baselines, peers
from tests.benchmarks.report import data_folder, heading, row

MAPS = ["pr2392", "rue/1000-11", "rue/2000-11", "rue/3000-11"]
ASSIGNMENTS = ["sko100a", "tai100a", "tai100b"]
SHOPS = ["ta051", "ta056", "ta081", "ta101"]
TABLES = ["N-be75eec_150", "N-t65b11xx_150", "N-be75eec_250", "N-stabu1_250"]


def compare(problem, seconds, rivals, factor=1):
    """`rivals` gives each one's costs. The target is a gap of at most `factor` times the best rival's."""
    ours = np.mean([faco.solve(problem, "auto", seed=seed, time=seconds).gap_percent for seed in SEEDS])
    gaps = {name: np.mean([problem.gap_percent(cost) for cost in costs]) for name, costs in rivals.items()}
    theirs = "; ".join(f"{name} {gap:.3f}" for name, gap in gaps.items())
    target = factor * min(gaps.values())
    row(problem.name, seconds, f"{ours:.3f}", theirs, f"{target:.3f}", "met" if ours <= target else "missed")


def c_reference(binary, path, problem, preset, search):
    settings = faco.Colony(problem, faco.preset(preset, local_search=search)).settings
    return [peers.acotspqap(binary, path, problem, settings, seed, seconds=10).cost for seed in SEEDS]


def focused_aco(path, seconds):
    costs, times = zip(*peers.focused_aco(given.focused_aco.resolve(), path, SEEDS, seconds), strict=True)
    return {f"Focused ACO ({np.mean(times):.0f} s)": costs}


def maps():
    for name in MAPS:
        path = data_folder() / f"tsplib/{name}.tsp"
        problem, binary = faco.load(path), given.acotsp.resolve()
        rivals = {f"ACOTSP {preset}": c_reference(binary, path, problem, preset, "3-opt") for preset in ("mmas", "acs")}
        compare(problem, 10, rivals | focused_aco(path, 10), factor=0.5)


def large_map():
    path = data_folder() / "tsplib/d15112.tsp"
    compare(faco.load(path), 60, focused_aco(path, 60))


def assignments():
    for name in ASSIGNMENTS:
        path = data_folder() / f"qaplib/{name}.dat"
        problem, binary = faco.load(path), given.acoqap.resolve()
        searches = ("exchange-best", "tabu")
        compare(problem, 2, {f"ACOQAP {s} (10 s)": c_reference(binary, path, problem, "mmas", s) for s in searches})


def shops():
    for problem in map(faco.load, SHOPS):
        compare(problem, 5, {"iterated greedy": [baselines.iterated_greedy(problem, seed, 5) for seed in SEEDS]})


def tables():
    for problem in (faco.load(data_folder() / "lolib/xLOLIB" / name) for name in TABLES):
        compare(problem, 5, {"iterated insertion": [baselines.iterated_insertion(problem, seed, 5) for seed in SEEDS]})


if __name__ == "__main__":
    parts = {part.__name__: part for part in (maps, large_map, assignments, shops, tables)}
    parser = argparse.ArgumentParser(description=__doc__)
    for peer in ("acotsp", "acoqap", "focused-aco"):
        parser.add_argument(f"--{peer}", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    given = parser.parse_args()
    SEEDS = range(1, given.seeds + 1)
    heading("Instance", "Seconds", "Our gap (%)", "Their gaps (%)", "Target", "")
    for name in given.only:
        parts[name]()
