"""From the text of a cell to its number."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from faco.formats.text import NUMBER

#: By decimal sign. The other sign, a space or an apostrophe may group thousands.
NUMBER_PATTERNS = {
    sign: re.compile(
        rf"[+-]?(?:(?:\d++|[1-9]\d{{0,2}}(?:[{other} '’\u202f]\d{{3}})++)(?:[{sign}]\d*+)?|[{sign}]\d++)"
        r"(?:e[+-]?\d++)?",
        re.ASCII | re.IGNORECASE,
    )
    for sign, other in (".,", ",.")
}
NO_VALUE = {"", "inf", "+inf", "infinity", "∞", "-", "–", "—", "null", "none", "nan", "na", "n/a"}


def value_of(text: str, decimal_sign: str) -> float:
    """Infinite for a cell that says "no value", and NaN for other text."""
    if decimal_sign == "." and NUMBER.fullmatch(text):
        value = float(text)
    elif NUMBER_PATTERNS[decimal_sign].fullmatch(text):
        value = float(re.sub(rf"[^-+\deE{decimal_sign}]", "", text).replace(",", "."))
    else:
        return math.inf if text.lower() in NO_VALUE else math.nan
    return value if math.isfinite(value) else math.nan


def decimal_sign(texts: Iterable[str]) -> tuple[str, str | None]:
    """From the numbers that can be read only one way. If there is none, also a number that is left in doubt."""
    texts = list(texts)
    if not any("," in text and NUMBER_PATTERNS[","].fullmatch(text) for text in texts):
        return ".", None
    votes: Counter[str] = Counter()
    doubtful = None
    for text in (text for text in texts if "," in text or "." in text):
        signs = [sign for sign, pattern in NUMBER_PATTERNS.items() if pattern.fullmatch(text)]
        votes.update(signs if len(signs) == 1 else ())
        doubtful = doubtful or (text if len(signs) == 2 and "," in text else None)
    return "," if votes[","] > votes["."] else ".", None if votes else doubtful
