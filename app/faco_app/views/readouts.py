"""Text that changes with every frame, and the browser's acknowledgement of that frame."""

from pathlib import Path
from typing import Any

from bokeh.core.properties import Dict, Int, String
from bokeh.document import Document
from bokeh.events import DocumentReady
from bokeh.model import DataModel
from bokeh.models import CustomJS, Spacer

_SCRIPT = (Path(__file__).parents[1] / "assets" / "readouts.js").read_text(encoding="utf-8")


class Readouts(DataModel):
    """Writes HTML into the page's elements by id.

    A pane would make Bokeh lay the page out again, and a Panel component holds each answer back for 50 ms.
    """

    html: Any = Dict(String, String, default={})
    frame: Any = Int(default=0)
    #: The browser sets it to `frame` when it paints that frame.
    painted = Int(default=0)
    #: The end of the address, such as "#bridge". Panel's Location misses a click on a plain link.
    fragment = String(default="")

    def attach(self, document: Document) -> Spacer:
        """Returns an invisible root, which carries the readouts into the page."""
        document.js_on_event(DocumentReady, CustomJS(args={"readouts": self}, code=_SCRIPT))
        return Spacer(tags=[self], visible=False)

    def write(self, html_by_id: dict[str, str]) -> None:
        self.html = {**self.html, **html_by_id}
