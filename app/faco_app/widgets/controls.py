"""Small parts of forms."""

from collections.abc import Callable
from typing import Any

import panel as pn

from faco_app.workarounds.widget_order import in_order

#: Bokeh's arrow buttons have no names for a screen reader. The arrow keys do the same.
_NO_ARROWS = ".bk-spin-wrapper > .bk-spin-btn { display: none !important; }"


class Control:
    """A widget that tells the user's edits apart from the page's own updates."""

    def __init__(self, widget: Any, on_edit: Callable[[Any], None]) -> None:
        self.widget = in_order(widget)
        self._is_showing = False
        if isinstance(widget, pn.widgets.IntInput | pn.widgets.FloatInput):
            widget.stylesheets = [_NO_ARROWS]
        widget.disabled = True  # until it shows the truth
        widget.param.watch(lambda event: None if self._is_showing else on_edit(event.new), "value")

    def show(self, value: Any, **other: Any) -> None:
        self._is_showing = True
        try:
            self.widget.param.update(**other, value=value, disabled=False)
        finally:
            self._is_showing = False


def help_text(html: str = "") -> pn.pane.HTML:
    styles = {"font-size": "11px", "line-height": "1.3", "color": "#56616B"}
    return pn.pane.HTML(html, styles=styles, sizing_mode="stretch_width", margin=(2, 0, 0, 0))
