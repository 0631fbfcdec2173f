"""Keeps the runs of tabs that have gone, so that a reload or a dropped connection loses nothing."""

import secrets
import threading
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from faco_app.colony.controller import ColonyController
    from faco_app.compare.controller import CompareController

_SECONDS_KEPT = 30 * 60
_MOST_KEPT, _MOST_BYTES = 60, 500e6


class SessionStore:
    """Only the tab that was given a token knows it. A kept controller has no threads."""

    def __init__(self) -> None:
        self._controllers: dict[str, ColonyController] = {}
        #: Of the tabs that have been on the Compare page, in this load or an earlier one.
        self._comparisons: dict[str, CompareController] = {}
        #: When each tab went, the earliest first.
        self._left: dict[str, float] = {}
        self._lock = threading.Lock()

    @property
    def present(self) -> int:
        return len(self._controllers) - len(self._left)

    def add(self, controller: "ColonyController") -> str:
        with self._lock:
            self._controllers[token := secrets.token_urlsafe()] = controller
            self._drop_old()
        return token

    def leave(self, token: str) -> None:
        with self._lock:
            if token in self._controllers:
                self._left[token] = time.monotonic()
            self._drop_old()

    def claim(self, tokens: Sequence[str]) -> "ColonyController | None":
        """The first that nobody has claimed. The server may not have noticed yet that its tab has gone."""
        with self._lock:
            token = next((token for token in tokens if token in self._controllers), "")
            self._left.pop(token, None)
            self._comparisons.pop(token, None)
            return self._controllers.pop(token, None)

    def inherit_comparison(self, token: str, earlier: Sequence[str]) -> None:
        """Call before `claim`, which forgets the earlier load. The comparison stays kept until its page is opened."""
        with self._lock:
            found = next((old for old in earlier if old in self._comparisons), None)
            if found and token in self._controllers:
                self._comparisons[token] = self._comparisons.pop(found)

    def swap_comparison(self, token: str, controller: "CompareController") -> "CompareController | None":
        """Keep this one from now on, and return the one that was inherited."""
        with self._lock:
            inherited = self._comparisons.pop(token, None)
            if token in self._controllers:
                self._comparisons[token] = controller
            return inherited

    def _bytes_held(self, token: str) -> int:
        comparison = self._comparisons.get(token)
        return self._controllers[token].bytes_held + (comparison.bytes_held if comparison else 0)

    def _drop_old(self) -> None:
        sizes = {token: self._bytes_held(token) for token in self._left}
        for token, when in list(self._left.items()):
            is_full = len(sizes) > _MOST_KEPT or (len(sizes) > 1 and sum(sizes.values()) > _MOST_BYTES)
            if is_full or time.monotonic() - when > _SECONDS_KEPT:
                del self._left[token], self._controllers[token], sizes[token]
                self._comparisons.pop(token, None)
