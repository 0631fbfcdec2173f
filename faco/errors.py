"""The one error that a user's mistake raises."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class FacoError(ValueError):
    """The error that any bad input raises. Its message names the cause and is fit to show as it is.

    >>> faco.preset("mmas", rhoo=0.1)
    Traceback (most recent call last):
    faco.errors.FacoError: There is no option 'rhoo'. Did you mean rho?
    """


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message about an unknown word, or nothing if no known word is close."""
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[close[0]]}?" if close else ""


def quoted(value: object) -> str:
    """A value as a message shows it: never so long that it buries the cause."""
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:36]}...{text[-1]}"


def listed(words: Sequence[str], last: str = "and", most: int = 8) -> str:
    """Words as a sentence lists them. Of very many, only the first are named."""
    shown = [*words[: most - 1], f"{len(words) - most + 1} more"] if len(words) > most else list(words)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)
