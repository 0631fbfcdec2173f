"""Lets work that is deep inside a problem say how far it has got, and hear that it should end."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Watcher:
    #: Gets the share of a step that is done, and the step in words. It may raise, to abandon the work.
    report: Callable[[float, str], None] = lambda share, text: None
    #: Whether a local search should return what it has.
    should_stop: Callable[[], bool] = lambda: False


_NOBODY = Watcher()
_watcher = ContextVar("watcher", default=_NOBODY)


def watcher() -> Watcher:
    return _watcher.get()


@contextmanager
def watched_by(new: Watcher) -> Iterator[None]:
    token = _watcher.set(new)
    try:
        yield
    finally:
        _watcher.reset(token)
