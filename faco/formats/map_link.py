"""A parameter map as the query of a web address.

Its keys are those of a run's link and a few more, all behind the prefix `explore.`, so the other pages ignore them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from faco.configuration.budget import Budget
from faco.configuration.declaration import dashed, whole_number
from faco.configuration.own_functions import as_stored
from faco.configuration.text_codec import value_as_text
from faco.errors import FacoError
from faco.formats.link import read_link, write_link
from faco.formats.run_file import RunSpec

_PREFIX = "explore."
_SIDES = ("across", "down")


@dataclass(frozen=True)
class MapSpec:
    """A map as links and lessons describe it."""

    #: The instance, the configuration that all cells start from, the first seed and the budget.
    run: RunSpec
    #: The option across, and perhaps one down.
    sweep: Mapping[str, Sequence[Any]]
    seeds: int
    measure: str
    #: The iterations or solutions on show. By default, the end.
    moment: int | None = None


def write_map_link(spec: MapSpec) -> str:
    pairs: list[tuple[str, Any]] = list(parse_qsl(write_link(spec.run)))
    for side, (name, values) in zip(_SIDES, spec.sweep.items(), strict=False):
        pairs.append((side, f"{dashed(name)}:{','.join(map(value_as_text, values))}"))
    pairs += [
        ("solutions", spec.run.budget.solutions),
        ("seeds", spec.seeds),
        ("show", spec.measure),
        ("at", spec.moment),
    ]
    return urlencode(
        [(_PREFIX + key, value) for key, value in pairs if value is not None], quote_via=quote, safe=":,=/"
    )


def read_map_link(pairs: Sequence[tuple[str, str]]) -> MapSpec | None:
    """None if the query describes no map."""
    own = [(key.removeprefix(_PREFIX), value) for key, value in pairs if key.startswith(_PREFIX)]
    if not own:
        return None
    run, values = read_link(own) or RunSpec(), dict(own)
    try:
        if "across" not in values:
            raise FacoError("it names no option to vary. Perhaps it was cut short.")
        axes = [values[side].partition(":") for side in _SIDES if side in values]
        sweep = {name: [as_stored(name, value) for value in listed.split(",")] for name, _, listed in axes}
        solutions, seeds, moment = (
            whole_number(key, values[key], 1) if key in values else None for key in ("solutions", "seeds", "at")
        )
    except FacoError as error:
        raise FacoError(f"The link cannot be opened: {error}") from None
    run = replace(run, budget=Budget(run.budget.iterations, solutions))
    return MapSpec(run, sweep, seeds or 1, values.get("show", "gap"), moment)
