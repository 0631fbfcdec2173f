"""Runs other people's solvers, given their binaries, and reads their results."""

import re
import subprocess
import tempfile
import time
from collections import namedtuple
from pathlib import Path

import numpy as np

from faco.formats.text import rows_as_text

Outcome = namedtuple("Outcome", "cost seconds")

_LKH_WITHOUT_A_TOUR = 2**62
_SEARCH_CODES = {"none": 0, "2-opt": 1, "3-opt": 3, "exchange-best": 2, "tabu": 3}


def _output(folder, *line):
    return subprocess.run([*map(str, line)], cwd=folder, capture_output=True, text=True, check=True).stdout


def _number(pattern, text):
    return float(re.findall(pattern, text)[-1])


def acotspqap(binary, path, problem, settings, seed, solutions=1, seconds=0.001):
    """It runs until both limits are reached. Its seconds leave out reading and set-up."""
    flags = {
        "tries": 1, "tours": solutions, "time": seconds, "seed": seed, "ants": settings.ants, "alpha": settings.alpha,
        "rho": settings.rho, "q0": settings.q0, "localsearch": _SEARCH_CODES[settings.local_search],
    }  # fmt: skip
    preset = "--acs" if settings.family == "ant-colony-system" else "--mmas"
    with tempfile.TemporaryDirectory() as folder:
        if problem.key == "qap":  # it wants a best known value after the size
            path = Path(folder, "instance.dat")
            path.write_text(f"{problem.size} 0\n{rows_as_text(problem.a)}{rows_as_text(problem.b)}")
        else:
            flags["beta"] = settings.beta
        words = [word for name, value in flags.items() for word in (f"--{name}", value)]
        text = _output(folder, binary, "-i", path, "--quiet", preset, *words)
    return Outcome(_number(r"Best Solution in try 0 is (\d+)", text), _number(r"t_avgtotal = (\S+)", text))


def _timed_output(folder, *line):
    """Also the seconds that the process took, with its reading and set-up."""
    started = time.perf_counter()
    return _output(folder, *line), time.perf_counter() - started


def lkh(binary, path, problem, seed, seconds):
    """LKH 3. On large maps its usual candidates alone would take longer than the limit, so POPMUSIC makes them.

    The cost is infinite if it has no tour yet.
    """
    parameters = {"PROBLEM_FILE": path, "RUNS": 1, "MAX_TRIALS": 10**9, "SEED": seed, "TRACE_LEVEL": 1}
    parameters |= {"TOTAL_TIME_LIMIT": seconds}
    if problem.size > 1500:
        parameters |= {"CANDIDATE_SET_TYPE": "POPMUSIC", "INITIAL_PERIOD": 100}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "run.par").write_text("".join(f"{name} = {value}\n" for name, value in parameters.items()))
        text, taken = _timed_output(folder, binary, "run.par")
    cost = _number(r"Cost\.min = (\d+)", text)
    return Outcome(cost if cost < _LKH_WITHOUT_A_TOUR else np.inf, taken)


def linkern(binary, path, problem, seed, seconds):
    """Concorde's Chained Lin-Kernighan, with more kicks allowed than it has time for."""
    with tempfile.TemporaryDirectory() as folder:
        text, taken = _timed_output(folder, binary, "-s", seed, "-t", seconds, "-R", 10**9, path)
    return Outcome(_number(r"Best cycle length: (\d+)", text), taken)


def ma_edm(binary, path, problem, seed, seconds):
    """The memetic algorithm of Lugo, Segura and Miranda, with 20 individuals and cycle crossover."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table").write_text(f"{problem.size}\n{rows_as_text(problem.table)}")
        _, taken = _timed_output(folder, binary, 20, "cx", seconds, seed, "table", "result")
        order = re.search(r"Solution: (.*)", Path(folder, "result").read_text())[1]
    return Outcome(problem.objective(np.array(order.split(), dtype=int)), taken)


def ig_irms(binary, path, problem, seed, seconds):
    """Pagnozzi and Stützle's iterated greedy in EMILI. It looks at the clock only once its first solution is built."""
    algorithm = (
        f"ils first csfrb5 msorlocmin 77 cstainsert time {seconds} "
        "rsls 1 best random locmin cstainsert pmetro 4.6512 0.9837 0.0234 321"
    )
    jobs = "".join(
        " ".join(f"{machine} {time:.0f}" for machine, time in enumerate(job)) + "\n" for job in problem.times
    )
    unused_due_dates = "Reldue\n" + "-1 0 -1 1\n" * problem.size
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shop").write_text(f"{problem.size} {problem.times.shape[1]}\n{jobs}{unused_due_dates}")
        text, taken = _timed_output(folder, binary, "shop", "PFSP_MS", *algorithm.split(), "rnds", seed)
    return Outcome(_number(r"Objective function value: (\S+)", text), taken)


def bls(binary, path, problem, seed, seconds):
    """Benlic and Hao's breakout local search. Its fixed time limit must have been made the flag `-t`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "instance").write_text(f"{problem.size}\n{rows_as_text(problem.a)}{rows_as_text(problem.b)}")
        text, taken = _timed_output(
            folder, binary, "-f", "instance", "-s", seed, "-i", 10**9, "-t", seconds, "-o", "out"
        )
    return Outcome(_number(r"Solution cost (\d+)", text), taken)
