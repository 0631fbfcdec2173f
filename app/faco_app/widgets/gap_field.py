"""The field in which the target of run-time distributions is typed."""

from faco.configuration.budget import is_finite
from faco.errors import FacoError, quoted
from faco_app.core.form_values import typed_number


def typed_gap(text: str) -> float | None:
    """In percent. An empty field gives None, which leaves the target to the runs."""
    if not (number := text.strip().removesuffix("%")):
        return None
    if not is_finite(gap := typed_number("The gap", number)):
        raise FacoError(f"The gap must be a number, not {quoted(text)}.")
    return gap
