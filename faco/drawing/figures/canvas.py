"""An empty matplotlib figure, with settings and fonts that do not depend on the caller's own."""

import logging
import re
import textwrap
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font

INK = "#1F2A33"
#: A CSS pixel, in which Bokeh measures, in points.
POINTS_A_PIXEL = 0.75

#: Both come with matplotlib. The second has a box for every letter.
_FONT, _LAST_FONT = "DejaVu Sans", "Last Resort High-Efficiency"
_SETTINGS = {
    "font.size": 9, "text.color": INK, "text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "faco",
    "axes.labelcolor": INK, "axes.edgecolor": "#56616B", "axes.linewidth": 0.6, "axes.axisbelow": True,
    "xtick.color": "#56616B", "xtick.labelcolor": INK, "xtick.labelsize": 8, "xtick.major.width": 0.6,
    "ytick.color": "#56616B", "ytick.labelcolor": INK, "ytick.labelsize": 8, "ytick.major.width": 0.6,
    "xtick.major.size": 3, "ytick.major.size": 3, "lines.scale_dashes": False, "image.composite_image": False,
    "font.sans-serif": [_FONT, "Verdana"],
}  # fmt: skip
#: XML cannot hold most of these, and no font draws them.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MOST_LINES = 4
#: Matplotlib has one set of settings and one cache of layouts for all threads.
_LOCK = threading.Lock()


@contextmanager
def blank_figure(size: tuple[float, float], dpi: float, texts: Iterable[str]) -> Iterator[Figure]:
    """A figure of `size` inches with fonts for all of `texts`. Draw and save it within the block."""
    with _LOCK:
        letters = set(_UNPRINTABLE.sub("", "".join(texts))) - {"\n"}
        fallbacks = {_family_with(letter) for letter in letters} - {_FONT}
        families = [_FONT, *sorted(fallbacks - {_LAST_FONT}), "sans-serif", *fallbacks & {_LAST_FONT}]
        with matplotlib.style.context(["default", {**_SETTINGS, "font.family": families}]), _any_weight_will_do():
            figure = Figure(size, dpi, facecolor="white")
            FigureCanvasAgg(figure)
            yield figure


@contextmanager
def _any_weight_will_do() -> Iterator[None]:
    """Many fallback fonts have no bold, which matplotlib would log as a warning."""

    def is_news(record: logging.LogRecord) -> bool:
        return "font weight" not in str(record.msg)

    log = logging.getLogger("matplotlib.font_manager")
    log.addFilter(is_news)
    try:
        yield
    finally:
        log.removeFilter(is_news)


def printable(text: str, width: int = 80) -> str:
    """`text` without control characters, in a few lines of at most `width` letters."""
    lines = [
        wrapped for line in _UNPRINTABLE.sub(" ", text).split("\n")
        for wrapped in (textwrap.wrap(line, width) if len(line) > width else [line])
    ]  # fmt: skip
    return "\n".join(lines[:_MOST_LINES]) + "…" * (len(lines) > _MOST_LINES)


@lru_cache(maxsize=10_000)
def _family_with(letter: str) -> str:
    if ord(letter) in _letters_of(_upright_fonts()[_FONT]):
        return _FONT
    return next((name for name, file in _upright_fonts().items() if ord(letter) in _letters_of(file)), _LAST_FONT)


@cache
def _upright_fonts() -> dict[str, str]:
    """A file for each installed family, those without serifs first."""
    fonts = [font for font in fontManager.ttflist if font.style == "normal" and font.weight in (400, "normal")]
    fonts = [font for font in fonts if font.stretch == "normal" and not font.name.startswith(("Last", ".Last", "cm"))]
    return {font.name: font.fname for font in sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name))}


@cache
def _letters_of(file: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return frozenset()
