"""Shows how far a long call has got, in a terminal or a notebook. Files and pipes get nothing."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from html import escape
from typing import Any, Protocol

#: A call that ends sooner shows nothing.
_SECONDS_BEFORE_SHOWING = 1.0
_SECONDS_BETWEEN_UPDATES = 0.2

#: Held by the outermost call, since one inside it would draw over its bar.
_in_use = threading.Lock()


class Update(Protocol):
    def __call__(self, share: float, text: str) -> None: ...


def notebook_shell() -> Any:
    """IPython's shell if this process is a notebook's kernel, and else None."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


@contextmanager
def progress_bar() -> Iterator[Update]:
    """Yields `update(share done, text)`. FACO_PROGRESS=0 turns it off."""
    is_seen = notebook_shell() or (sys.stderr and sys.stderr.isatty())
    is_wanted = threading.current_thread() is threading.main_thread() and os.environ.get("FACO_PROGRESS") != "0"
    if not (is_seen and is_wanted and _in_use.acquire(blocking=False)):
        yield lambda share, text: None
        return
    due, shown = time.monotonic() + _SECONDS_BEFORE_SHOWING, list[Update]()

    def update(share: float, text: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            if not shown:
                shown.append(stack.enter_context(_in_notebook() if notebook_shell() else _in_terminal()))
            shown[0](min(share, 1), text)
            due = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    with ExitStack() as stack:
        stack.callback(_in_use.release)
        yield update


@contextmanager
def counting_runs(total: int) -> Iterator[Callable[[int], None]]:
    """Yields a function that takes the number of runs that have ended."""
    with progress_bar() as update:
        yield lambda done: update(done / total, f"{done} of {total} runs")


@contextmanager
def _in_terminal() -> Iterator[Update]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (BarColumn(), TimeRemainingColumn(), TextColumn("{task.description}", markup=False))
    # What the caller prints must still reach a file that it was sent to.
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, text: bar.update(task, completed=share, description=text)


@contextmanager
def _in_notebook() -> Iterator[Update]:
    display: Any = sys.modules["IPython"].display
    handle = display.display(display.HTML(""), display_id=True)
    try:
        yield lambda share, text: handle.update(
            display.HTML(f'<progress value="{share:.3f}"></progress> {escape(text)}')
        )
    finally:
        handle.update(display.HTML(""))
