"""A moment of a run as the query of a web address."""

import math
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, urlencode

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import dashed, underscored, whole_number
from faco.configuration.options import OPTIONS
from faco.configuration.route_ends import END_KEYS, RouteEnds
from faco.configuration.text_codec import change_as_text, change_from_text, value_as_text
from faco.errors import FacoError, quoted
from faco.formats.run_file import RunSpec, check_format, check_storable

FORMAT = 1


def write_link(run: RunSpec) -> str:
    """The iterations of its budget are the moment to go to."""
    config = run.config
    check_storable(config)
    pairs: list[tuple[str, object]] = [("format", FORMAT), ("instance", run.instance)]
    pairs += [("preset", config.preset), ("seed", run.seed)]
    pairs += run.ends.given.items()
    pairs += [(dashed(name), value) for name, value in config.options.items()]
    pairs += [("change", change_as_text(change)) for change in config.changes]
    pairs += [("iteration", run.budget.iterations), ("best", run.expected_best)]
    return urlencode([(k, value_as_text(v)) for k, v in pairs if v is not None], quote_via=quote, safe=":,=")


def read_link(pairs: Sequence[tuple[str, str]]) -> RunSpec | None:
    """None if the query describes no run. Keys that mail programs and the like have added are ignored."""
    known = {"format", "instance", "preset", "seed", "iteration", "best", *OPTIONS, *END_KEYS}
    values: dict[str, str] = {}
    for key, value in pairs:
        if underscored(key) in known and values.setdefault(underscored(key), value) != value:
            raise FacoError(f"The link gives {key} twice.")
    changes = [value for key, value in pairs if underscored(key) == "change"]
    if not values and not changes:
        return None
    try:
        check_format(values.get("format", FORMAT), FORMAT)
        options = {name: value for name, value in values.items() if name in OPTIONS}
        config = Config(values.get("preset", Config.preset), options, tuple(map(change_from_text, changes)))
        seed, iteration = (whole_number(name, values.get(name, usual), 0) for name, usual in _USUAL)
        ends: dict[str, Any] = {key: values[key] for key in END_KEYS if key in values}
        best = _cost(values["best"]) if "best" in values else None
        return RunSpec(config, values.get("instance"), None, seed, Budget(iteration or None), RouteEnds(**ends), best)
    except FacoError as error:
        raise FacoError(f"The link cannot be opened: {error}") from None


_USUAL = (("seed", 1), ("iteration", 0))


def _cost(text: str) -> float:
    try:
        if math.isfinite(cost := float(text)):
            return cost
    except ValueError:
        pass
    raise FacoError(f"best must be a number, not {quoted(text)}.")
