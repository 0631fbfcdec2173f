"""`faco batch`, as a user runs it."""

import json
import os
import shlex
import signal
import subprocess
import time
import zipfile

import pandas as pd
import pytest

import faco as library
from faco.experiments.results import Results
from tests.support import rules
from tests.support.processes import EXAMPLE, FACO, ROOT, environment, faco

OWN_MAP = ROOT / "instances/tsp/uniform30.tsp"
BATCH = [OWN_MAP, "ta001", "--preset", "mmas", "--preset", "acs", "--sweep", "rho=0.1,0.3", "--seeds", "6"]
BATCH += ["--iterations", "500"]
RUNS = 2 * 2 * 2 * 6


def rows(folder):
    return pd.read_csv(folder / "results.csv").drop(columns="seconds")


def lines(folder):
    return (folder / "runs.jsonl").read_bytes().count(b"\n") if (folder / "runs.jsonl").exists() else 0


def started(folder, *flags, **details):
    """Returns once some runs are on disk."""
    process = subprocess.Popen([FACO, "batch", *BATCH, "--out", folder, *flags], env=environment(), **details)
    deadline, before = time.monotonic() + 200, lines(folder)
    while lines(folder) < before + 4:
        assert process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return process


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    assert "Friedman test" in faco("batch", *BATCH, "--workers", 1, "--out", folder).stdout
    return folder


@pytest.mark.lengthy
def test_each_row_is_a_plain_run_and_its_command_repeats_it(serial):
    table = rows(serial)
    assert len(table) == len(table.groupby(["config", "instance", "seed"])) == RUNS
    for row in table[::13].itertuples():
        problem = library.load(OWN_MAP if row.instance == "uniform30" else row.instance)
        assert (
            library.solve(problem, library.preset(row.preset, rho=row.rho), seed=row.seed, iterations=500).cost
            == row.cost
        )
    assert (
        json.loads(faco(*shlex.split(table["command"][0])[1:], "--json", cwd=serial).stdout)["cost"] == table["cost"][0]
    )
    summary = pd.read_csv(serial / "summary.csv").set_index(["instance", "config"]).sort_index()
    assert summary["mean"].tolist() == pytest.approx(table.groupby(["instance", "config"])["cost"].mean().tolist())


