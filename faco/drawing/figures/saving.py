"""A card as a file for a paper."""

import io

from faco.drawing.figures.freezing import FrozenCard, frozen
from faco.drawing.report import Card
from faco.errors import FacoError, quoted

_DPI = 300
#: Without a date, the same plot gives the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {"png": {"Software": None}, "svg": {"Date": None, "Creator": None}}
#: The room for the frame in inches, by the card's width. With its labels, a "third" fits a column of a paper.
_ROOM = {"third": (3.6, 2.3), "half": (4.8, 3.6), "two-thirds": (5.4, 3.6), "whole": (6.0, 3.6)}
_ROOM_FOR_A_MAP = (5.4, 5.4)


def figure_bytes(card: Card | FrozenCard, kind: str) -> bytes:
    """Draw a card's plot as it is now, with its title, legend and colour bar. Any thread may call this.

    Args:
        card: A card whose plot does not change meanwhile, or else the copy that `frozen` makes of it.
        kind: "png" for 300 dots an inch, or "svg", in which text stays text.

    Raises:
        FacoError: If the plot has a part that a figure cannot show.
    """
    if kind not in _METADATA:
        raise FacoError(f"A figure is saved as png or svg, not as {quoted(kind)}.")
    copy = frozen(card) if isinstance(card, Card) else card

    from faco.drawing.figures.canvas import blank_figure
    from faco.drawing.figures.cards import Box, draw_card

    room, file = _ROOM_FOR_A_MAP if copy.aspect else _ROOM[copy.width], io.BytesIO()
    with blank_figure(room, _DPI, copy.texts()) as figure:
        draw_card(figure, copy, Box(0, 0, *room))
        figure.savefig(file, format=kind, bbox_inches="tight", pad_inches=0.06, metadata=_METADATA[kind])
    return file.getvalue()
