"""A moment of a run as the query of a web address."""

import math
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, urlencode

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import dashed, underscored, whole_number
from faco.configuration.former_auto import with_former_auto
from faco.configuration.options import OPTIONS
from faco.configuration.own_functions import as_stored
from faco.configuration.route_ends import END_KEYS, RouteEnds
from faco.configuration.text_codec import (
    change_as_text,
    change_from_text,
    edit_as_text,
    edit_from_text,
    fits_in,
    value_as_text,
)
from faco.errors import FacoError, quoted
from faco.formats.run_file import RunSpec, check_format, needs_format_3

#: Format 2 is for what a configuration file needs format 3 for, and for `auto`: in format 1 that means `auto-0.2`.
FORMAT = 2
#: Proxies refuse longer addresses.
_LONGEST = 7000


def link_format(config: Config) -> int:
    return 2 if needs_format_3(config) or config.preset == "auto" else 1


def write_link(run: RunSpec) -> str:
    """The iterations of its budget are the moment to go to."""
    config = run.config
    if not fits_in(config, _LONGEST):
        raise FacoError("A link has no room for these trails or this matrix. Save the run, and send that file instead.")
    pairs: list[tuple[str, object]] = [("format", link_format(config)), ("instance", run.instance)]
    pairs += [("preset", config.preset), ("seed", run.seed)]
    pairs += run.ends.given.items()
    pairs += [(dashed(name), value) for name, value in config.options.items()]
    pairs += [("change", change_as_text(change)) for change in config.changes]
    pairs += [("edit", edit_as_text(edit)) for edit in config.edits]
    pairs += [("iteration", run.budget.iterations), ("best", run.expected_best)]
    return urlencode([(k, value_as_text(v)) for k, v in pairs if v is not None], quote_via=quote, safe=":,=/")


def read_link(pairs: Sequence[tuple[str, str]]) -> RunSpec | None:
    """None if the query describes no run. Keys that mail programs and the like have added are ignored."""
    known = {"format", "instance", "preset", "seed", "iteration", "best", *OPTIONS, *END_KEYS}
    values: dict[str, str] = {}
    for key, value in pairs:
        if underscored(key) in known and values.setdefault(underscored(key), value) != value:
            raise FacoError(f"The link gives {key} twice.")
    changes, edits = ([value for key, value in pairs if underscored(key) == name] for name in ("change", "edit"))
    if not (values or changes or edits):
        return None
    try:
        check_format(values.get("format", FORMAT), FORMAT)
        options = {name: as_stored(name, value) for name, value in values.items() if name in OPTIONS}
        later = tuple(map(change_from_text, changes)), tuple(map(edit_from_text, edits))
        config = Config(values.get("preset", Config.preset), options, *later)
        if whole_number("format", values.get("format", FORMAT), 1) == 1:
            config = with_former_auto(config)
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
