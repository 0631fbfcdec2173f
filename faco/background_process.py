"""For a process that works for another: it gives way to the page, and ends when its parent does."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress

import psutil

from faco.garbage import collect_garbage_seldom


def serve_in_background(parent_id: int, niceness: int) -> None:
    """Lower this process's priority, leave Ctrl-C to the parent, and exit as soon as the parent has gone."""
    with suppress(psutil.Error):
        own = psutil.Process()
        if sys.platform == "win32":
            own.nice(psutil.IDLE_PRIORITY_CLASS if niceness > 10 else psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            own.nice(min(own.nice() + niceness, 19))
    collect_garbage_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(parent_id,), daemon=True).start()


def _exit_with(parent_id: int) -> None:
    """Not by os.getppid: on Windows that never changes, and in a virtual environment it names a launcher."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
