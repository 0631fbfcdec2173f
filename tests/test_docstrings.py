"""`help()` is enough to use a public name, and every example in a docstring gives what it shows."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pytest

import faco
from faco import plots
from faco.advice.search import Suggestion
from faco.configuration.config import Change
from faco.debugger.diagnosis import Finding
from faco.debugger.stepped_construction import Decision
from faco.debugger.timeline import Ghost
from faco.engine.schedules import Moment
from faco.engine.solving import Result
from faco.engine.state import ScoredSolution
from faco.engine.trace import Event, Trace
from faco.experiments.ablation import Ablation, Effect
from faco.experiments.comparison import Comparison
from faco.experiments.contrasts import Contrast
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.lop.problem import LinearOrdering
from faco.problems.qap.problem import QAP
from faco.problems.tsp.problem import TSP
from faco.studies import Tuning

PACKAGE = Path(faco.__file__).parent
EXPORTED = [getattr(module, name) for module in (faco, plots) for name in module.__all__]
#: Users get these from faco, and never construct them.
RETURNED = [
    Ablation, Change, Comparison, Contrast, Decision, Effect, Event, Finding, Ghost, Moment, Result, ScoredSolution,
    Suggestion, Trace, TrustedProblem, Tuning,
]  # fmt: skip
#: Their methods that override one of `TrustedProblem` share its docstring, which `help()` shows.
BUILT_IN_PROBLEMS = [TSP, QAP, FlowShop, LinearOrdering]
MAIN_NAMES = [
    "Colony", "Config", "DoubleBridge", "LoopGraph", "Problem", "Run",
    "batch", "compare", "load", "load_config", "preset", "solve", "tune",
]  # fmt: skip


def examples():
    for path in sorted(PACKAGE.rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
            found = doctest.DocTestFinder().find(import_module(name), extraglobs={"faco": faco})
            yield from (test for test in found if test.examples)


def public_objects():
    for owner in [*EXPORTED, *RETURNED, *BUILT_IN_PROBLEMS]:
        yield owner
        for name, member in vars(owner).items() if inspect.isclass(owner) else ():
            if name.startswith("_") or (owner in BUILT_IN_PROBLEMS and hasattr(TrustedProblem, name)):
                continue
            if isinstance(member, property):
                yield member.fget
            elif isinstance(member, cached_property):
                yield member.func
            elif inspect.isroutine(member):
                yield getattr(owner, name)


def parameters_of(public):
    """Of a class that users only receive, they are its fields."""
    if inspect.isclass(public) and not inspect.isfunction(public.__init__):
        names = inspect.get_annotations(public)
    elif public is Trace:
        names = {}
    else:
        names = inspect.signature(public).parameters
    return [name for name in names if name != "self" and not name.startswith("_")]


EXAMPLES = list(examples())


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_gives_what_it_shows(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert outcome.attempted > 0
    assert outcome.failed == 0, "".join(report)


@pytest.mark.parametrize("name", MAIN_NAMES)
def test_a_main_name_has_an_example_that_is_run(name):
    assert f"{getattr(faco, name).__module__}.{name}" in [example.name for example in EXAMPLES]


@pytest.mark.parametrize("public", list(public_objects()), ids=lambda public: public.__qualname__)
def test_a_public_name_has_its_own_docstring_that_names_its_parameters(public):
    text = public.__doc__
    assert text
    assert not text.startswith(f"{public.__name__}("), "this is the signature that a dataclass makes up"
    # As an entry under Args or Attributes, or in backticks: a word such as "time" may also occur by chance.
    unnamed = [name for name in parameters_of(public) if not re.search(rf"^ +\**{name}: |`{name}`", text, re.MULTILINE)]
    assert not unnamed
