"""Checks the text that arrives from the page's controls."""

import base64
import binascii
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from faco.configuration.budget import Budget
from faco.engine.solving import PROGRESS_AXES
from faco.errors import FacoError, quoted
from faco.limits import check_limit, limits


def one_of(value: str, known: Collection[str]) -> str:
    if value not in known:
        raise FacoError(f"Expected one of {', '.join(known)}, not {quoted(value)}.")
    return value


def typed(text: str) -> str:
    """A number without the spaces by which the page groups its digits."""
    return "".join(text.split())


def typed_number(name: str, text: str) -> float:
    try:
        return int(typed(text)) if re.fullmatch(r"-?\d{1,15}", typed(text)) else float(typed(text))
    except ValueError:
        raise FacoError(f"{name} must be a number, not {quoted(text)}.") from None


def typed_budget(amount: str, unit: str) -> Budget:
    limit: dict[str, Any] = {one_of(unit, PROGRESS_AXES): typed_number("The budget", amount)}
    budget, longest = Budget(**limit), limits().run_seconds
    if longest is not None:
        check_limit(budget.time or 0, longest, "seconds a run")
    return replace(budget, time=budget.time or longest)


def uploaded(content: str) -> bytes:
    try:
        return base64.b64decode(content, validate=True)
    except (binascii.Error, ValueError):
        raise FacoError("The upload arrived damaged. Try again.") from None
