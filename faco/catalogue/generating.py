"""Random instances of the classes that the registry lists."""

from pkgutil import resolve_name

from faco.configuration.declaration import whole_number
from faco.errors import FacoError
from faco.problem import TrustedProblem
from faco.registry import GENERATORS


def generate(class_name: str, size: int, seed: int, machines: int | None = None) -> TrustedProblem:
    key, generator = class_name.partition("-")[0], GENERATORS[class_name]
    if machines is not None and key != "fsp":
        raise FacoError(f"machines applies to flow shops, not to {class_name}.")
    extra = {} if machines is None else {"machines": whole_number("machines", machines, 1, 1000)}
    function = resolve_name(f"faco.problems.{key}.generators:{generator.function}")
    problem = function(whole_number("size", size, 3, generator.largest), seed, **extra)
    shape = f"{size}x{problem.times.shape[1]}" if key == "fsp" else size
    problem.name = f"{class_name}-{shape}-{seed}"
    return problem
