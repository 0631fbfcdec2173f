"""Configurations that are equal on an instance run once, and each name still gets its rows."""

import json

import pytest

import faco
from faco.configuration.options import OPTIONS
from faco.experiments.equal_configs import behaviour
from faco.experiments.results import Results

SPELLED_OUT = {"mine": faco.preset("mmas", rho=0.02, xi=0.7), "acs": "acs", "mmas": "mmas"}


def test_equal_ones_run_once_and_count_once_in_the_verdict(inline_workers, tmp_path):
    rows = faco.batch("uniform30", SPELLED_OUT, out=tmp_path, seeds=6, iterations=5)
    assert (len(inline_workers.jobs), len(rows)) == (12, 18)
    for row in rows.itertuples():
        assert row.cost == faco.solve("uniform30", SPELLED_OUT[row.config], seed=row.seed, iterations=5).cost
    results = Results.read(tmp_path)
    # All six pairs point one way, which has the chance 2/2⁶.
    assert results.verdict == "acs is better (Wilcoxon test, p = 0.031)."
    assert [(row[0], row[3]) for row in results.standings()[1:]] == [
        ("acs", ""), ("mine", "beaten"), ("mmas", "same as mine"),
    ]  # fmt: skip


def test_they_may_be_equal_on_one_instance_only(inline_workers, tmp_path):
    configs = ["mmas", faco.preset("mmas", beta=5)]  # a QAP has no heuristic
    assert len(faco.batch(["circle24", "tai10a"], configs, out=tmp_path, seeds=2, iterations=2)) == 8
    assert sorted(job.instance.name for job in inline_workers.jobs) == ["circle24"] * 4 + ["tai10a"] * 2
    assert Results.read(tmp_path).equal_to == {}


def test_a_folder_in_which_both_ran_resumes(inline_workers, tmp_path):
    def run(configs, folder, seeds):
        return faco.batch("uniform30", configs, out=tmp_path / folder, seeds=seeds, iterations=3)

    run({"mine": SPELLED_OUT["mine"]}, "old", 1)
    run("mmas", "other", 2)
    with (tmp_path / "old/runs.jsonl").open("a") as journal:
        journal.write((tmp_path / "other/runs.jsonl").read_text())
    inline_workers.jobs.clear()
    rows = run({"mine": SPELLED_OUT["mine"], "mmas": "mmas"}, "old", 3)
    assert ([job.seed for job in inline_workers.jobs], len(rows)) == ([3], 6)
    assert (rows.groupby("seed")["cost"].nunique() == 1).all()
    stored = [json.loads(line) for line in (tmp_path / "old/runs.jsonl").read_text().splitlines()]
    assert sorted(record["seed"] for record in stored if "xi" in record["config"]) == [1, 2, 3]


@pytest.mark.parametrize("instance", ["uniform30", "tai10a"])
@pytest.mark.parametrize("preset", ["as", "mmas", "acs"])
def test_what_counts_as_equal_gives_the_same_run(instance, preset):
    problem, plain = faco.load(instance), faco.preset(preset)

    def trails(config):
        colony = faco.Colony(problem, config)
        for _ in range(4):
            colony.step()
        return colony.pheromone.tolist()

    others = {name: option.kind(min(3, option.high * 0.7)) for name, option in OPTIONS.items() if option.is_numeric}
    configs = [plain.with_options(**{name: value}) for name, value in (others | {"bound_lower": "ratio"}).items()]
    equal = [config for config in configs if behaviour(config, problem) == behaviour(plain, problem)]
    assert 5 < len(equal) < len(configs) - 4
    assert [config for config in equal if trails(config) != trails(plain)] == []


def test_what_only_starts_alike_is_not_equal():
    problem, plain = faco.load("uniform30"), faco.preset("mmas")
    configs = [
        plain,
        plain.with_edit(3, 0.5),
        plain.with_change(3, local_search="2-opt"),
        plain.with_change(3, local_search="2-opt").with_options(rho=0.02),
        plain.with_options(restart=lambda tau, it: False),
        plain.with_options(restart=lambda tau, it: True),
    ]
    assert len({behaviour(config, problem) for config in configs}) == len(configs)