@pytest.mark.lengthy
def test_interrupted_killed_and_resumed_gives_the_same_rows(serial, tmp_path):
    interrupted = started(tmp_path, start_new_session=True, stderr=subprocess.PIPE, text=True)
    os.killpg(interrupted.pid, signal.SIGINT)
    assert interrupted.communicate()[1] == "Stopped. What was finished is kept, and the same command resumes.\n"
    assert interrupted.returncode == 130
    assert 4 <= len(rows(tmp_path)) < RUNS

    killed = started(tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    killed.kill()
    killed.communicate(timeout=60)  # its workers hold the pipe until they have gone too
    assert lines(tmp_path) < RUNS
    with (tmp_path / "runs.jsonl").open("a") as journal:
        journal.write('{"format":1,"torn')
    faco("batch", *BATCH, "--out", tmp_path)
    assert rows(tmp_path).equals(rows(serial))
    assert lines(tmp_path) == RUNS + 1


@pytest.mark.lengthy
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_rows(serial, tmp_path):
    from distributed import Client, LocalCluster

    details = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with LocalCluster(n_workers=2, **details) as cluster, Client(cluster) as client:
        workers = client.run(os.getpid)
        batch = started(tmp_path, "--scheduler", cluster.scheduler_address)
        os.kill(next(iter(workers.values())), signal.SIGKILL)
        assert lines(tmp_path) < RUNS
        assert batch.wait(200) == 0
        assert rows(tmp_path).equals(rows(serial))

        ruled, details = (
            library.preset("mmas", update=rules.lottery),
            {"seeds": 1, "scheduler": cluster.scheduler_address},
        )
        sent = library.batch("uniform30", ruled, out=tmp_path / "rule", iterations=9, **details)
        assert sent["cost"][0] == library.solve("uniform30", ruled, iterations=9).cost

        own = ["--problem", EXAMPLE, "--only", "rho", "--experiments", 30, "--iterations", 3, "--test-seeds", 2]
        faco("tune", *own, "--scheduler", cluster.scheduler_address, "--out", tmp_path / "race")
        assert rows(tmp_path / "race/test")["cost"].notna().sum() == 4


def test_a_run_that_fails_or_crashes_is_recorded_and_the_rest_go_on(tmp_path):
    (tmp_path / "moody.py").write_text(
        "import os\n"
        "class Moody:\n"
        "    size, name = 5, '=<b>moody'\n"
        "    def evaluate(self, solutions):\n"
        "        if len(solutions) == 2: os._exit(1)\n"
        "        if len(solutions) == 3: raise KeyError('three')\n"
        "        return solutions[:, 0] + 1\n"
    )
    flags = ["--problem", "moody.py:Moody", "--sweep", "ants=2,3,4", "--seeds", 2, "--iterations", 2, "--out", "out"]
    assert "2 of 6 runs failed" in faco("batch", *flags, cwd=tmp_path).stderr
    table = rows(tmp_path / "out")
    assert table["error"].fillna("none").str.extract("(died|three|none)")[0].tolist() == ["died", "three", "none"] * 2
    assert set(table["instance"]) == {"'=<b>moody"}
    assert "<b>moody" not in (tmp_path / "out/report.html").read_text()


@pytest.mark.lengthy
def test_a_batch_file_grows_but_another_batch_cannot_take_its_folder(tmp_path):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps/a.tsp").write_bytes(OWN_MAP.read_bytes())
    (tmp_path / "b.toml").write_text(
        'instances = ["maps", "circle24"]\nSeeds = 2\nsolutions = 50\nants = 5\n[sweep]\nBeta = [1, 3]\n'
        '[[configs]]\nname = "slow"\nrho = 0.01\n[[configs]]\npreset = "ras"\n[[configs.changes]]\nat = 3\nq0 = 0.5'
    )
    faco("batch", tmp_path / "b.toml", "--out", tmp_path / "out")
    faco("batch", "--config", tmp_path / "b.toml", "--seeds", 3, "--out", tmp_path / "out")
    table = rows(tmp_path / "out")
    assert table["config"].unique().tolist() == ["slow beta=1", "slow beta=3", "ras beta=1", "ras beta=3"]
    assert (len(table), lines(tmp_path / "out"), set(table["iterations"])) == (24, 24, {10})
    assert "another experiment" in faco("batch", "circle24", "--out", tmp_path / "out", status=2).stderr
    assert rows(tmp_path / "out").equals(table)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"configs": library.preset("mmas", local_search="2-opt")}, "mmas on ta001: local-search"),
        ({"sweep": {"rho": [0.1, 7]}}, "rho must be a number"),
        ({"sweep": {"rho": 0.1}}, "needs a list"),
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": 10**6}, "more than the limit"),
        ({"workers": 0}, "workers must be"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_written(arguments, message, tmp_path):
    with pytest.raises(library.FacoError, match=message):
        library.batch(["circle24", "ta001"], out=tmp_path / "out", **arguments)
    assert not (tmp_path / "out").exists()


def test_somebody_elses_results_file_is_left_alone(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(library.FacoError, match="that faco did not write"):
        library.batch("circle24", out=tmp_path)
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_format_1_still_opens(tmp_path):
    zipfile.ZipFile(ROOT / "tests/formats/format-1-race.zip").extractall(tmp_path)
    results = Results.read(tmp_path / "test")
    assert results.frame()["cost"].tolist() == pd.read_csv(tmp_path / "test/results.csv")["cost"].tolist() != []
    assert library.load_config(tmp_path / "tuned.toml") == results.plan.configs["tuned"]
    assert library.load(next(tmp_path.glob("instances/*"))).size == 10
