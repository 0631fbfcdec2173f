"""The classes of instances that faco can generate."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from faco.configuration.declaration import whole_number
from faco.errors import FacoError

if TYPE_CHECKING:
    from faco.problem import TrustedProblem


@dataclass(frozen=True)
class InstanceClass:
    about: str
    #: In the problem's `generators` module, which is imported late because it loads numba.
    function: str
    largest: int = 5000


CLASSES = {
    "tsp-uniform": InstanceClass("cities spread evenly over a square", "uniform", 1_000_000),
    "tsp-clustered": InstanceClass("cities around random centres", "clustered", 1_000_000),
    "tsp-circle": InstanceClass("cities on a circle; known optimum", "circle", 100_000),
    "tsp-grid": InstanceClass("cities on a grid; known optimum", "grid", 1_000_000),
    "qap-unstructured": InstanceClass("uniform random distances and flows", "unstructured"),
    "qap-structured": InstanceClass("clustered places and a few heavy flows", "structured"),
    "fsp-random": InstanceClass("times from 1 to 99, as Taillard's", "random_shop"),
    "lop-random": InstanceClass("uniform random entries", "random_table"),
    "lop-planted": InstanceClass("a hidden order wins every pair; known optimum", "planted"),
    "lop-economy": InstanceClass("like an input-output table", "economy"),
}


def generate(class_name: str, size: int, seed: int, machines: int | None = None) -> "TrustedProblem":
    key, _, style = class_name.partition("-")
    if machines is not None and key != "fsp":
        raise FacoError(f"machines applies to flow shops, not to {class_name}.")
    chosen = CLASSES[class_name]
    extra = {} if machines is None else {"machines": whole_number("machines", machines, 1, 1000)}
    function = getattr(import_module(f"faco.problems.{key}.generators"), chosen.function)
    problem = function(whole_number("size", size, 3, chosen.largest), seed, **extra)
    shape = f"{size}x{problem.times.shape[1]}" if key == "fsp" else size
    problem.name = f"{key}-{style}-{shape}-{seed}"
    return problem
