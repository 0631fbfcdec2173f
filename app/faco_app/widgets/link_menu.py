"""What the macro `link_menu` shows."""

from html import escape
from typing import Any


def link_menu_html(page: str, link: str, reason: str) -> dict[str, Any]:
    """The link's query and fragment, or else the reason why there is none."""
    hidden = {f"{page}-link{part}.hidden": bool(reason) for part in ("", "-copy")}
    return {f"{page}-link.query": link, f"{page}-link-note": escape(reason), **hidden}
