"""One tab's pages in one document, so that moving between them loses nothing."""

import inspect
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

from faco.drawing.report import STYLESHEET
from faco.drawing.style import without_spare_glyphs
from faco_app.colony.page import ColonyPage
from faco_app.compare.page import ComparePage
from faco_app.core.document_queue import queue_of
from faco_app.core.failures import explained
from faco_app.core.live_page import SPEED_TITLES
from faco_app.core.page import Page
from faco_app.core.precompile import start_in_background
from faco_app.core.run_controller import DEFAULT_SPEED
from faco_app.core.tab import Tab
from faco_app.experiments.page import ExperimentsPage
from faco_app.explore.page import ExplorePage
from faco_app.server_context import ServerContext
from faco_app.teaching.bridge.page import BridgePage
from faco_app.teaching.graph.page import GraphPage
from faco_app.teaching.lessons.page import LessonsPage
from faco_app.workarounds.holoviews_import import import_holoviews_first
from faco_app.workarounds.panel_outbox import send_queued_messages

#: In the order of the navigation bar. A page's folder holds its HTML, CSS and scripts.
PAGES: list[type[Page]] = [ColonyPage, BridgePage, GraphPage, ComparePage, ExplorePage, ExperimentsPage, LessonsPage]

_HERE = Path(__file__).parent
#: Part of the page, since Bokeh serves its icon outside the prefix.
_ICON = "data:image/svg+xml," + quote((_HERE / "icon.svg").read_text(encoding="utf-8"))

# Parts of the page are empty until they are first needed.
silence(EMPTY_LAYOUT, True)
send_queued_messages()
import_holoviews_first()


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
            return notice(explained(error)).server_doc(document, title, location=False)


def build_app(context: ServerContext | None = None) -> pn.Template:
    """The pages for the current session or, if they cannot be built, a plain message."""
    try:
        return _with_pages(context or _default_context())
    except Exception as error:
        return notice(explained(error))


def notice(text: str) -> pn.Template:
    template = pn.Template('{% extends base %}{% block contents %}<p role="alert">{{ text | e }}</p>{% endblock %}')
    template.add_variable("text", text)
    template.add_variable("app_favicon", _ICON)
    return template


def _with_pages(context: ServerContext) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    query = [(key, value.decode(errors="replace")) for key, values in pn.state.session_args.items() for value in values]
    if context.sessions.present >= context.most_visitors:
        return notice("faco is full. Try again in a minute.")
    # Bokeh would reconnect without the changes that were lost meanwhile, so the page reloads instead.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    queue = queue_of(document)
    tab = Tab(document, context, query)
    for kind in PAGES:
        tab.pages[kind.name] = kind(tab)
    pages = list(tab.pages.values())

    def close(_: object) -> None:
        queue.close()
        for page in pages:
            page.close()

    queue.on_failure = lambda error: next((page for page in pages if page.is_on_show), pages[0]).fail(error)
    pn.state.onload(queue.open)
    pn.state.on_session_destroyed(close)

    template = _Shell(_template())
    for name, value in (_variables() | {"in_notebook": context.is_in_notebook}).items():
        template.add_variable(name, value)
    # Each part is a root of its own in a CSS grid, so that a change in one does not lay out the others.
    for name, root in (root for page in pages for root in page.roots.items()):
        is_plot = isinstance(root, Plot)
        template.add_panel(
            name, pn.pane.Bokeh(without_spare_glyphs(root), sizing_mode="stretch_both", margin=0) if is_plot else root
        )
    return template


@cache
def _default_context() -> ServerContext:
    """For `panel serve`."""
    start_in_background()
    return ServerContext()


@cache
def _template() -> jinja2.Template:
    """In shell.html, `<!-- name -->` stands for every name.html, and `<!-- pages -->` for all the other HTML."""
    slots = dict.fromkeys(("macros", "header", "above", "pages"), "")
    for path in _files(".html"):
        if path.stem != "shell":
            slots[path.stem if path.stem in slots else "pages"] += _text(path)
    return get_env().from_string(re.sub(r"<!-- (\w+) -->", lambda found: slots[found[1]], _text(_HERE / "shell.html")))


@cache
def _variables() -> dict[str, Any]:
    return {name: value for page in PAGES for name, value in page.template_variables.items()} | {
        "pages": PAGES,
        "stylesheet": STYLESHEET + "".join(map(_text, _files(".css"))),
        "script": "".join(map(_text, _files(".js"))),
        "app_favicon": _ICON,
        "speeds": SPEED_TITLES,
        "usual_speed": f"{DEFAULT_SPEED:g}",
    }


def _files(suffix: str) -> list[Path]:
    """Those of the shell and of each page's folder. A folder that several pages share comes before them."""
    folders = [_HERE, _HERE / "widgets", _HERE / "workarounds"]
    for page in PAGES:
        folder = Path(inspect.getfile(page)).parent
        folders += [folder.parent, folder]
    return [path for folder in dict.fromkeys(folders) for path in sorted(folder.glob(f"*{suffix}"))]


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")
