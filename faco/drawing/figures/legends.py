"""Reads legends and colour bars back from the HTML that stands beside a plot."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

_COLOUR = re.compile(r"#[0-9A-Fa-f]{3,8}")


@dataclass(frozen=True)
class LegendEntry:
    label: str
    #: As in `style.legend_entry`. Both are empty for a remark without a symbol.
    shape: str
    colour: str


@dataclass(frozen=True)
class ColourBar:
    #: Both are evenly spaced, from the bottom to the top.
    colours: tuple[str, ...]
    labels: tuple[str, ...]


def read_legend(html: str) -> tuple[LegendEntry, ...]:
    """The entries that `style.legend_entry` wrote."""
    spans = _Spans(html).spans
    return tuple(LegendEntry("".join(span.text), span.shape, span.style.partition(":")[2].strip()) for span in spans)


def read_colour_bar(html: str) -> ColourBar | None:
    """The bar that a scale's `bar` wrote, or None if `html` is empty."""
    if not html:
        return None
    parsed = _Spans(html)
    labels = ("\n".join(span.text) for span in reversed(parsed.spans))
    return ColourBar(tuple(_COLOUR.findall(parsed.outside.style)), tuple(labels))


@dataclass
class _Span:
    text: list[str] = field(default_factory=list)
    #: The class and the style of its <i>.
    shape: str = ""
    style: str = ""


class _Spans(HTMLParser):
    """The outermost <span> elements, and what stands outside them."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.spans: list[_Span] = []
        self.outside = _Span()
        self._depth = 0
        self.feed(html)
        self.close()

    @property
    def _current(self) -> _Span:
        return self.spans[-1] if self._depth else self.outside

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "span":
            self.spans += [] if self._depth else [_Span()]
            self._depth += 1
        elif tag == "i":
            attributes = dict(attrs)
            self._current.shape, self._current.style = attributes.get("class") or "", attributes.get("style") or ""

    def handle_endtag(self, tag: str) -> None:
        self._depth -= tag == "span"

    def handle_data(self, data: str) -> None:
        self._current.text.append(data)
