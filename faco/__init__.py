"""Ant colony optimisation for permutation problems, one step at a time.

`load` gives a problem and `preset` a configuration. `solve` runs them to the end, `Colony` steps through a run, and
`Run` adds the debugger. `advise`, `explore`, `compare`, `batch`, `tune` and `ablate` make many runs.
Examples assume `import faco`.

The names in `__all__` are the public interface. They load on first use, so that `faco --help` does not wait for numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from faco.advice.advising import advise
    from faco.bridge.double_bridge import DoubleBridge
    from faco.bridge.graph import LoopGraph
    from faco.catalogue.loading import load
    from faco.configuration.config import Config, preset
    from faco.debugger.run import Run
    from faco.engine.colony import Colony
    from faco.engine.solving import solve
    from faco.errors import FacoError
    from faco.experiments.comparison import compare
    from faco.exploring import explore
    from faco.formats.run_file import load_config
    from faco.notebook import show
    from faco.problem import Problem
    from faco.studies import ablate, batch, export_ioh, run_times, tune

__version__ = "0.3.0"
__all__ = [
    "Colony", "Config", "DoubleBridge", "FacoError", "LoopGraph", "Problem", "Run",
    "ablate", "advise", "batch", "compare", "explore", "export_ioh", "load", "load_config", "preset", "run_times",
    "show", "solve", "tune",
]  # fmt: skip

_HOMES = {
    "Colony": "faco.engine.colony",
    "Config": "faco.configuration.config",
    "FacoError": "faco.errors",
    "DoubleBridge": "faco.bridge.double_bridge",
    "LoopGraph": "faco.bridge.graph",
    "advise": "faco.advice.advising",
    "explore": "faco.exploring",
    "batch": "faco.studies",
    "tune": "faco.studies",
    "ablate": "faco.studies",
    "run_times": "faco.studies",
    "export_ioh": "faco.studies",
    "load_config": "faco.formats.run_file",
    "Problem": "faco.problem",
    "Run": "faco.debugger.run",
    "compare": "faco.experiments.comparison",
    "load": "faco.catalogue.loading",
    "preset": "faco.configuration.config",
    "show": "faco.notebook",
    "solve": "faco.engine.solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'faco' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
