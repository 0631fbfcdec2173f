"""A real scheduler and workers on loopback, some of which have no faco or another one."""

import subprocess
import sys
from contextlib import ExitStack

import pandas as pd
import pytest

import faco as library
from tests.support.processes import environment, faco, unused_port

NO_FACO, OLD_FACO = "raise ImportError('not installed')", "__version__ = '0.0.1'"


@pytest.mark.lengthy
def test_only_workers_need_faco_and_it_must_be_this_one(tmp_path):
    address = f"tcp://127.0.0.1:{(port := unused_port())}"
    batch = ["batch", "circle24", "--seeds", 2, "--iterations", 3, "--scheduler", address, "--out", tmp_path / "out"]

    def start(stack, stand_in, *words):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        if stand_in:
            (folder / "faco.py").write_text(stand_in)
        line = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        process = subprocess.Popen(line, cwd=folder, env=environment(PYTHONPATH=str(folder)), stderr=subprocess.DEVNULL)
        stack.enter_context(process)
        stack.callback(process.terminate)

    with ExitStack() as cluster:
        start(cluster, NO_FACO, "scheduler", "--port", str(port), "--dashboard-address", "127.0.0.1:0")
        worker = ["worker", address, "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"]
        for stand_in, cause in ((OLD_FACO, "has faco 0.0.1"), (NO_FACO, "cannot import faco (not installed)")):
            with ExitStack() as workers:
                start(workers, stand_in, *worker)
                message = " ".join(faco(*batch, status=2).stderr.split())
            assert "The Dask worker at tcp://127.0.0.1:" in message
            assert f"{cause}. Install faco {library.__version__} there" in message
            assert not (tmp_path / "out/runs.jsonl").exists()
        start(cluster, None, *worker)
        faco(*batch)
    expected = [library.solve(library.load("circle24"), seed=seed, iterations=3).cost for seed in (1, 2)]
    assert pd.read_csv(tmp_path / "out/results.csv")["cost"].tolist() == expected
