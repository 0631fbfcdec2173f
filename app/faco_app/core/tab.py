"""What every page of one browser tab is built from."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from bokeh.document import Document

from faco_app.server_context import ServerContext

if TYPE_CHECKING:
    from faco_app.core.page import Page

SomePage = TypeVar("SomePage", bound="Page")


@dataclass(frozen=True)
class Tab:
    """The tab's document, the query of its address, and the pages built so far, by name."""

    document: Document
    context: ServerContext
    query: list[tuple[str, str]]
    pages: dict[str, "Page"] = field(default_factory=dict)

    def page(self, kind: type[SomePage]) -> SomePage:
        """A page that comes earlier in the shell's list."""
        return next(page for page in self.pages.values() if isinstance(page, kind))
