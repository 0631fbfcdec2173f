"""The spaces, `faco tune`, and the real irace on our export."""

import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import faco as library
from faco.catalogue.generating import generate
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import resolve
from faco.guarded_problem import trusted
from faco.tuning.parameters import Span
from faco.tuning.sampling import Sampler
from faco.tuning.space import Space
from tests.support.problems import KINDS, Displacement, random_problem
from tests.support.processes import environment, faco

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with the package irace")

SPACES = [
    ("generic", [], library.preset("mmas")),
    ("free", [], library.preset("auto")),
    ("generic", [], library.preset("acs", bound_upper="ras", weight_elitist=3, first_decision="destroy", rho=1e-6)),
    (
        "free",
        ["representation", "upgrade", "limits", "bound-upper", "local-search"],
        library.preset("mmas", schedule="interpolation"),
    ),
    ("free", ["preset", "evaporation", "schedule", "weight_elitist"], library.preset("ras", decision_rule="best")),
]


def problems_of(kind):
    if kind == "large":
        return [library.load("circle24"), generate("tsp-uniform", 3100, 1)]
    return [trusted(Displacement(2))] if kind == "own" else [random_problem(kind, size) for size in (4, 9)]


@pytest.mark.parametrize("kind", [*KINDS[:3], *KINDS[4:], "own", "large"])
@pytest.mark.parametrize("details", SPACES)
@pytest.mark.lengthy
def test_every_configuration_that_can_be_sampled_is_valid(kind, details):
    problems = problems_of(kind)
    space = Space(*details, problems)
    sampler = Sampler(space.parameters, np.random.default_rng(0))
    first = sampler.sample(150, [], 0)
    candidates = [*first, *sampler.sample(100, [sampler.adopt(space.start_values), *first[:3]], 0.5)]
    for index, candidate in enumerate(candidates):
        config = space.config(candidate.values)
        for problem in problems:
            resolve(config.preset, config.options, problem)
        if index % 10 == 0:
            library.Colony(problems[0], config).step()
        active = [parameter.option for parameter in space.parameters if parameter.is_active(candidate.values)]
        assert active == list(candidate.values)


#: What a user brings, and what only measures.
NEVER_TUNED = {"update", "weights", "estimate", "first_solution", "heuristic", "branching_lambda"}


def test_the_free_space_holds_every_component_and_no_idle_option():
    problem = library.load("circle24")
    space = Space("free", [], library.preset("mmas"), [problem])
    assert {parameter.option for parameter in space.parameters} == set(OPTIONS) - NEVER_TUNED
    drawn = [candidate.values for candidate in Sampler(space.parameters, np.random.default_rng(0)).sample(600, [], 0)]
    for name, option in OPTIONS.items():
        if option.choices and name not in ("local_search", *NEVER_TUNED):
            assert {values[name] for values in drawn if name in values} == set(option.choices)
    for values in drawn:
        assert ("xi" in values) == (values["family"] == "ant-colony-system")
        assert ("p_best" in values) == (values["limits"] and values["bound_lower"] == "p-best")
    start = space.config(space.start_values)
    assert resolve(start.preset, start.options, problem) == resolve("mmas", {}, problem)


@pytest.mark.lengthy
def test_tuning_beats_the_default_on_unseen_instances_and_resumes(tmp_path):
    flags = ["tune", "economy30", "planted25", "--test", "random40", "--experiments", 120, "--solutions", 100]
    assert "tuned is better (Wilcoxon test" in faco(*flags, "--out", tmp_path / "a").stdout
    runs = (tmp_path / "a/runs.jsonl").read_text().splitlines(keepends=True)
    assert 100 < len(runs) <= 120
    assert {json.loads(line)["instance"] for line in runs} == {"economy30", "planted25"}
    test = pd.read_csv(tmp_path / "a/test/results.csv").set_index(["config", "seed"])["cost"]
    assert (
        json.loads(faco("run", "random40", "--config", tmp_path / "a/tuned.toml", "--json").stdout)["cost"]
        == test["tuned", 1]
    )
    assert test["tuned"].mean() > test["default"].mean()

    (tmp_path / "b").mkdir()
    shutil.copy(tmp_path / "a/experiment.json", tmp_path / "b")
    (tmp_path / "b/runs.jsonl").write_text("".join(runs[:70]))
    faco(*flags, "--out", tmp_path / "b")
    assert (tmp_path / "b/tuned.toml").read_text() == (tmp_path / "a/tuned.toml").read_text()
    assert len((tmp_path / "b/runs.jsonl").read_text().splitlines()) == len(runs)
    assert "another experiment" in faco(*flags, "--seed", 2, "--out", tmp_path / "b", status=2).stderr


