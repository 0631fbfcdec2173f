"""The mixes of options that make no sense, each refused with the way out."""

from typing import TYPE_CHECKING

from faco.configuration.declaration import dashed
from faco.configuration.instance_values import Matrix
from faco.configuration.options import DESTROYING, NEIGHBOUR_RULES, OPTIONS, Settings
from faco.errors import FacoError, quoted, suggestion
from faco.user_functions import function_name

if TYPE_CHECKING:
    from faco.problem import TrustedProblem

#: (option, value) needs (other option, one of these values).
REQUIREMENTS: dict[tuple[str, str], tuple[str, tuple[str | bool, ...]]] = {
    ("first_decision", "first-random"): ("representation", ("successor",)),
    ("first_decision", "first-dummy"): ("representation", ("successor",)),
    ("first_decision", "focused"): ("representation", ("successor",)),
    ("first_decision", "all-random"): ("representation", ("position",)),
    ("first_decision", "in-order"): ("representation", ("position",)),
    ("first_decision", "segment"): ("representation", ("position",)),
    ("evaporation", "symmetric"): ("representation", ("successor",)),
    ("evaporation", "neighbour"): ("decision_rule", NEIGHBOUR_RULES),
    ("upgrade", "symmetric"): ("representation", ("successor",)),
    ("upgrade", "summation"): ("representation", ("position",)),
    ("upgrade", "neighbour"): ("decision_rule", NEIGHBOUR_RULES),
    ("schedule", "interpolation"): ("limits", (True,)),
}


def spelled(value: object) -> str:
    """An option's value as files and messages spell it."""
    if isinstance(value, bool):
        return str(value).lower()
    if callable(value):
        return function_name(value)
    if isinstance(value, Matrix):
        return repr(value).strip("<>")
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def check_mix(settings: Settings, problem: "TrustedProblem") -> None:
    for (name, value), (other, allowed) in REQUIREMENTS.items():
        if getattr(settings, name) == value:
            _require(settings, name, other, allowed)
    if settings.evaporation == "neighbour":
        _require(settings, "evaporation", "upgrade", ("neighbour",))
    if settings.bound_upper == "ras" and settings.weight_elitist <= 1:
        raise FacoError(
            f"bound-upper = ras gives no trail at weight-elitist = {spelled(settings.weight_elitist)}. "
            "Raise weight-elitist above 1, or choose another bound-upper."
        )
    if settings.first_decision in DESTROYING and settings.destroy_size > problem.size:
        raise FacoError(
            f"destroy-size = {settings.destroy_size} is more than the {problem.size} decisions that "
            f"first-decision = {settings.first_decision} can take out here. "
            f"Set destroy-size to {problem.size} or less."
        )
    _check_functions(settings)
    _check_sizes(settings, problem)
    searches = local_search_names(problem)
    if settings.local_search not in searches:
        raise FacoError(
            f"local-search = {quoted(settings.local_search)} does not exist for this problem ({problem.key}). "
            f"Choose one of {', '.join(searches)}.{suggestion(settings.local_search, searches)}"
        )


def _check_functions(settings: Settings) -> None:
    if callable(settings.weights):
        for other, allowed in (("family", "ant-system"), ("move_deposit", "none")):
            if getattr(settings, other) != allowed:
                raise FacoError(
                    f"weights = {spelled(settings.weights)} does not work with {dashed(other)} = "
                    f"{getattr(settings, other)}. There each move changes the trails, but the function is called only "
                    f"once an iteration. Set {dashed(other)} to {allowed}."
                )
    if callable(settings.update) and callable(settings.schedule):
        raise FacoError(
            f"update = {spelled(settings.update)} does not work with schedule = {spelled(settings.schedule)}. "
            "The update replaces the deposit, so the schedule would not be asked. Leave one of them out."
        )


def _check_sizes(settings: Settings, problem: "TrustedProblem") -> None:
    size = problem.size
    if (first := settings.first_solution) and len(first) not in (size, problem.presented_size):
        raise FacoError(f"first-solution has {len(first)} items, but this instance has {problem.presented_size}.")
    if settings.heuristic and settings.heuristic.array.shape not in ((size, size), (size + 1, size)):
        raise FacoError(f"heuristic is {spelled(settings.heuristic)}, but this instance needs {size} × {size}.")


def local_search_names(problem: "TrustedProblem") -> list[str]:
    own = list(problem.local_searches())
    none, specific, *generic = OPTIONS["local_search"].choices
    return [none, *([specific] if own else []), *own, *generic]


def _require(settings: Settings, name: str, other: str, allowed: tuple[str | bool, ...]) -> None:
    if getattr(settings, other) not in allowed:
        raise FacoError(
            f"{dashed(name)} = {getattr(settings, name)} does not work with "
            f"{dashed(other)} = {spelled(getattr(settings, other))}. "
            f"Set {dashed(other)} to {' or '.join(map(spelled, allowed))}, or choose another {dashed(name)}."
        )
