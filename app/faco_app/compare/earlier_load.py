"""Finds the comparison that a tab had before it was reloaded."""

import threading

from faco_app.colony.page import ColonyPage
from faco_app.compare.controller import CompareController
from faco_app.core.browser_channel import BrowserChannel
from faco_app.core.tab import Tab


class EarlierLoad:
    """Goes by the Colony page's tokens, so that a tab's run and its comparison are kept and dropped together."""

    def __init__(self, tab: Tab) -> None:
        channel: BrowserChannel = tab.page(ColonyPage).roots[f"{ColonyPage.name}_channel"].tags[0]
        self._sessions, self._token = tab.context.sessions, channel.tags[0]
        self._has_heard = threading.Event()
        # Not through the document's queue, where the Colony page's claim would come first.
        channel.on_change("earlier_tokens", lambda attr, old, new: self._inherit(new))

    def replace_by(self, controller: CompareController) -> CompareController | None:
        """Returns the earlier load's controller. Waits until the browser has said whether there was such a load."""
        self._has_heard.wait()
        return self._sessions.swap_comparison(self._token, controller)

    def stop_waiting(self) -> None:
        self._has_heard.set()

    def _inherit(self, tokens: str | None) -> None:
        self._sessions.inherit_comparison(self._token, (tokens or "").split())
        self._has_heard.set()
