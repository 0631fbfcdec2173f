"""Runs other people's solvers, given their binaries, and reads their results."""

import re
import subprocess
import tempfile
from collections import namedtuple
from pathlib import Path

import numpy as np

from faco.formats.text import rows_as_text

Outcome = namedtuple("Outcome", "cost seconds")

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


def focused_aco(binary, path, seeds, seconds):
    """It has no time limit, so each run gets the iterations that the one before says will fill the time."""

    def run(seed, iterations):
        with tempfile.TemporaryDirectory() as folder:
            text = _output(
                folder, binary, "-p", path, "--threads", 1, "--seed", seed, "--picture=false", "-i", iterations
            )
        return Outcome(_number(r"trial min cost: (\d+)", text), _number(r"execution time: (\S+)", text))

    iterations = 100
    outcome = run(99, iterations)
    for seed in seeds:
        iterations = int(np.ceil(iterations * seconds / outcome.seconds))
        outcome = run(seed, iterations)
        yield outcome
