"""Threads, growth with size, start-up of the command, and how well --time is kept. Arguments: the parts."""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit

import numpy as np

import faco
from tests.benchmarks import peers
from tests.benchmarks.report import data_folder, heading, row
from tests.support import processes


def threads():
    heading("Instance", "Local search", "Two threads against one", "Same result")
    for file, search, iterations in (
        ("tsplib/pr2392.tsp", "3-opt", 15),
        ("qaplib/tai100a.dat", "tabu", 10),
        ("ta101", "insert", 8),
    ):
        problem = faco.load(data_folder() / file if "/" in file else file)
        config = faco.preset("mmas", local_search=search, ants=24)
        pairs = [
            [faco.solve(problem, config, iterations=iterations, threads=count) for count in (1, 2)] for _ in range(5)
        ]
        ratio = np.median([one.seconds / two.seconds for one, two in pairs])
        row(
            problem.name, search, f"{ratio:.2f}×", all(np.array_equal(one.solution, two.solution) for one, two in pairs)
        )


def measured_run(*arguments):
    """The result of `faco run` and its process's peak memory in MB."""
    line = [processes.FACO, "run", *map(str, arguments), "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, env=processes.environment()) as process:
        return json.load(process.stdout), os.wait4(process.pid, 0)[2].ru_maxrss / 1024


def uniform_map(size, folder):
    return processes.faco("generate", "tsp-uniform", "--size", size, "--out", folder).stdout.strip()


def growth():
    """Set-up and the first iteration are timed together, from a loaded instance."""
    heading("Cities", "auto: first tour (s)", "auto: a later iteration (ms)", "mmas: first iteration (s)")
    with tempfile.TemporaryDirectory() as folder:
        for size in (10_001, 10_001, 30_000, 100_000, 300_000, 1_000_000):  # the first compiles
            path, seconds = uniform_map(size, folder), []
            for preset in ("mmas", "auto"):
                problem, started = faco.load(path), time.perf_counter()
                colony = faco.Colony(problem, preset)
                colony.engine.recorder.keeps_rows = False
                colony.step()
                seconds.append(time.perf_counter() - started)
            row(size, f"{seconds[1]:.1f}", f"{100 * timeit.timeit(colony.step, number=10):.0f}", f"{seconds[0]:.1f}")


def large_map():
    """The set-up counts: faco's limit is less by the time that it takes."""
    if not (linkern := os.environ.get("LINKERN")):
        return print("Name linkern's binary in LINKERN to compare with it on 100,000 cities.")
    heading("Solver", "Length", "Seconds", "Peak memory (MB)")
    with tempfile.TemporaryDirectory() as folder:
        path = uniform_map(100_000, folder)
        measured_run(path, "--preset", "auto", "--iterations", 2)  # compiles
        started = time.perf_counter()
        first, _ = measured_run(path, "--preset", "auto", "--iterations", 1)
        whole = time.perf_counter() - started
        row("faco run, first tour", first["cost"], f"{whole:.1f}", "")
        for alpha in (1, 0):
            started, limit = time.perf_counter(), 60 - whole + first["seconds"]
            result, memory = measured_run(path, "--preset", "auto", "--alpha", alpha, "--time", limit)
            row(f"faco run, α = {alpha}", result["cost"], f"{time.perf_counter() - started:.1f}", f"{memory:.0f}")
        theirs = peers.linkern(linkern, path, None, 1, 60)
        row("linkern", f"{theirs.cost:.0f}", f"{theirs.seconds:.1f}", "")


def start_up():
    heading("Command", "Seconds, median of 7")
    for arguments in (["--help"], ["run", "europe50", "--iterations", "100"]):
        times = []
        for _ in range(8):
            started = time.perf_counter()
            processes.faco(*arguments)
            times.append(time.perf_counter() - started)
        row(f"`faco {' '.join(arguments)}`", f"{np.median(times[1:]):.2f}")


def bridge():
    heading("Bridge runs", "Seconds, median of 7")
    times = [timeit.timeit(faco.DoubleBridge().short_shares, number=1) for _ in range(8)]
    row(1000, f"{np.median(times[1:]):.3f}")


def deadlines():
    heading("Instance", "Configuration", "Overrun of `--time 1`, worst of 3")
    cases = [("tsplib/d15112.tsp", preset, search) for preset in ("mmas", "acs") for search in ("none", "3-opt")]
    cases += [
        ("tsplib/d15112.tsp", "auto", "default"),
        ("qaplib/tai256c.dat", "mmas", "tabu"),
        ("ta111", "auto", "default"),
    ]
    for file, preset, search in [*cases, ("tsplib/pcb442.tsp", "mmas", "generic-insert")]:
        problem, config = (
            faco.load(data_folder() / file if "/" in file else file),
            faco.preset(preset, local_search=search),
        )
        seconds = max(faco.solve(problem, config, seed=seed, time=1).seconds for seed in range(3))
        row(problem.name, f"{preset}, {search}".removesuffix(", default"), f"{seconds - 1:.1%}")


if __name__ == "__main__":
    # Memory first: a child process starts with the peak of its parent.
    for part in (large_map, growth, threads, start_up, bridge, deadlines):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
