"""From the values of a matrix to colours, and the bar that explains them."""

from dataclasses import dataclass

import numpy as np
from bokeh.palettes import interp_palette, linear_palette

from faco.debugger.layers import HEURISTIC, PROBABILITY, TRAIL, USE
from faco.drawing import style

_LEVELS = 255
#: On the log scale, values below this share of the largest look alike.
_LOG_DEPTH = 1e-6
_SIGNED_DECADES = 4
_EMPTY = "#E1E5E8"


def _shades(colour: str) -> tuple[str, ...]:
    return tuple(interp_palette(("#FFFFFF", colour), _LEVELS))


TRAIL_COLOURS = _shades(style.TRAIL)
#: Each has the colour that the same quantity has in the other plots, after one for 0 itself.
PALETTES = {
    TRAIL: (_EMPTY, *TRAIL_COLOURS),
    HEURISTIC: (_EMPTY, *_shades(style.INDICATOR)),
    PROBABILITY: (_EMPTY, *_shades(style.PICKED)),
    USE: (_EMPTY, *_shades(style.ITERATION_BEST)),
}
#: Before the first ant, a square of full colour would shout about nothing.
UNTRODDEN = (_EMPTY, *_shades("#BFE1DA"))


@dataclass(frozen=True)
class Scale:
    """For values from 0 up. Level 0 is kept for 0 itself."""

    low: float
    high: float
    is_logarithmic: bool
    low_name: str = ""
    high_name: str = "largest"
    palette: tuple[str, ...] = PALETTES[TRAIL]

    @classmethod
    def fit(
        cls, values: np.ndarray, is_logarithmic: bool, limits: tuple[float | None, float | None] = (None, None)
    ) -> "Scale":
        tau_min, tau_max = limits
        low, high = tau_min or 0.0, tau_max or float(values.max(initial=0)) or 1.0
        if is_logarithmic:
            weakest = low or float(values.min(where=values > 0, initial=high))
            low = min(max(weakest, high * _LOG_DEPTH), high / 2)
        elif low >= high:
            low = 0.0
        return cls(low, high, is_logarithmic, "τmin" * (low == tau_min), "τmax" if tau_max else "largest")

    def encode(self, image: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's level, and its value as it travels: a logarithm, because trails outrun the range of float32."""
        with np.errstate(divide="ignore"):
            logarithm = np.log10(image).astype(np.float32)
        if self.is_logarithmic:
            share = (logarithm - np.log10(self.low)) / np.log10(self.high / self.low)
        else:
            share = (image - self.low) / (self.high - self.low)
        return np.where(image > 0, 1.5 + (_LEVELS - 1) * np.clip(share, 0, 1), 0), logarithm

    def bar(self) -> str:
        middle = np.sqrt(self.low) * np.sqrt(self.high) if self.is_logarithmic else (self.low + self.high) / 2
        return colour_bar(self.palette[1:], [(self.high_name, self.high), ("", middle), (self.low_name, self.low)])


@dataclass(frozen=True)
class SignedScale:
    largest: float
    is_logarithmic: bool

    palette = tuple(interp_palette((style.LOSS, "#F7F7F7", style.GAIN), _LEVELS))

    def encode(self, image: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's level, and its value as a share of the largest."""
        share = shade = image / (self.largest or 1)
        if self.is_logarithmic:
            decades = np.log10(np.maximum(np.abs(share), 10.0**-_SIGNED_DECADES))
            shade = np.sign(share) * (1 + decades / _SIGNED_DECADES)
        return np.rint((_LEVELS - 1) * (shade + 1) / 2), share

    def bar(self) -> str:
        return colour_bar(self.palette, [("gain", self.largest), ("", 0), ("loss", 0 - self.largest)])


def colour_bar(palette: tuple[str, ...], ticks: list[tuple[str, float]]) -> str:
    labels = "".join(f"<span><b>{name}</b>{value:.3g}</span>" for name, value in ticks)
    colours = ",".join(linear_palette(palette, 9))
    return f'<i style="background:linear-gradient(var(--upwards, 0deg),{colours})"></i><div>{labels}</div>'
