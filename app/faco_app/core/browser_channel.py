"""The line between a page's plain HTML and the server: text and files go out, commands and acknowledgements come in."""

import base64
import json
from functools import cache
from pathlib import Path
from typing import Any

from bokeh.core.properties import Bool, Dict, Int, List, Nullable, String
from bokeh.document import Document
from bokeh.events import DocumentReady
from bokeh.model import DataModel
from bokeh.models import CustomJS, Spacer


@cache
def _script(path: Path) -> str:
    return path.read_text(encoding="utf-8")


class BrowserChannel(DataModel):
    """Writes into the page's elements by id, and hears from those with a `data-command`.

    A pane would make Bokeh lay the page out again, and a Panel component holds each answer back for 50 ms.
    """

    #: The `data-page` whose commands it carries.
    scope = String(default="")
    #: "id" gives that element's HTML, and "id.name" one of its properties, as JSON.
    html: Any = Dict(String, String, default={})
    #: Pairs of a name and base64 content, which the browser saves.
    files: Any = List(List(String), default=[])
    frame: Any = Int(default=0)
    #: The browser sets it to `frame` when it paints that frame.
    painted = Int(default=0)
    #: The end of the address, such as "#bridge". Panel's Location misses a click on a plain link.
    fragment = String(default="")
    #: The page on show.
    page = String(default="")
    #: The names of the page's plots that can be seen, with spaces between. Empty until the browser says.
    plots_on_show: Any = String(default="")
    reduces_motion: Any = Bool(default=False)
    #: The last command, as JSON.
    request: Any = String(default="")
    largest_upload = Int(default=0)
    #: The tokens of this tab's earlier loads, the oldest first and with spaces between. None until the browser says.
    earlier_tokens = Nullable(String, default=None)

    def attach(self, document: Document) -> Spacer:
        """Returns an invisible root, which carries the channel into the page."""
        self.run_when_ready(document, Path(__file__).with_suffix(".mjs"))
        return Spacer(tags=[self], visible=False)

    def run_when_ready(self, document: Document, script: Path) -> None:
        """The script gets this channel as `channel`."""
        document.js_on_event(DocumentReady, CustomJS(args={"channel": self}, code=_script(script)))

    def write(self, values: dict[str, Any]) -> None:
        self.html = {**self.html, **{key: json.dumps(v) if "." in key else v for key, v in values.items()}}

    def deliver(self, files: list[tuple[str, bytes]]) -> None:
        self.files = [[name, base64.b64encode(content).decode()] for name, content in files]
