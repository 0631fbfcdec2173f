"""Gaps of the preset auto, of the same with α = 0 and of the best peer, on one thread each, as means over the seeds."""

import argparse
import json
import time
from collections import namedtuple
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu

import faco
from tests.benchmarks import peers
from tests.benchmarks.report import data_folder, heading, row

AUTO, WITHOUT_TRAILS = "auto", "alpha-0"
CONFIGS = {AUTO: faco.preset("auto"), WITHOUT_TRAILS: faco.preset("auto", alpha=0)}
#: By the flag for each binary: the peer's name, and what runs it.
PEERS = {
    "lkh": ("LKH", peers.lkh),
    "linkern": ("linkern", peers.linkern),
    "ma-edm": ("MA-EDM", peers.ma_edm),
    "emili": ("IG_irms", peers.ig_irms),
    "bls": ("BLS", peers.bls),
}
#: Each takes our gap, the peer's gap and the p-value.
TARGETS = {
    "within 0.05 points": lambda ours, theirs, p: ours <= theirs + 0.05,
    "better": lambda ours, theirs, p: ours < theirs,
    "no worse": lambda ours, theirs, p: ours <= theirs,
    "better, and p < 0.05": lambda ours, theirs, p: ours < theirs and p < 0.05,
}

#: An instance is a file in FACO_DATA, or a name from the catalogue.
Group = namedtuple("Group", "instances peer target")
GROUPS = {
    "maps": Group(["tsplib/pr2392.tsp", "tsplib/fnl4461.tsp", "tsplib/rue/3000-11.tsp"], "lkh", "within 0.05 points"),
    "large-maps": Group(["tsplib/d15112.tsp", "tsplib/pla33810.tsp"], "linkern", "better"),
    "tables": Group(
        [f"lolib/xLOLIB/N-{name}" for name in ("be75eec_150", "t65b11xx_150", "be75eec_250", "stabu1_250")],
        "ma-edm",
        "no worse",
    ),
    "shops": Group(["ta051", "ta082", "ta101", "ta111"], "emili", "better, and p < 0.05"),
    "assignments": Group([f"qaplib/{name}.dat" for name in ("tai100a", "sko100a", "tai100b")], "bls", "better"),
}

Run = namedtuple("Run", "instance solver seed seconds")


def path_of(instance):
    return data_folder() / instance if "/" in instance else instance


@cache
def compile_kernels(instance):
    faco.solve(path_of(instance), "auto", iterations=2)


def outcome_of(run, binary):
    """The clock of `solve` leaves out the set-up, so its limit is less by the time that the set-up takes."""
    problem = faco.load(path_of(run.instance))
    if run.solver in PEERS:
        return PEERS[run.solver][1](binary, path_of(run.instance), problem, run.seed, run.seconds)
    compile_kernels(run.instance)
    started = time.perf_counter()
    faco.Colony(problem, CONFIGS[run.solver], seed=run.seed)
    set_up = time.perf_counter() - started
    result = faco.solve(problem, CONFIGS[run.solver], seed=run.seed, time=run.seconds - set_up)
    return peers.Outcome(result.cost, set_up + result.seconds)


def kept_outcomes(path):
    lines = map(json.loads, path.read_text().splitlines()) if path and path.exists() else ()
    return {Run(*run): peers.Outcome(*outcome) for run, outcome in lines}


def print_row(instance, seconds, group, outcomes):
    """`outcomes` has a list for each solver. p is Mann and Whitney's, one-sided, for auto being better than α = 0."""
    problem = faco.load(path_of(instance))
    gaps = {solver: [problem.gap_percent(outcome.cost) for outcome in of] for solver, of in outcomes.items()}
    ours, without, theirs = (np.mean(gaps[solver]) for solver in (AUTO, WITHOUT_TRAILS, group.peer))
    p = mannwhitneyu(gaps[AUTO], gaps[WITHOUT_TRAILS], alternative="less").pvalue
    taken = np.mean([outcome.seconds for outcome in outcomes[group.peer]])
    verdict = "met" if TARGETS[group.target](ours, theirs, p) else "missed"
    verdict = verdict if np.isfinite(theirs) else "the peer had no solution yet"
    figures = (f"{ours:.3f}", f"{without:.3f}", f"{p:.3f}", f"{PEERS[group.peer][0]} {theirs:.3f}", f"{taken:.1f}")
    row(problem.name, f"{seconds:g}", *figures, group.target, verdict)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, (name, _) in PEERS.items():
        parser.add_argument(
            f"--{flag}", dest=flag, type=lambda text: Path(text).resolve(), help=f"the binary of {name}"
        )
    parser.add_argument("--seconds", type=float, nargs="+", default=[5.0, 30.0])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", nargs="+", default=list(GROUPS), help=f"{', '.join(GROUPS)}, or instances' names")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--keep", type=Path, help="a file with a line for each finished run, which is not repeated")
    given = parser.parse_args()

    rows = [
        (instance, seconds, group)
        for seconds in given.seconds
        for name, group in GROUPS.items()
        for instance in group.instances
        if name in given.only or Path(instance).stem in given.only
    ]
    known = {*GROUPS, *(Path(instance).stem for group in GROUPS.values() for instance in group.instances)}
    if unknown := set(given.only) - known:
        parser.error(f"--only knows {', '.join(sorted(known))}, but not {min(unknown)}")
    binaries = {group.peer: vars(given)[group.peer] for _, _, group in rows}
    if missing := [flag for flag, binary in binaries.items() if not (binary and binary.is_file())]:
        parser.error(f"these rows need the path of a binary after --{missing[0]}")

    def runs_of(instance, seconds, group):
        seeds = range(1, given.seeds + 1)
        return [Run(instance, solver, seed, seconds) for seed in seeds for solver in (*CONFIGS, group.peer)]

    done = kept_outcomes(given.keep)
    heading("Instance", "Seconds", "auto (%)", "α = 0 (%)", "p", "Peer (%)", "Peer's seconds", "Target", "")
    pool = ProcessPoolExecutor(given.jobs)
    try:
        to_do = [run for one in rows for run in runs_of(*one) if run not in done]
        futures = {run: pool.submit(outcome_of, run, binaries.get(run.solver)) for run in to_do}
        for one in rows:
            outcomes = {}
            for run in runs_of(*one):
                if run not in done:
                    done[run] = futures[run].result()
                    if given.keep:
                        with given.keep.open("a") as file:
                            print(json.dumps([run, done[run]]), file=file)
                outcomes.setdefault(run.solver, []).append(done[run])
            print_row(*one, outcomes)
    finally:
        pool.shutdown(cancel_futures=True)


if __name__ == "__main__":
    main()
