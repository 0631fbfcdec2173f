"""A page of cards in one HTML file that needs no network."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
from bokeh.document import Document
from bokeh.embed import components
from bokeh.settings import settings

from faco import __version__

_HERE = Path(__file__).parent
STYLESHEET = (_HERE / "cards.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Card:
    title: str
    #: "third", "half" or "whole".
    width: str
    plot: Any = None
    #: These three are HTML. All else is text.
    colour_bar: str = ""
    legend: str = ""
    caption: str = ""
    #: Its first row is the heading.
    table: Sequence[Sequence[object]] = ()
    points: Sequence[str] = ()
    code: str = ""


def report_html(title: str, summary: str, cards: Sequence[Card]) -> str:
    figures = {str(index): card.plot for index, card in enumerate(cards) if card.plot}
    # Left to make its own, Bokeh would copy the scripts of whichever visitor's page the server is just updating.
    document = Document()
    for figure in figures.values():
        document.add_root(figure)
    script, plots = components(figures) if figures else ("", {})
    # Bokeh's Resources would add links to the scripts of every extension that is loaded.
    bokeh = (settings.bokehjs_path() / "js/bokeh.min.js").read_text(encoding="utf-8")
    template = jinja2.Template((_HERE / "report.html").read_text(encoding="utf-8"), autoescape=True)
    return template.render(
        title=title, summary=summary, cards=cards, plots=plots, script=script, stylesheet=STYLESHEET,
        bokeh=bokeh, version=__version__,
    )  # fmt: skip
