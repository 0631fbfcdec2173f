"""Compiles the kernels and loads the modules that later clicks will need, so that nobody waits in mid-lecture.

numba compiles under one lock and holds the interpreter meanwhile. So other processes compile, at the lowest priority,
and the server only loads what they leave in the cache.
"""

import hashlib
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name

import faco
from faco.background_process import serve_in_background
from faco.jit import kernel_folder
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP

#: By then the first page is up or, from a cold cache, waits for the kernels of its first run.
_SECONDS_BEFORE_START = 4
_SLOW_MODULES = (
    "faco.drawing.many_runs", "faco.drawing.run_report", "faco_app.experiments.controller", "scipy.stats",
    "scipy.spatial", "scipy.sparse.csgraph", "openpyxl", "loky", "faco.drawing.figures.cards",
)  # fmt: skip


@cache
def compile_first_run() -> None:
    """What the first Play needs."""
    faco.Colony(faco.load("circle24")).step()


def _search(problem: TrustedProblem) -> None:
    """Without a colony, whose kernels the server may still be compiling."""
    problem.first_solution()
    solutions = np.arange(problem.size, dtype=np.int32)[None]
    problem.evaluate(solutions)
    for search in problem.local_searches().values():
        search(solutions[0], 1)


def _step_finely(preset: str) -> None:
    run = faco.Run(faco.load("circle24"), faco.preset(preset, local_search="none"))
    while run.step_decision():
        pass
    run.go_to(2)


def _other_presets() -> None:
    for preset in ("as", "bwas"):
        faco.solve(faco.load("circle24"), faco.preset(preset, ants=2, local_search="generic-transpose"), iterations=2)
    sources = faco.preset("auto", local_search="none", sources=2)
    faco.solve(faco.load("circle24"), sources, iterations=3)


def _large_map() -> None:
    run = faco.Run(faco.load("uniform1000"), faco.preset("mmas", ants=2))
    run.layer("heuristic")
    run.problem.heuristic_of_row("successor", 0)


def _bridge() -> None:
    model = faco.DoubleBridge(ants=10)
    model.run(), model.short_shares(1), model.equations()


def _graph() -> None:
    model = faco.LoopGraph(rounds=2)
    model.run(), model.last_rounds(1)


def _table(scale: float) -> np.ndarray:
    """A search is compiled for each number type, and the size of the entries decides which it gets."""
    return np.arange(1, 37).reshape(6, 6) * scale


#: Each list is the work of one process, the likeliest first. The last list is for people's own tables.
JOBS: dict[str, list[Callable[[], object]]] = {
    "problems": [
        lambda: _search(faco.load("circle24")),
        lambda: _search(faco.load("ta001")),
        lambda: _search(faco.load("tai12a")),
        _bridge,
        lambda: _search(faco.load("economy30")),
        lambda: _search(FlowShop(_table(1000))),
    ],
    "engine": [partial(_step_finely, "mmas"), _other_presets, partial(_step_finely, "auto"), _large_map, _graph],
    "real-numbers": [
        lambda: _search(QAP(_table(0.1), _table(1))),
        lambda: _search(FlowShop(_table(0.1))),
        lambda: _search(LinearOrdering(_table(0.1))),
    ],
}


@cache
def start_in_background() -> None:
    """Returns at once. A failure is only logged, since each kernel also compiles when it is first used."""
    if os.environ.get("FACO_PRECOMPILE") == "0":
        return

    def in_thread(*steps: Callable[[], object]) -> None:
        def work() -> None:
            time.sleep(_SECONDS_BEFORE_START)
            try:
                for step in steps:
                    step()
            except Exception:
                logging.getLogger("faco").warning("Could not prepare ahead of time", exc_info=True)

        threading.Thread(target=work, name="faco-precompile", daemon=True).start()

    imports = [partial(import_module, name) for name in _SLOW_MODULES]
    in_thread(partial(compile_in_process, "problems"))
    engine, real_numbers = partial(compile_in_process, "engine", imports), partial(compile_in_process, "real-numbers")
    in_thread(compile_first_run, engine, _simulate_first_graph, real_numbers)


def _simulate_first_graph() -> None:
    if kernel_folder():
        import_module("faco_app.teaching.graph.page").shares_on_best_path(faco.LoopGraph(), 1)


def compile_in_process(jobs: str, meanwhile: Sequence[Callable[[], object]] = ()) -> None:
    """Returns when that list of JOBS is in the cache, or at once if there is no cache."""
    mark = _mark_of(jobs)
    line = [sys.executable, "-P", "-m", "faco_app.core.precompile", jobs, str(os.getpid())]
    process = subprocess.Popen(line, stdin=subprocess.DEVNULL) if mark and not mark.exists() else None
    for step in meanwhile:
        step()
    if process:
        process.wait()


def _mark_of(jobs: str) -> Path | None:
    """The file which says that the jobs were done for this code, Python, numba and processor."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    digest.update(get_host_cpu_name().encode())
    for path in (Path(__file__), *sorted(Path(faco.__file__).parent.rglob("*.py"))):
        digest.update(path.read_bytes())
    return (folder := kernel_folder()) and folder / f"compiled-{jobs}-{digest.hexdigest()[:16]}"


def _work(jobs: str, parent_id: str) -> None:
    serve_in_background(int(parent_id), niceness=19)
    mark = _mark_of(jobs)
    assert mark is not None
    with FileLock(mark.with_name(f"compiling-{jobs}.lock")):  # several servers may share the cache
        if not mark.exists():
            for job in JOBS[jobs]:
                job()
            mark.touch()


if __name__ == "__main__":
    _work(*sys.argv[1:])
