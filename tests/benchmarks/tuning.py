"""What tuning gains on unseen instances, how our racing compares with irace's, and a batch's overhead."""

import argparse
import os
import re
import socketserver
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner
from scipy import stats

import faco
from faco.catalogue.generating import generate
from faco.cli.main import main
from faco.configuration.budget import Budget
from faco.configuration.text_codec import config_as_flags
from faco.tuning.irace import write_irace_folder
from faco.tuning.tuner import TuningTask
from tests.benchmarks.report import data_folder, heading, row
from tests.support import processes

#: The numbers that matter in each problem's auto.
AUTO_OPTIONS = {
    "tsp": ["ants", "beta", "rho", "candidates", "new_arcs", "wander", "bound_ratio"],
    "qap": ["ants", "alpha", "rho", "first_decision", "destroy_size", "wander", "restart_after"],
    "fsp": ["ants", "alpha", "rho", "destroy_size", "wander"],
    "lop": ["ants", "alpha", "beta", "rho", "destroy_size", "wander"],
}


def instances(kind):
    """For training, and for the test."""
    if kind == "fsp":
        problems = [faco.load(f"ta{number:03}") for number in (*range(51, 56), *range(81, 86), 56, 57, 58, 86, 87, 88)]
    elif kind == "lop":
        problems = [faco.load(path) for path in sorted(data_folder().glob("lolib/xLOLIB/N-*"))]
        return problems[::2], problems[1::2]
    else:
        name, size = ("tsp-uniform", 1000) if kind == "tsp" else ("qap-structured", 60)
        problems = [generate(name, size, seed) for seed in range(1, 17)]
    return problems[:10], problems[10:]


def tune_and_test(start, **details):
    heading("Problem", "Tuned: mean gap (%)", f"{start}: mean gap (%)", "p", "Winner")
    for kind in given.problems:
        training, test = instances(kind)
        only = AUTO_OPTIONS[kind] if start == "auto" else ()
        with tempfile.TemporaryDirectory() as folder:
            tuning = faco.tune(training, test=test, start=start, only=only, test_seeds=5, out=folder, **details)
            gaps = pd.read_csv(Path(folder, "test/summary.csv")).groupby("config")["gap_percent"].mean()
        p_value = re.search(r"p (?:= )?(.*)\)", tuning.verdict)[1]
        row(
            kind,
            f"{gaps['tuned']:.3f}",
            f"{gaps['default']:.3f}",
            p_value,
            f"`{' '.join(config_as_flags(tuning.config))}`",
        )


def against_mmas():
    tune_and_test("mmas", experiments=500, time=0.1)


def against_auto():
    tune_and_test("auto", experiments=500, time=0.5)


class Relay(socketserver.StreamRequestHandler):
    """Stands in for the faco that the exported runner starts, to spare a second of start-up for each run."""

    def handle(self):
        folder, *words = self.rfile.readline().decode().split()
        os.chdir(folder)
        self.wfile.write(CliRunner().invoke(main, words).stdout_bytes)


def tuned_by_irace(task, folder, server):
    write_irace_folder(task, folder)
    relay = folder / "relay"
    relay.write_text(
        f'#!/bin/bash\nexec 3<>/dev/tcp/127.0.0.1/{server.server_address[1]}\necho "$PWD $*" >&3\ncat <&3\n'
    )
    relay.chmod(0o755)
    line = ["Rscript", "-e", "irace::irace.cmdline()"]
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(line, cwd=folder, env=processes.environment(FACO=str(relay)), stdout=log) as irace,
    ):
        while irace.poll() is None:
            server.handle_request()
    words = (folder / "log").read_text().partition("as commandlines")[2].splitlines()[1].split()[1:]
    options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    return faco.preset(options.pop("preset"), **options)


def against_irace():
    maps = [generate("tsp-uniform", 100, seed) for seed in range(1, 31)]
    training, test, only = maps[:20], maps[20:], ["preset", "ants", "alpha", "beta", "rho", "candidates", "q0", "xi"]
    best = [faco.solve(problem, "auto", iterations=300).cost for problem in test]

    def mean_gap(config):
        costs = [[faco.solve(problem, config, seed=seed, solutions=2000).cost for problem in test] for seed in range(5)]
        return 100 * (np.divide(costs, best).mean() - 1)

    gaps, home = {"faco tune": [], "irace": []}, Path.cwd()
    with socketserver.TCPServer(("127.0.0.1", 0), Relay) as server, tempfile.TemporaryDirectory() as folder:
        server.timeout = 0.2
        for seed in range(1, 11):
            details = {"only": only, "experiments": 500, "seed": seed}
            ours = faco.tune(training, solutions=2000, test=test[0], test_seeds=1, out=f"{folder}/{seed}", **details)
            task = TuningTask(training, [], faco.preset("mmas"), Budget(solutions=2000), **details)
            theirs = tuned_by_irace(task, Path(folder, f"irace{seed}"), server)
            gaps["faco tune"].append(mean_gap(ours.config))
            gaps["irace"].append(mean_gap(theirs))
        os.chdir(home)
    heading("Tuner", "Winners' gap (%)", "p")
    row("none (mmas)", f"{mean_gap('mmas'):.2f}", "")
    for name, values in gaps.items():
        row(
            name,
            f"{np.mean(values):.2f} ± {np.std(values, ddof=1):.2f}",
            f"{stats.mannwhitneyu(*gaps.values()).pvalue:.2f}",
        )


def overhead():
    heading("Runs of 50 ms", "Workers", "Whole command (s)", "Overhead")
    with tempfile.TemporaryDirectory() as folder:
        processes.faco("batch", "uniform100", "--seeds", 2, "--time", 0.05, "--out", f"{folder}/warm")
        started = time.perf_counter()
        processes.faco(
            "batch", "uniform100", "--seeds", 1000, "--time", 0.05, "--workers", 2, "--out", f"{folder}/timed"
        )
        seconds = time.perf_counter() - started
        searching = pd.read_csv(f"{folder}/timed/results.csv")["seconds"].sum()
    row(1000, 2, f"{seconds:.1f}", f"{1 - searching / (2 * seconds):.0%}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (overhead, against_mmas, against_irace, against_auto)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--problems", nargs="+", choices=AUTO_OPTIONS, default=list(AUTO_OPTIONS))
    given = parser.parse_args()
    for name in given.only:
        parts[name]()
