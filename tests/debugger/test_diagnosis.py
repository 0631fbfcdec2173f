import numpy as np
import pytest

import faco
from faco.debugger.diagnosis import RULES


def recent_mean(run, column):
    return run.trace[column][-50:].mean()


def restarts(run):
    return sum(event.kind == "restart" and event.iteration > run.iteration - 600 for event in run.trace.events)


def agreement_with_the_heuristic(run):
    by_heuristic = (run.layer("heuristic") / run.layer("heuristic").max(axis=1, keepdims=True)) ** run.settings.beta
    return np.minimum(run.layer("probability"), by_heuristic / by_heuristic.sum(axis=1, keepdims=True)).sum()


def cost(run):
    return run.best.cost


#: Preset, options, and a measure of the trouble that the remedy must lower.
PROVOKED = [
    ("heuristic drowning the trails", "mmas", {"beta": 20}, agreement_with_the_heuristic),
    ("bounds too tight", "mmas", {"rho": 0.1, "bound_lower": "ratio", "bound_ratio": 0.5}, cost),
    ("restarts too frequent", "mmas", {"restart": "stagnation", "restart_after": 5}, restarts),
    ("trails not learning", "mmas", {"alpha": 0}, cost),
    ("trails not learning", "mmas", {"schedule": "none"}, cost),
    ("trails not learning", "as", {"limits": True, "ants": 50, "beta": 1}, cost),
    ("trails too faint", "mmas", {"alpha": 0.2}, cost),
    ("trails too faint", "acs", {"q0": 0}, cost),
    ("evaporation too slow", "mmas", {"rho": 0.001}, cost),
    ("evaporation too fast", "mmas", {"rho": 0.99, "alpha": 1.5}, cost),
    ("heuristic unused", "mmas", {"beta": 0, "rho": 0.1}, cost),
    ("too few ants", "mmas", {"ants": 1}, cost),
    ("every ant rewarded", "as", {}, cost),
    ("choices too greedy", "acs", {"q0": 0.999, "restart": "stagnation"}, cost),
    ("choices too greedy", "mmas", {"alpha": 8, "rho": 0.3}, cost),
    ("bounds too tight", "acs", {"limits": True}, cost),
    ("early stagnation", "ras", {"alpha": 3}, lambda run: -recent_mean(run, "distance")),
    (
        "restarts never firing",
        "mmas",
        {"rho": 0.1, "restart_branching": 0.5, "restart_after": 50},
        lambda r: -restarts(r),
    ),
    (
        "bounds never reached",
        "mmas",
        {"bound_lower": "ratio", "bound_ratio": 1e-12, "restart": "never", "alpha": 0.9},
        lambda run: -recent_mean(run, "share_at_min"),
    ),
    ("bounds never reached", "mmas", {"rho": 0.1, "bound_upper": "eas"}, cost),
    ("best outside the candidate lists", "mmas", {"rho": 0.1, "candidates": 2}, cost),
]


def first_findings(run, within):
    for iteration in range(run.iteration + 50, run.iteration + within + 1, 50):
        run.go_to(iteration)
        if findings := run.diagnose():
            return findings
    return []


def test_every_diagnosis_is_provoked():
    assert {kind for kind, *_ in PROVOKED} == set(RULES)


@pytest.mark.parametrize(("kind", "preset", "options", "trouble"), PROVOKED)
@pytest.mark.lengthy
def test_the_remedy_clears_the_diagnosis_and_the_trouble(kind, preset, options, trouble):
    problem, config = faco.load("uniform100"), faco.preset(preset, **options)
    treated = faco.Run(problem, config)
    finding = first_findings(treated, 1500)[0]
    assert finding.kind == kind
    if finding.needs_new_run:
        treated = faco.Run(problem, config.with_options(**finding.remedy))
    else:
        treated.change(**finding.remedy)
    assert first_findings(treated, 700) == []
    untreated = faco.Run(problem, config)
    untreated.go_to(treated.iteration)
    assert trouble(treated) < trouble(untreated)


@pytest.mark.parametrize("instance", ["europe50", "tai20a", "ta021", "economy30"])
@pytest.mark.parametrize(
    ("config", "iterations"),
    [("mmas", 800), ("acs", 800), (faco.preset("mmas", local_search="specific", ants=5), 400), ("auto", 100)],
    ids=["mmas", "acs", "mmas-searching", "auto"],
)
def test_healthy_presets_raise_none_on_most_seeds(instance, config, iterations):
    problem = faco.load(instance)
    problem.best_known = None  # a run at the best known value is never diagnosed
    assert sum(bool(first_findings(faco.Run(problem, config, seed=seed), iterations)) for seed in (1, 2, 3)) <= 1


@pytest.mark.parametrize(("instance", "preset"), [("europe50", "ras"), ("europe50", "eas"), ("tai20a", "eas")])
def test_the_remedy_for_stagnation_also_suits_a_new_run(instance, preset):
    problem, config = faco.load(instance), faco.preset(preset)
    (finding,) = first_findings(faco.Run(problem, config), 600)
    assert finding.kind == "early stagnation"
    before, after = (
        np.mean([faco.solve(problem, one, seed=seed, iterations=400).gap_percent for seed in (2, 3, 4)])
        for one in (config, config.with_options(**finding.remedy))
    )
    assert after < before + 0.5


def test_stagnation_under_the_users_update_is_met_with_restarts():
    def greedy(tau, it):
        tau *= 0.5
        tau[it.components(it.best.solution)] += 1000
        return tau

    (finding,) = first_findings(faco.Run("uniform30", faco.preset("as", update=greedy)), 200)
    assert finding.remedy == {"restart": "distance", "restart_after": 50}
