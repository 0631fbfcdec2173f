"""What faco 0.1.0 stored with `auto` goes on as `auto-0.2`. That release wrote the sample."""

import json
import zipfile
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

import faco
from faco.experiments.results import Results
from faco.formats.link import read_link
from tests.support.inline_workers import use_inline_workers
from tests.support.problems import Displacement
from tests.support.processes import ROOT


@pytest.fixture
def stored(tmp_path):
    zipfile.ZipFile(ROOT / "tests/formats/format-1-auto.zip").extractall(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", ["uniform30", "tai12a", "ta011", "economy30"])
def test_saved_runs_and_links_replay_as_they_ran(name, stored):
    run = faco.Run.open(stored / f"{name}.faco")
    assert (run.config.preset, run.iteration) == ("auto-0.2", 12)
    trails = run.pheromone.copy()
    link = read_link(parse_qsl((stored / f"{name}.link").read_text().lstrip("?")))
    again = faco.Run(link.instance, link.config, seed=link.seed)
    again.go_to(12)
    assert again.best.cost == link.expected_best
    np.testing.assert_allclose(again.pheromone, trails, rtol=1e-9)
    for iteration in (5, 30, 35):
        run.go_to(iteration)
        again.go_to(iteration)
        assert run.best.solution.tolist() == again.best.solution.tolist()
    for column in ("best", "iteration_best", "worst"):
        assert run.trace[column].tolist() == again.trace[column].tolist()


def test_what_is_stored_now_keeps_todays_auto(tmp_path):
    run = faco.Run("economy30", "auto")
    run.save(tmp_path / "new.faco")
    assert faco.Run.open(tmp_path / "new.faco").config.preset == "auto"
    assert read_link(parse_qsl(run.export("link").lstrip("?"))).config.preset == "auto"


def test_ones_own_problem_keeps_its_values_for_auto():
    class Tuned(Displacement):
        def defaults(self, preset):
            return {"ants": 3} if preset == "auto" else {}

    assert faco.Colony(Tuned(6), "auto-0.2").settings.ants == 3


def test_the_rows_of_a_batch_replay_as_they_ran(stored):
    results, table = Results.read(stored / "batch"), pd.read_csv(stored / "batch/results.csv")
    assert results.frame()["cost"].tolist() == table["cost"].tolist()
    assert results.frame()["preset"].tolist() == ["auto-0.2", "acs"] * 2
    for _, job, record in results.runs:
        result = faco.solve("economy30", job.config, seed=job.seed, iterations=record["iterations"])
        assert (result.solution + 1).tolist() == record["solution"]


def test_a_batch_goes_on_only_with_the_auto_that_it_began_with(stored, monkeypatch):
    use_inline_workers(monkeypatch)
    plan, lines = {"out": stored / "batch", "seeds": 3, "iterations": 4}, stored / "batch/runs.jsonl"
    with pytest.raises(faco.FacoError, match=r"name the preset auto-0\.2"):
        faco.batch(["economy30"], ["auto", "acs"], **plan)
    assert len(faco.batch(["economy30"], ["auto-0.2", "acs"], **plan)) == 6
    assert [json.loads(line)["seed"] for line in lines.read_text().splitlines()[4:]] == [3, 3]
