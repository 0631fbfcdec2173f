import itertools

import numpy as np
import pytest

import faco
from faco import plots
from faco.experiments.comparison import differences
from faco.experiments.contrasts import contrasts, holm, verdict


def test_the_p_value_and_the_effect_are_those_of_counting():
    one, other = np.array([1.0, 2, 3, 5, 8]), np.array([4.0, 6, 7, 9, 10])

    def wins(first, second):
        return np.less.outer(first, second).mean()

    pool = np.concatenate([one, other])
    splits = [wins(pool[list(part)], np.delete(pool, part)) for part in itertools.combinations(range(10), 5)]
    [found] = contrasts({"other": other, "one": one}, maximise=False)
    assert (found.better, found.effect) == ("one", pytest.approx(wins(one, other)))
    assert found.p_value == pytest.approx(2 * np.mean(np.array(splits) >= wins(one, other)))
    assert contrasts({"other": other, "one": one}, maximise=True)[0].better == "other"


def test_holm_agrees_with_r():
    # p.adjust(c(0.01, 0.04, 0.03, 0.005), "holm")
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize(
    ("shifts", "runs", "expected"),
    [
        ((0, 100), 10, "a is better."),
        ((100, 0, 200), 10, "b is best."),
        ((0, 0, 100), 10, "There is no single winner, but c is beaten."),
        ((0, 0), 10, "No difference shows in 10 seeds."),
        ((0, 100), 3, "3 seeds are too few to show a difference."),
    ],
)
def test_verdicts(shifts, runs, expected):
    costs = {name: shift + np.arange(runs, dtype=float) for name, shift in zip("abc", shifts, strict=False)}
    assert verdict(list(costs), contrasts(costs, False), runs) == expected


@pytest.mark.parametrize("instance", ["uniform30", "planted25"])
def test_a_comparison_is_made_of_plain_runs(instance):
    problem = faco.load(instance)
    configs = {"blind": faco.preset("mmas", alpha=0, ants=5), "learning": faco.preset("mmas", rho=0.2, ants=10)}
    comparison = faco.compare(problem, configs, seeds=9, iterations=60)
    assert comparison.verdict == "learning is better."
    assert "a large effect" in str(comparison)
    for name, config in configs.items():
        for by, spent in (("iterations", 1), ("solutions", config.options["ants"])):
            band = comparison.bands(by).set_index("config").loc[name].iloc[20]
            costs = [faco.solve(problem, config, seed=s, iterations=band[by] // spent).cost for s in range(1, 10)]
            assert (band["q25"], band["median"], band["q75"]) == tuple(np.quantile(costs, [0.25, 0.5, 0.75]))
        assert comparison.bands("time").query("config == @name")["median"].iloc[-1] == (
            comparison.to_frame().query("config == @name")["cost"].median()
        )
    assert [curve.label for curve in plots.bands(comparison, "time") if curve.label] == list(configs)


def test_differences_leave_out_what_is_alike_and_blank_what_has_no_effect():
    table = differences([faco.preset("mmas"), faco.preset("acs", rho=0.02)], faco.load("circle24"))
    assert (table["ants"], table["xi"]) == ([25, 10], [None, 0.1])
    assert not {"rho", "alpha"} & set(table)


def test_a_bad_configuration_is_named_before_any_run():
    with pytest.raises(faco.FacoError, match=r"^mmas 2: upgrade = summation"):
        faco.compare(faco.load("circle24"), ["mmas", faco.preset("mmas", upgrade="summation")], time=1e6)
