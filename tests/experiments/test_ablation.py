"""An ablation finds what was planted, and its mixes differ in just what they say."""

import itertools
import math

import numpy as np
import pytest
from click.testing import CliRunner

import faco
from faco.cli.main import main
from faco.configuration.budget import Budget
from faco.configuration.resolution import applicable, resolve
from faco.drawing.batch_report import batch_report
from faco.experiments.ablation_plan import ablation_batch
from faco.experiments.results import Results

BLIND = faco.preset("mmas", beta=0)


def roles(ablation):
    return {effect.options: effect.role for effect in ablation.effects if effect.role}


def planned(instances, first, second):
    return ablation_batch(list(map(faco.load, instances)), {"A": first, "B": second}, range(1, 2), Budget(1)).plan


def test_it_finds_the_one_option_that_matters(inline_workers):
    decoys = {"rho": 0.03, "p_best": 0.1, "restart_after": 100, "ants": 24}
    ablation = faco.ablate("europe50", BLIND, faco.preset("mmas", beta=3, **decoys), iterations=10)
    assert (roles(ablation), len(ablation.effects)) == ({"beta": "matters"}, 5)
    assert ablation.verdict.endswith("The gain comes from beta.")
    assert ablation.remarks == ["With a budget in iterations, more ants get more work done."]

    def mean_gap(config):
        return np.mean([faco.solve("europe50", config, seed=s, iterations=10).gap_percent for s in range(1, 11)])

    top = ablation.to_frame().iloc[0]
    assert top["alone"] == pytest.approx(mean_gap(BLIND) - mean_gap(BLIND.with_options(beta=3)))
    assert top["left_out"] == pytest.approx(mean_gap(BLIND.with_options(**decoys)) - ablation.gaps[1])


def test_it_finds_two_options_that_only_work_together(inline_workers):
    """Trails need both to be laid and to be followed."""
    first = faco.preset("ras", beta=0, alpha=0, weight_general=0, schedule="none", rho=0.3)
    second = first.with_options(alpha=1, weight_general=5, candidates=19)
    ablation = faco.ablate(["uniform30", "circle24"], first, second, seeds=5, iterations=40)
    assert roles(ablation) == {"alpha": "only with others", "weight-general": "only with others"}


def test_a_loss_is_called_one_and_noise_explains_nothing(inline_workers):
    assert faco.ablate("uniform30", "mmas", BLIND, iterations=2).verdict.endswith("The loss comes from beta.")
    level = faco.ablate("uniform30", "mmas", faco.preset("mmas", restart_after=99), iterations=2)
    assert (level.verdict.startswith("No difference shows"), roles(level), level.p_value) == (True, {}, 1)


@pytest.mark.parametrize("instance", ["uniform30", "ta001"])
def test_between_presets_each_mix_differs_in_just_its_options(instance):
    problem = faco.load(instance)

    def differing(one, other):
        a, b = (applicable(resolve(config.preset, config.options, problem), problem) for config in (one, other))
        for values in (a, b):
            values["local_search"] = values["local_search"].replace("specific", next(iter(problem.local_searches())))
        return {name.replace("_", "-") for name in a.keys() & b.keys() if a[name] != b[name]}

    for first, second in itertools.permutations(map(faco.preset, ["ras", "mmas", "acs", "auto", "thesis-acs"]), 2):
        plan = planned([instance], first, second)
        groups = [set(difference["options"].split(" + ")) for difference in plan.ablation["differences"]]
        assert sorted(itertools.chain(*groups)) == sorted(differing(first, second))
        for group, difference in zip(groups, plan.ablation["differences"], strict=True):
            assert differing(first, plan.configs[difference["alone"]]) == group
            assert differing(second, plan.configs[difference["without"]]) == group


def test_what_belongs_together_moves_together():
    def changes(*arguments):
        return {one["options"]: one["change"] for one in planned(*arguments).ablation["differences"]}

    other = faco.preset("as", representation="position", family="ant-colony-system", xi=0.3, ants=9)
    assert changes(["uniform30"], faco.preset("as", decision_rule="random"), other.with_change(5, rho=0.1)) == {
        "ants": "25 → 9",  # and rank, which follows it in both
        "family": "ant-system → ant-colony-system (with xi 0.3)",
        "changes": "none → 1",
        "representation + first-decision + upgrade + evaporation": (
            "successor → position, first-random → all-random, symmetric → asymmetric, symmetric → asymmetric"
        ),
    }


def test_a_default_that_follows_the_instance_keeps_doing_so_or_says_that_it_cannot():
    plan = planned(["economy30", "economy60"], faco.preset("mmas"), faco.preset("auto"))
    mix, large = plan.configs["A with first-decision"], faco.load("economy60")
    assert resolve(mix.preset, mix.options, large).destroy_size == resolve("auto", {}, large).destroy_size
    assert not any("follow the instance" in remark for remark in plan.ablation["remarks"])
    plan = planned(["uniform30", "uniform1000"], faco.preset("mmas"), faco.preset("auto"))
    assert "evaporation and upgrade should follow the instance" in plan.ablation["remarks"][-1]


def test_failed_runs_are_left_out_and_named(inline_workers):
    def moody(tau, it):
        raise KeyError("moody")

    ablation = faco.ablate("circle24", BLIND, faco.preset("mmas", update=moody), seeds=2, iterations=2)
    assert ablation.verdict == "No seed has a result from both mmas and mmas + moody."
    effects = {effect.options: effect for effect in ablation.effects}
    assert (effects["beta"].alone > 0, math.isnan(effects["update"].alone)) == (True, True)
    assert "4 runs failed" in ablation.remarks[0]


def test_the_commands(inline_workers, tmp_path):
    def run(*words, status=0):
        result = CliRunner().invoke(main, list(map(str, words)))
        assert result.exit_code == status, result.output
        return result.output

    (tmp_path / "my own.toml").write_text("beta = 0")
    ends = ["--from", f"{tmp_path / 'my own.toml'} rho=0.1", "--to", "mmas"]
    assert "From my own to mmas" in run("ablate", "uniform30", *ends, "--iterations", 2, "--out", tmp_path / "out")
    assert "The gain comes from beta." in batch_report(Results.read(tmp_path / "out"))
    assert "differ in nothing" in run("ablate", "tai10a", "--from", "mmas", "--to", "mmas beta=1", status=2)
    assert "is no configuration" in run("ablate", "tai10a", "--from", "mmas rho 0.1", "--to", "as", status=2)

    race = ["tune", "uniform30", "--beta", 0, "--only", "beta,p-best", "--experiments", 30, "--iterations", 2]
    assert "--ablate" in run(*race, "--out", tmp_path / "race")
    assert "The gain comes from beta." in run(*race, "--out", tmp_path / "race", "--ablate")
