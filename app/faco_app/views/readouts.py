"""Text that changes with every frame, and the browser's acknowledgement of that frame."""

from pathlib import Path

import param
from panel.custom import JSComponent


class Readouts(JSComponent):
    """Writes HTML into the page's elements by id. Unlike a pane, it never makes Bokeh lay anything out."""

    html = param.Dict(default={})
    frame = param.Integer(default=0)
    #: The browser sets it to `frame` once that frame is painted.
    painted = param.Integer(default=0)
    #: The end of the address, such as "#bridge". Panel's Location misses a click on a plain link.
    fragment = param.String(default="")

    _esm = (Path(__file__).parents[1] / "assets" / "readouts.js").read_text(encoding="utf-8")

    def __init__(self) -> None:
        super().__init__(width=0, height=0, margin=0)  # type: ignore[no-untyped-call]

    def write(self, html_by_id: dict[str, str]) -> None:
        self.html = {**self.html, **html_by_id}
