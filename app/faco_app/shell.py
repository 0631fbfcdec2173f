"""One tab's pages in one document, so that moving between them loses nothing."""

import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT
from bokeh.models import Plot
from panel.io.resources import get_env

from faco.bridge.graph_simulation import MOST_MOVES
from faco.bridge.parameters import BRIDGE, GRAPH
from faco.drawing.report import STYLESHEET
from faco.drawing.style import without_spare_glyphs
from faco_app.document_queue import queue_of
from faco_app.outbox import send_stragglers
from faco_app.pages.bridge import BridgePage
from faco_app.pages.colony import CHOICES, ColonyPage
from faco_app.pages.compare import ComparePage
from faco_app.pages.experiments import ExperimentsPage
from faco_app.pages.graph import GraphPage
from faco_app.pages.lessons import LessonsPage
from faco_app.pages.live import SPEED_TITLES
from faco_app.precompile import start_in_background
from faco_app.state.desk import DEFAULT_SPEED, explained
from faco_app.state.house import House

_ASSETS = Path(__file__).parent / "assets"
#: Part of the page, since Bokeh serves its icon outside the prefix.
_ICON = "data:image/svg+xml," + quote((_ASSETS / "icon.svg").read_text(encoding="utf-8"))

# Parts of the page are empty until they are first needed.
silence(EMPTY_LAYOUT, True)
send_stragglers()


class _Shell(pn.Template):
    """Panel's template, without two costs that grow with the square of the number of roots."""

    def __repr__(self) -> str:
        return "faco"

    def server_doc(self, doc: Any = None, title: str | None = None, location: Any = True) -> Any:
        document: Any = doc or pn.state.curdoc
        try:
            with document.models.freeze():
                return super().server_doc(document, title, location=False)
        except Exception as error:
            document.clear()
            return _notice(explained(error)).server_doc(document, title, location=False)


def build_app(house: House | None = None) -> pn.Template:
    """The pages for the current session or, if they cannot be built, a plain message."""
    try:
        return _with_pages(house or _usual_house())
    except Exception as error:
        return _notice(explained(error))


def _notice(text: str) -> pn.Template:
    template = pn.Template('{% extends base %}{% block contents %}<p role="alert">{{ text | e }}</p>{% endblock %}')
    template.add_variable("text", text)
    template.add_variable("app_favicon", _ICON)
    return template


def _with_pages(house: House) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    query = [(key, value.decode(errors="replace")) for key, values in pn.state.session_args.items() for value in values]
    if house.cloakroom.present >= house.most_visitors:
        return _notice("faco is full. Try again in a minute.")
    # Bokeh would reconnect without the changes that were lost meanwhile, so the page reloads instead.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    queue = queue_of(document)
    colony = ColonyPage(house, query, document)
    compare, models = ComparePage(colony.workbench, document), [BridgePage(document), GraphPage(document)]
    experiments = ExperimentsPage(house, colony.workbench, compare, document)
    pages = [colony, *models, compare, experiments, LessonsPage(house.lessons, colony, compare, models, document)]

    def close(_: object) -> None:
        queue.close()
        for page in pages:
            page.close()

    queue.on_failure = lambda error: next((page for page in pages if page.is_on_show), colony).fail(error)
    pn.state.onload(queue.open)
    pn.state.on_session_destroyed(close)

    template = _Shell(_template())
    for name, value in _variables().items():
        template.add_variable(name, value)
    # Each part is a root of its own in a CSS grid, so that a change in one does not lay out the others.
    for name, root in (root for page in pages for root in page.roots.items()):
        is_plot = isinstance(root, Plot)
        template.add_panel(
            name, pn.pane.Bokeh(without_spare_glyphs(root), sizing_mode="stretch_both", margin=0) if is_plot else root
        )
    return template


@cache
def _usual_house() -> House:
    """For `panel serve`."""
    start_in_background()
    return House()


@cache
def _template() -> jinja2.Template:
    """`<!-- name.html -->` stands for that file."""
    return get_env().from_string(re.sub(r"<!-- (\w+\.html) -->", lambda found: _asset(found[1]), _asset("shell.html")))


@cache
def _variables() -> dict[str, Any]:
    return CHOICES | {
        "stylesheet": STYLESHEET + _asset("shell.css") + _asset("pages.css"),
        "script": "".join(
            _asset(f"{name}.js") for name in ("shell", "player", "bridge", "graph", "lessons", "map_editor")
        ),
        "app_favicon": _ICON,
        "speeds": SPEED_TITLES,
        "usual_speed": f"{DEFAULT_SPEED:g}",
        "bridge_parameters": BRIDGE,
        "graph_parameters": GRAPH,
        "most_moves": MOST_MOVES,
    }


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
