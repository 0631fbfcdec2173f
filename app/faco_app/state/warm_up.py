"""Gets the engine's kernels compiled or loaded before the first Play."""

from functools import cache

from faco.catalogue.classes import generate
from faco.engine.colony import Colony


@cache
def warm_up() -> None:
    Colony(generate("tsp-uniform", 5, 1)).step()
