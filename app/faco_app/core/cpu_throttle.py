"""Shares the processor among all runs that are playing, so that the controls keep answering."""

import asyncio
import math
import os
import threading
import time
from functools import cache
from typing import Protocol

_CORES_FOR_RUNS = max((os.cpu_count() or 2) - 1, 1)
#: A frame takes about 12 ms of the event loop. Frames may have a third of its time.
_SECONDS_A_VIEWER = 0.035
_LONGEST_SLEEP = 1.0
#: More runs than this give way to the event loop, which queues behind them for the interpreter after every write.
_FEW = 4
_HEARTBEAT_SECONDS = 0.004
_SECONDS_TO_GIVE_WAY = 0.1


class PlayingRun(Protocol):
    @property
    def is_playing(self) -> bool: ...


_playing_runs: frozenset[PlayingRun] = frozenset()
_lock = threading.Lock()
_heartbeat_due = math.inf


def join(run: PlayingRun) -> None:
    global _playing_runs
    with _lock:
        _playing_runs |= {run}


def leave(run: PlayingRun) -> None:
    global _playing_runs
    with _lock:
        _playing_runs -= {run}


def playing() -> int:
    return sum(run.is_playing for run in _playing_runs)


def sleep_after(seconds_of_work: float) -> float:
    """Threads share the interpreter, so more than a core or two of small steps would only hold each other up."""
    return min(seconds_of_work * max(playing() / min(_CORES_FOR_RUNS, 2) - 1, 0), _LONGEST_SLEEP)


@cache
def watch(loop: asyncio.AbstractEventLoop) -> None:
    """Starts a heartbeat, whose lateness shows that the loop is busy."""

    def beat() -> None:
        global _heartbeat_due
        is_crowded = playing() > _FEW
        _heartbeat_due = time.monotonic() + 2 * _HEARTBEAT_SECONDS if is_crowded else math.inf
        loop.call_later(_HEARTBEAT_SECONDS if is_crowded else 1.0, beat)

    beat()


def seconds_to_sleep() -> float:
    return _SECONDS_TO_GIVE_WAY if time.monotonic() > _heartbeat_due else 0.0


def seconds_a_frame() -> float:
    return _SECONDS_A_VIEWER * playing()
