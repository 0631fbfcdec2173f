"""One tab's pages in one document, so that moving between them loses nothing."""

from pathlib import Path

import panel as pn
from bokeh.models import Plot

from faco_app.pages.bridge import BridgePage
from faco_app.pages.colony import ColonyPage
from faco_app.state.shelf import Opening

_ASSETS = Path(__file__).parent / "assets"


def build_app(opening: Opening | None = None) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    colony, bridge = ColonyPage(opening or Opening.default(), document), BridgePage()

    pn.state.onload(colony.start)
    pn.state.on_session_destroyed(lambda _: colony.close())

    template = pn.Template((_ASSETS / "shell.html").read_text(encoding="utf-8"))
    template.add_variable("stylesheet", (_ASSETS / "shell.css").read_text(encoding="utf-8"))
    # Each part is a root of its own in a CSS grid, so that a change in one does not lay out the others.
    for name, root in (colony.roots | bridge.roots).items():
        is_plot = isinstance(root, Plot)
        template.add_panel(name, pn.pane.Bokeh(root, sizing_mode="stretch_both", margin=0) if is_plot else root)
    return template
