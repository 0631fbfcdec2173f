"""Several cards under a heading, as one frame of an animation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from faco.drawing.figures.canvas import blank_figure, printable
from faco.drawing.figures.cards import Box, draw_card
from faco.drawing.figures.freezing import FrozenAxis, FrozenCard

#: Two cards side by side are 1280 pixels wide.
_DPI = 128
#: All these are inches. The margins are fixed, so that no frame moves when a label changes.
_CARD_WIDTH, _HEADING = 5.0, 0.75
_FRAME_HEIGHT, _LOW_FRAME_HEIGHT = 3.7, 2.0
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.8, 0.2, 0.3, 0.55
_FOR_A_LEGEND, _FOR_A_COLOUR_BAR = 0.35, 0.65
_LETTER, _BESIDE_NAMES = 0.07, 0.35


class Slide(NamedTuple):
    #: In large type, at the left and at the right, and a small line under them.
    left: str
    right: str
    subtitle: str
    cards: Sequence[FrozenCard]


def slide_pixels(slide: Slide, has_legend: Sequence[bool]) -> np.ndarray:
    """The slide as rows of RGB bytes. `has_legend` says below which cards to keep room for a legend."""
    count = len(slide.cards)
    across = count if count <= 3 else (count + 1) // 2
    rows = [range(start, min(start + across, count)) for start in range(0, count, across)]
    is_low = [all(slide.cards[index].width == "third" for index in row) and count > 1 for row in rows]
    frame_heights = [_LOW_FRAME_HEIGHT if low else _FRAME_HEIGHT for low in is_low]
    below = [
        _BELOW + max(_FOR_A_LEGEND * has_legend[index] + _below_names(slide.cards[index].x) for index in row)
        for row in rows
    ]
    width = across * _CARD_WIDTH
    top = round((sum(frame_heights) + sum(below) + _ABOVE * len(rows) + _HEADING) * _DPI) / _DPI

    texts = [slide.left, slide.right, slide.subtitle, *(text for card in slide.cards for text in card.texts())]
    with blank_figure((width, top), _DPI, texts) as figure:
        large = {"size": 22 if across > 1 else 14, "weight": "bold", "transform": figure.dpi_scale_trans}
        figure.text(_RIGHT, top - 0.42, slide.left, **large)  # type: ignore[arg-type]
        figure.text(width - _RIGHT, top - 0.42, slide.right, ha="right", **large)  # type: ignore[arg-type]
        subtitle = printable(slide.subtitle, int(12 * width)).partition("\n")[0]
        figure.text(_RIGHT, top - 0.65, subtitle, size=10, color="#56616B", transform=figure.dpi_scale_trans)
        top -= _HEADING
        for row, height, margin in zip(rows, frame_heights, below, strict=True):
            for column, index in enumerate(row):
                card = slide.cards[index]
                left = max(_LEFT, _BESIDE_NAMES + _longest_name(card.y))
                room = _CARD_WIDTH - left - _RIGHT - _FOR_A_COLOUR_BAR * bool(card.colour_bar)
                draw_card(figure, card, Box(column * _CARD_WIDTH + left, top - _ABOVE - height, room, height))
            top -= _ABOVE + height + margin
        figure.canvas.draw()
        return np.array(figure.canvas.buffer_rgba())[..., :3]  # type: ignore[attr-defined]


def _longest_name(axis: FrozenAxis) -> float:
    return _LETTER * max((len(label) for _, label in axis.labels), default=0)


def _below_names(axis: FrozenAxis) -> float:
    return _longest_name(axis) * abs(float(np.sin(np.radians(axis.label_degrees))))
