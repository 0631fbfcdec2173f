"""Races that faco 0.1.0 ran go on as they began, although their spaces have more options and values today."""

import zipfile

import pytest

import faco
from faco.experiments.stored_runs import read_json
from faco_app.experiments.race_view import sampled_values
from tests.support.inline_workers import use_inline_workers
from tests.support.processes import ROOT

RACES = {
    "auto": ("uniform30", "auto-0.2", "generic"),
    "generic": ("uniform30", "mmas", "generic"),
    "free": ("ta001", "mmas", "free"),
}
SIZES = {"experiments": 60, "solutions": 20, "test_seeds": 2}


@pytest.fixture
def stored(tmp_path):
    zipfile.ZipFile(ROOT / "tests/formats/format-1-finished-races.zip").extractall(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", RACES)
def test_a_finished_race_gives_its_winner_again_without_a_run(name, stored, monkeypatch):
    workers, folder, (instance, start, space) = use_inline_workers(monkeypatch), stored / name, RACES[name]
    winner, rounds = faco.load_config(folder / "tuned.toml"), read_json(folder / "race.json")["rounds"]
    for _ in range(2):  # the second time, today's version has written the folder
        assert faco.tune([instance], start=start, space=space, out=folder, **SIZES).config.options == winner.options
        assert workers.jobs == []
        assert read_json(folder / "race.json")["rounds"] == rounds


def test_a_race_from_auto_says_how_to_go_on_and_can_be_drawn(stored, monkeypatch):
    use_inline_workers(monkeypatch)
    with pytest.raises(faco.FacoError, match=r"name the preset auto-0\.2"):
        faco.tune(["uniform30"], start="auto", out=stored / "auto", **SIZES)
    assert "<span>auto-0.2</span>" in sampled_values(read_json(stored / "auto/race.json"))
