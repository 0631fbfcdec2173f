"""Describes what a release offers and how it runs, so that later versions can be held to it.

When a version is released, `python -m tests.support.release NAME` writes tests/releases/NAME.json.
"""

import hashlib
import inspect
import json
import sys
from importlib import import_module

import click
import numpy as np

from tests.support.processes import ROOT

FOLDER = ROOT / "tests/releases"
CLASSIC = ("as", "eas", "ras", "mmas", "acs", "bwas", "ant-density", "ant-quantity")
PROBLEM_CLASSES = {"tsp": "TSP", "qap": "QAP", "fsp": "FlowShop", "lop": "LinearOrdering"}
#: Instance, preset, local search, iterations and seed. The long runs reach a restart.
RUNS = [
    *(
        (instance, preset, search, iterations, seed)
        for instance in ("uniform30", "tai12a", "ta001", "economy30")
        for preset in CLASSIC
        for search, iterations, seed in (("none", 60, 1), ("none", 60, 2), ("specific", 8, 3))
    ),
    ("uniform30", "mmas", "none", 900, 4),
    ("uniform30", "bwas", "none", 400, 4),
]
_WHOLE_COLUMNS = ("iteration", "solutions", "best", "restart_best", "iteration_best", "worst", "deposit_ants")
_REAL_COLUMNS = ("mean", "trail_smallest", "trail_mean", "trail_largest", "branching", "convergence", "entropy")


def find(path):
    """The object at `module:name.member`."""
    module, _, names = path.partition(":")
    found = import_module(module)
    for name in names.split("."):
        found = getattr(found, name)
    return found


def parameters_of(function):
    """Each as [name, kind, default], with None where there is no default."""
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def signatures():
    import faco
    from faco import plots

    paths = [f"faco.plots:{name}" for name in plots.__all__]
    for name in faco.__all__:
        value = getattr(faco, name)
        paths += [f"faco:{name}", f"{value.__module__}:{name}"]
        if inspect.isclass(value) and name != "FacoError":
            paths += [f"faco:{name}.{member}" for member in _public(value) if callable(getattr(value, member))]
    paths += [f"faco.problems.{key}.problem:{name}" for key, name in PROBLEM_CLASSES.items()]
    paths += [f"faco.problems.tsp.problem:TSP.{maker}" for maker in ("from_matrix", "from_points", "from_roads")]
    return {path: [] if path.endswith("FacoError") else parameters_of(find(path)) for path in paths}


def members():
    """The public attributes of each kind of object that the interface hands out."""
    import faco

    moments, problem = [], faco.load("uniform30")
    faco.solve(problem, faco.preset("mmas", schedule=moments.append), iterations=1)
    run = faco.Run(problem, faco.preset("mmas", alpha=0))
    run.go_to(50)
    run.go_to(40)
    run.change(beta=1)
    run.go_to(80)
    comparison = faco.compare(problem, ["as", "acs"], seeds=2, iterations=2)
    objects = {
        "colony": faco.Colony(problem),
        "run": run,
        "config": run.config,
        "settings": run.settings,
        "best": run.best,
        "trace": run.trace,
        "event": run.trace.events[0],
        "ghost": run.ghosts[0],
        "finding": run.diagnose()[0],
        "result": faco.solve(problem, iterations=1),
        "comparison": comparison,
        "contrast": comparison.contrasts[0],
        "moment": moments[0],
        "problem": faco.Problem(),
        "bridge": faco.DoubleBridge(),
        "graph": faco.LoopGraph(),
    }
    frames = {
        "trace columns": run.trace.to_frame(),
        "trail history columns": run.trail_history(0, 1, since=78),
        "comparison columns": comparison.to_frame(),
        "band columns": comparison.bands(),
    }
    return (
        {name: _public(value) for name, value in objects.items()}
        | {name: list(frame.columns) for name, frame in frames.items()}
        | {"decision": _public(run.step_decision()), "loaded problem": _public(problem)}
    )


def commands(group=None, prefix="faco"):
    """For each command, what its arguments and flags accept."""
    if group is None:
        from faco.cli.main import main as group
    described = {}
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            described |= commands(command, f"{prefix} {name}")
        else:
            described[f"{prefix} {name}"] = {
                spelling if isinstance(parameter, click.Option) else f"argument {place}": _accepted(parameter)
                for place, parameter in enumerate(command.params)
                for spelling in parameter.opts
            }
    return described


def choices():
    """The presets, and the named values of each option."""
    from faco.configuration.options import OPTIONS
    from faco.configuration.presets import PRESETS

    return {"preset": list(PRESETS)} | {name: list(option.choices) for name, option in OPTIONS.items()}


def trace_of(instance, preset, local_search, iterations, seed):
    """A digest of all whole numbers, and the sum of each real column, whose last digits depend on the processor."""
    import faco

    colony = faco.Colony(faco.load(instance), faco.preset(preset, local_search=local_search), seed=seed)
    for _ in range(iterations):
        colony.step()
    whole = [colony.trace[name].tolist() for name in _WHOLE_COLUMNS]
    whole += [colony.best.solution.tolist(), [(event.iteration, event.kind) for event in colony.trace.events]]
    return {
        "best": colony.best.cost,
        "digest": hashlib.sha256(json.dumps(whole).encode()).hexdigest()[:16],
        "sums": [float(np.sum(colony.trace[name])) for name in _REAL_COLUMNS],
    }


def _public(value):
    return [name for name in dir(value) if not name.startswith("_")]


def _accepted(parameter):
    words = ["required"] * parameter.required + ["repeats"] * (parameter.multiple or parameter.nargs == -1)
    words += ["no value"] * getattr(parameter, "is_flag", False) + [f"${parameter.envvar}"] * bool(parameter.envvar)
    return " ".join([*words, *getattr(parameter.type, "choices", ())])


if __name__ == "__main__":
    parts = {"signatures": signatures(), "members": members(), "commands": commands(), "choices": choices()}
    parts["traces"] = {json.dumps(run): trace_of(*run) for run in RUNS}
    # A line for each entry, so that the file can be read.
    sections = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for part, entries in parts.items()
    )
    with (FOLDER / f"{sys.argv[1]}.json").open("x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(sections) + "\n}\n")
