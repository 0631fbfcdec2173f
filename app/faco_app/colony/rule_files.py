"""The user's rules on the Colony page: which are in use, and whether their files have been saved since."""

from html import escape
from typing import Any

from faco.configuration.options import FUNCTION_OPTIONS
from faco.debugger.snapshot import Snapshot
from faco.errors import listed
from faco.user_functions import FileFunction, Function, stored_name

SECONDS_BETWEEN_LOOKS = 0.5


def rules_in_use(snapshot: Snapshot) -> dict[str, Function]:
    values = {name: getattr(snapshot.settings, name) for name in FUNCTION_OPTIONS}
    return {name: value for name, value in values.items() if callable(value)}


def rules_line(snapshot: Snapshot) -> dict[str, Any]:
    rules = rules_in_use(snapshot).items()
    lines = (f"Your {name}: <b>{escape(stored_name(function))}</b>" for name, function in rules)
    return {"own-rules": "<br>".join(lines), "own-rules.hidden": not rules}


def saved_notice(snapshot: Snapshot) -> dict[str, Any]:
    functions = [*rules_in_use(snapshot).values(), *snapshot.indicators.values()]
    files = sorted({one.path.name for one in functions if isinstance(one, FileFunction) and one.is_outdated})
    text = (
        f"{escape(listed(files))} {'has' if len(files) == 1 else 'have'} been saved. This run still uses the old code."
    )
    return {"rule-saved.hidden": not files, "rule-saved-text": text * bool(files)}
