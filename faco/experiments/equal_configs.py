"""Tells which configurations make the same runs on an instance, however they are written."""

import json
from typing import Any

from faco.configuration.config import Config
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applicable, resolve
from faco.formats.run_file import config_as_table, stored_value
from faco.problem import TrustedProblem


def behaviour(config: Config, problem: TrustedProblem, is_observed: bool = False) -> str:
    """A text that two configurations share only if each seed gives them the same run.

    The user's functions can read any setting, also one without an effect. `is_observed` says that indicators may.
    """
    table = config_as_table(config, with_digests=True)
    if config.changes:  # defaults follow the changed options, so equal starts prove nothing
        return json.dumps(table, sort_keys=True)
    settings = resolve(config.preset, config.options, problem)
    values: dict[str, Any] = applicable(settings, problem)
    if is_observed or settings.has_functions:
        values = {name: getattr(settings, name) for name in OPTIONS}
    if values["local_search"] == "specific":
        values["local_search"] = next(iter(problem.local_searches()))
    return json.dumps([{name: stored_value(value, True) for name, value in values.items()}, table.get("edits")])
