"""Run-time distributions and the export for IOHanalyzer, against runs that are made again by themselves."""

import json
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

import faco
from faco import plots
from faco.cli.main import main
from faco.drawing.batch_report import run_times_card
from faco.experiments.results import Results
from faco.experiments.stored_runs import RecordReader

CONFIGS = {"ras": faco.preset("ras"), "<b>one/ant": faco.preset("acs", ants=1)}
SEEDS = range(1, 5)


@pytest.mark.parametrize("instance", ["europe50", "economy30"])
def test_a_share_is_that_of_the_runs_which_a_target_would_have_stopped(instance, inline_workers, tmp_path):
    problem = faco.load(instance)
    comparison = faco.compare(problem, CONFIGS, seeds=4, iterations=30)
    faco.batch(problem, CONFIGS, out=tmp_path, seeds=4, iterations=30)
    shares = comparison.run_times()
    assert shares.equals(faco.run_times(tmp_path))
    target = problem.best_known * (1 + shares.attrs["gap"] / (-100 if problem.maximise else 100))
    assert shares.equals(faco.run_times(tmp_path, target=target))

    for name, part in shares.groupby("config"):
        runs = [faco.solve(problem, CONFIGS[name], seed=seed, iterations=30, target=target) for seed in SEEDS]
        for budget in range(31):
            expected = np.mean([run.stopped_by == "target" and run.iterations <= budget for run in runs])
            assert part["share"][part["iterations"] <= budget].iloc[-1] == expected
    assert 0.5 <= shares.groupby("config")["share"].max().mean() < 1
    drawn = plots.run_times(shares).values()
    assert [curve.dimension_values(1)[-1] for curve in drawn] == [
        100 * shares["share"][shares["config"] == name].max() for name in CONFIGS
    ]


def test_thinned_progress_is_never_early_and_says_so(inline_workers, tmp_path, monkeypatch):
    faco.batch("europe50", "ras", out=tmp_path / "whole", seeds=1, iterations=40)
    monkeypatch.setattr("faco.experiments.jobs._MOST_PROGRESS", 3)
    faco.batch("europe50", "ras", out=tmp_path / "thin", seeds=1, iterations=40)

    def needed(folder):
        return [faco.run_times(tmp_path / folder, gap=gap).query("share == 1").iloc[0, 1] for gap in (30, 40, 50, 60)]

    delays = np.subtract(needed("thin"), needed("whole"))
    assert delays.min() >= 0 < delays.max()
    captions = [run_times_card(Results.read(tmp_path / folder)).caption for folder in ("whole", "thin")]
    assert ["a little late" in caption for caption in captions] == [False, True]


def test_iohinspector_loads_the_export(inline_workers, tmp_path):
    import iohinspector

    problems = {name: faco.load(name) for name in ("europe50", "economy30")}
    faco.batch(list(problems), CONFIGS, out=tmp_path / "batch", seeds=4, iterations=12)
    command = ["export", "ioh", str(tmp_path / "batch"), "--out", str(tmp_path / "ioh.zip")]
    assert CliRunner().invoke(main, command).exit_code == 0
    zipfile.ZipFile(tmp_path / "ioh.zip").extractall(tmp_path / "ioh")
    faco.export_ioh(tmp_path / "batch", tmp_path / "ioh")  # the same files

    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path / "ioh"))
    assert {(f.name, f.maximization) for f in manager.functions} == {("europe50", False), ("economy30", True)}
    data = manager.load(monotonic=False, include_meta_data=True).to_pandas()
    runs = data.groupby(["function_name", "algorithm_name", "run_id"])
    assert len(runs) == 16
    for (instance, name, seed), rows in runs:
        run = faco.solve(problems[instance], CONFIGS[name], seed=int(seed), iterations=12)
        expected = {1: run.progress[0, -1]} | dict(run.progress[:, [1, -1]].tolist())
        assert dict(zip(rows["evaluations"], rows["raw_y"], strict=True)) == expected
        assert rows[["dimension", "evals", "best_y"]].iloc[0].tolist() == [len(run.solution), run.solutions, run.cost]


def test_mistakes_are_named(inline_workers, tmp_path):
    rows = faco.batch("circle24", out=tmp_path / "batch", seeds=1, iterations=1)
    for call, message in [
        (lambda: faco.export_ioh(tmp_path / "batch", tmp_path), "no part of this export"),
        (lambda: faco.export_ioh(tmp_path, tmp_path / "ioh"), "holds no batch"),
        (lambda: faco.run_times(rows), "Give the folder"),
        (lambda: faco.run_times(tmp_path / "batch", "days"), "by must be"),
        (lambda: faco.run_times(tmp_path / "batch", gap="low"), "gap must be"),
        (lambda: faco.run_times(tmp_path / "batch", gap=1, target=1), "not both"),
        (lambda: plots.run_times(rows), "draws what"),
    ]:
        with pytest.raises(faco.FacoError, match=message):
            call()


def test_a_reader_parses_each_run_once_and_waits_for_a_line_to_end(inline_workers, tmp_path, monkeypatch):
    faco.batch("circle24", out=tmp_path, seeds=3, iterations=1)
    first, second, third = (path := tmp_path / "runs.jsonl").read_bytes().splitlines(keepends=True)
    parsed, loads = [], json.loads
    monkeypatch.setattr(json, "loads", lambda line: parsed.append(line) or loads(line))
    reader = RecordReader(tmp_path)

    def seeds_after(content):
        path.write_bytes(content)
        return reader.read_on(), [seed for _, seed in reader.records]

    assert seeds_after(first + second[:50]) == (True, [1])
    assert seeds_after(first + second + third) == (True, [1, 2, 3])
    assert seeds_after(first + second + third) == (False, [1, 2, 3])
    assert parsed == [first, second[:50], second, third]
    assert seeds_after(third) == (True, [3])
