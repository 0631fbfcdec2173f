"""Keeps the runs of tabs that have gone, so that a reload or a dropped connection loses nothing."""

import secrets
import threading
import time
from collections.abc import Sequence

from faco_app.state.workbench import Workbench

_SECONDS_KEPT = 30 * 60
_MOST_KEPT, _MOST_BYTES = 60, 500e6


class Cloakroom:
    """Only the tab that was given a ticket knows it. A kept workbench has no threads."""

    def __init__(self) -> None:
        self._benches: dict[str, Workbench] = {}
        #: When each tab went, the earliest first.
        self._left: dict[str, float] = {}
        self._lock = threading.Lock()

    @property
    def present(self) -> int:
        return len(self._benches) - len(self._left)

    def check_in(self, workbench: Workbench) -> str:
        with self._lock:
            self._benches[ticket := secrets.token_urlsafe()] = workbench
            self._clear_out()
        return ticket

    def leave(self, ticket: str) -> None:
        with self._lock:
            if ticket in self._benches:
                self._left[ticket] = time.monotonic()
            self._clear_out()

    def claim(self, tickets: Sequence[str]) -> Workbench | None:
        """The first that nobody has claimed. The server may not have noticed yet that its tab has gone."""
        with self._lock:
            ticket = next((ticket for ticket in tickets if ticket in self._benches), "")
            self._left.pop(ticket, None)
            return self._benches.pop(ticket, None)

    def _clear_out(self) -> None:
        weights = {ticket: self._benches[ticket].bytes_held for ticket in self._left}
        for ticket, when in list(self._left.items()):
            is_crowded = len(weights) > _MOST_KEPT or (len(weights) > 1 and sum(weights.values()) > _MOST_BYTES)
            if is_crowded or time.monotonic() - when > _SECONDS_KEPT:
                del self._left[ticket], self._benches[ticket], weights[ticket]
