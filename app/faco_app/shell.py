"""One tab's pages in one document, so that moving between them loses nothing."""

from pathlib import Path
from typing import Any

import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT
from bokeh.models import Plot

from faco_app.pages.bridge import BridgePage
from faco_app.pages.colony import ColonyPage
from faco_app.state.shelf import Opening
from faco_app.views.style import slimmed

_ASSETS = Path(__file__).parent / "assets"

# Parts of the page are empty until they are first needed.
silence(EMPTY_LAYOUT, True)


class _Shell(pn.Template):
    """Panel's template, without two costs that grow with the square of the number of roots."""

    def __repr__(self) -> str:
        return "faco"

    def server_doc(self, doc: Any = None, title: str | None = None, location: Any = True) -> Any:
        document: Any = doc or pn.state.curdoc
        with document.models.freeze():
            return super().server_doc(document, title, location=False)


def build_app(opening: Opening | None = None) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    colony, bridge = ColonyPage(opening or Opening.default(), document), BridgePage(document)

    pn.state.onload(colony.start)
    pn.state.on_session_destroyed(lambda _: colony.close())

    template = _Shell((_ASSETS / "shell.html").read_text(encoding="utf-8"))
    template.add_variable("stylesheet", (_ASSETS / "shell.css").read_text(encoding="utf-8"))
    # Each part is a root of its own in a CSS grid, so that a change in one does not lay out the others.
    for name, root in (colony.roots | bridge.roots).items():
        is_plot = isinstance(root, Plot)
        template.add_panel(
            name, pn.pane.Bokeh(slimmed(root), sizing_mode="stretch_both", margin=0) if is_plot else root
        )
    return template
