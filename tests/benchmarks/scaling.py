"""Threads, growth with size, start-up of the command, and how well --time is kept."""

import json
import os
import subprocess
import tempfile
import time
import timeit

import numpy as np

import faco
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


def growth():
    heading("Cities", "µs a solution", "Peak memory (MB)")
    with tempfile.TemporaryDirectory() as folder:
        sizes = (2000, 5000, 10_000, 20_000)
        paths = [processes.faco("generate", "tsp-uniform", "--size", n, "--out", folder).stdout.strip() for n in sizes]
        measured_run(paths[0], "--preset", "auto", "--iterations", 2)
        for path in (*paths, data_folder() / "tsplib/d15112.tsp"):
            result, memory = measured_run(path, "--preset", "auto", "--solutions", 20_000)
            row(result["instance"], f"{1e6 * result['seconds'] / result['solutions']:.0f}", f"{memory:.0f}")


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
    for part in (growth, threads, start_up, bridge, deadlines):
        part()
