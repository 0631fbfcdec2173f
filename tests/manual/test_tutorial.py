"""The figures in docs/tutorial.md are those that its steps give."""

import shlex
import tomllib

import pytest

import faco as library
from tests.manual.markdown import block, page, rounds_to, stated
from tests.support.processes import faco

PAGE = page("tutorial")


@pytest.fixture
def stagnant():
    run = library.Run(library.load("europe50"), "ras")
    run.go_to(300)
    return run


def remedy(run):
    (finding,) = run.diagnose()
    assert f'"{finding.kind.capitalize()}"' in PAGE
    assert f"**Try {finding.advice}**" in PAGE
    run.change(**finding.remedy)
    run.go_to(600)


def test_the_first_run():
    result = library.solve(library.load("europe50"), iterations=int(stated(PAGE, "type {} into")))
    assert rounds_to(result.gap_percent, stated(PAGE, "this tour is {}% longer"))


def test_the_stagnation(stagnant):
    assert rounds_to(stagnant.trace["gap_percent"][-1], stated(PAGE, "The best tour has a gap of {}%"))
    assert stagnant.best.iteration == int(stated(PAGE, "the last improvement came in iteration {},"))
    assert stagnant.trace["distance"][-1] == 0


def test_the_two_decisions(stagnant):
    names = stagnant.problem.labels
    late = stagnant.step_decision()
    told = stated(PAGE, "This ant is in {}. Only {} and {} have a real chance")
    assert told == tuple(names[city] for city in (late.row, *late.columns[:2]))
    assert late.trail[:2].min() > 1e10 * late.trail[2:].max()

    stagnant.go_to(5)
    early = stagnant.step_decision()
    told = (*stated(PAGE, "The ant is in {}. {} is the favourite"), stated(PAGE, "this ant takes {}. "))
    assert told == tuple(names[city] for city in (early.row, early.columns[0], early.taken))


def test_the_remedy(stagnant):
    remedy(stagnant)
    iteration, gap = stated(PAGE, "The second comes in iteration {}, and the gap falls to {}%")
    assert stagnant.best.iteration == int(iteration)
    assert rounds_to(stagnant.trace["gap_percent"][-1], gap)


@pytest.mark.lengthy
def test_the_export_and_its_commands(stagnant, tmp_path):
    remedy(stagnant)
    exported = stagnant.export("toml")
    assert tomllib.loads(exported) == tomllib.loads(block(PAGE, "toml"))
    (tmp_path / "europe50-ras.toml").write_text(exported, encoding="utf-8")
    commands = [shlex.split(line)[1:] for line in block(PAGE, "sh").splitlines() if line.startswith("faco ")]
    run, batch = (faco(*arguments, cwd=tmp_path).stdout for arguments in commands)
    assert str(stagnant.best.cost) in run
    assert block(PAGE, "text") in batch