@pytest.mark.parametrize(
    ("instances", "details", "message"),
    [
        (["circle24", "ta001"], {}, "one problem at a time"),
        ("circle24", {"only": ["xi"]}, "xi has no effect"),
        ("circle24", {"only": ["rhoo"]}, "Did you mean rho"),
        ("circle24", {"experiments": 5}, "from 30"),
        ("circle24", {"start": library.preset("as").with_change(5, rho=1)}, "mid-run changes"),
    ],
)
def test_a_task_that_cannot_be_is_refused(instances, details, message, tmp_path):
    with pytest.raises(library.FacoError, match=message):
        library.tune(instances, out=tmp_path, **details)


def r(script, folder):
    done = subprocess.run(["Rscript", "-e", script], cwd=folder, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout


@needs_r
@pytest.mark.lengthy
def test_the_real_irace_tunes_from_a_folder_with_spaces(tmp_path):
    """On a problem that is maximised. The next test calls the runner for all four."""
    instances = ["economy30", "economy60"]
    flags = ["--only", "rho", "--experiments", 42, "--solutions", 50, "--out", tmp_path / "first place"]
    faco("export", "irace", *instances, *flags)
    folder = (tmp_path / "first place").rename(tmp_path / "it's my tuning")
    assert "# Best configurations as commandlines" in r("irace::irace.cmdline()", folder)
    seed, cost = r(
        'load("irace.Rdata"); cat(iraceResults$state$.irace$instancesList[1, "seed"], iraceResults$experiments[1, 1])',
        folder,
    ).split()
    costs = [library.solve(library.load(name), seed=int(seed), solutions=50).cost for name in instances]
    assert -float(cost) in costs


@needs_r
@pytest.mark.parametrize("instance", ["circle24", "tai12a", "ta001", "economy30"])
@pytest.mark.parametrize("kind", ["generic", "free"])
@pytest.mark.lengthy
def test_whatever_irace_samples_is_valid_and_in_our_space(instance, kind, tmp_path):
    faco("export", "irace", instance, "--test", instance, "--space", kind, "--solutions", 10, "--out", tmp_path)
    script = """library(irace); p <- readParameters("parameters.txt", digits = 4)
        s <- checkScenario(readScenario("scenario.txt"))
        start <- cbind(.ID. = 0, readConfigurationsFile("configurations.txt", p), .PARENT. = NA)
        for (c in list(start, irace:::sampleUniform(p, 150, 4))) for (i in seq_len(nrow(c)))
            cat("@", buildCommandLine(c[i, p$names], p$switches), "\\n")"""
    lines = [line.split()[1:] for line in r(script, tmp_path).splitlines() if line[:1] == "@"]
    problem = library.load(instance)
    space = Space(kind, [], library.preset("mmas"), [problem])
    assert len(lines) == 151
    for words in lines:
        given = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
        config = library.preset(preset := given.pop("preset", "mmas"), **given)
        resolve(config.preset, config.options, problem)
        values = config.options | ({"preset": preset} if kind == "generic" else {})
        active = [parameter for parameter in space.parameters if parameter.is_active(values)]
        assert {parameter.option for parameter in active} == set(values)
        assert all(isinstance(p.domain, Span) or values[p.option] in p.domain for p in active)
    token = (tmp_path / "test-instances.txt").read_text().strip()
    done = subprocess.run(
        [tmp_path / "target-runner", "1", "1", "5", token, *lines[0]], capture_output=True, text=True, env=environment()
    )
    expected = library.solve(problem, seed=5, solutions=10).cost
    assert (float(done.stdout), done.stderr) == (-expected if problem.maximise else expected, "")


@needs_r
@pytest.mark.parametrize("count", [1, 3, 8, 15, 16, 17, None])
@pytest.mark.lengthy
def test_the_exported_budget_is_the_least_that_irace_accepts(count, tmp_path):
    """None stands for the whole free space."""
    names = ["alpha", "beta", "rho", "ants", "candidates", "q0", "rank", "schedule-value", "weight-elitist", "p-best"]
    names += ["mutation", "restart-after", "restart-branching", "penalise-worst", "init", "move-deposit", "family"]
    space = ["--only", ",".join(names[:count])] if count else ["--space", "free"]
    done = faco("export", "irace", "circle24", *space, "--experiments", 30, "--out", tmp_path)
    script = """library(irace); p <- readParameters("parameters.txt"); s <- checkScenario(readScenario("scenario.txt"))
        rounds <- floor(irace:::computeNbIterations(p$nbVariable))
        survivors <- floor(irace:::computeTerminationOfRace(p$nbVariable))
        cat("@", s$maxExperiments, irace:::computeMinimumBudget(s, survivors, rounds, NA))"""
    written, least = map(int, r(script, tmp_path).partition("@")[2].split())
    assert written == least
    assert f"irace needs {least} experiments" in done.stderr
