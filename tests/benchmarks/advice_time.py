"""How long advice on europe50 takes: as a whole command, and with workers that are running already, as on the page."""

import subprocess
import sys
import time
from contextlib import closing

import faco
from faco.advice.advising import workers_for_trials
from faco.advice.search import find_advice
from faco.configuration.budget import Budget
from tests.benchmarks.report import heading, row
from tests.support.processes import FACO

MOST_SECONDS = 10
ITERATIONS = 1000
CASES = [("mmas", {}), ("mmas", {"alpha": 0.2}), ("as", {}), ("ras", {}), ("acs", {})]


def seconds_of(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def command(preset, options):
    flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
    line = [FACO, "advise", "europe50", "--preset", preset, "--iterations", str(ITERATIONS), *flags]
    subprocess.run(line, check=True, capture_output=True)


def measure(preset, options, workers):
    problem, config = faco.load("europe50"), faco.preset(preset, **options)
    whole = seconds_of(lambda: command(preset, options))
    warm = seconds_of(lambda: find_advice(problem, config, Budget(ITERATIONS), 1, workers))
    one_run = faco.solve(problem, config, iterations=ITERATIONS).seconds
    row(f"{preset} {options or ''}", f"{whole:.1f}", f"{warm:.1f}", f"{warm / one_run:.0f}")
    return whole


if __name__ == "__main__":
    with closing(workers_for_trials()) as started_workers:
        find_advice(faco.load("europe50"), faco.preset("mmas"), Budget(100), 1, started_workers)  # compiles
        heading("Configuration", "Command (s)", "Running workers (s)", "The latter, in runs of the configuration")
        slowest = max(measure(preset, options, started_workers) for preset, options in CASES)
    sys.exit(f"The slowest took {slowest:.1f} s, not under {MOST_SECONDS} s." if slowest >= MOST_SECONDS else 0)
