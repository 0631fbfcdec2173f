"""Shares the processor among all runs that are playing, so that the controls keep answering."""

import os
import threading
from typing import Protocol

_CORES_FOR_RUNS = max((os.cpu_count() or 2) - 1, 1)
#: A frame takes about 12 ms of the event loop. Frames may have a third of its time.
_SECONDS_A_VIEWER = 0.035
_LONGEST_REST = 1.0


class Member(Protocol):
    @property
    def is_playing(self) -> bool: ...


_members: frozenset[Member] = frozenset()
_lock = threading.Lock()


def join(member: Member) -> None:
    global _members
    with _lock:
        _members |= {member}


def leave(member: Member) -> None:
    global _members
    with _lock:
        _members -= {member}


def playing() -> int:
    return sum(member.is_playing for member in _members)


def rest_after(seconds_of_work: float) -> float:
    """Threads share the interpreter, so more than a core or two of small steps would only hold each other up."""
    return min(seconds_of_work * max(playing() / min(_CORES_FOR_RUNS, 2) - 1, 0), _LONGEST_REST)


def seconds_a_frame() -> float:
    return _SECONDS_A_VIEWER * playing()
