"""Keeps output alive in a code page that lacks some of its characters, as on Windows when it goes to a file."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "faco-spell-out"
_SIGNS = {"→": "->", "←": "<-", "−": "-", "–": "-", "·": "*", "×": "x", "≥": ">=", "≤": "<=", "±": "+/-", "…": "..."}


def spell_out_what_cannot_be_encoded() -> None:
    """On stdout and stderr, τ becomes tau. A letter in a name becomes an escape, which loses nothing."""
    codecs.register_error(_HANDLER, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, place = error.object, error.start
    sign, neighbours = text[place], text[max(place - 1, 0) : place] + text[place + 1 : place + 2]
    if _is_greek(sign) and not any(map(_is_greek, neighbours)):
        return unicodedata.name(sign).split(" LETTER ")[-1].lower().replace("lamda", "lambda"), place + 1
    plain = _SIGNS.get(sign) or unicodedata.normalize("NFKC", sign)
    return plain if plain.isascii() else sign.encode("ascii", "backslashreplace").decode(), place + 1


def _is_greek(sign: str) -> bool:
    return unicodedata.name(sign, "").startswith("GREEK")
