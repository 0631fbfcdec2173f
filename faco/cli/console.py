"""What commands tell the user on stderr."""

import io
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout

import click

#: The exit status after Ctrl-C.
INTERRUPTED = 130


def note(message: str) -> None:
    click.echo(message, err=True)


def aligned(table: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


@contextmanager
def silenced() -> Iterator[None]:
    """Also what a user's own problem prints."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        yield


@contextmanager
def announcing_compilation() -> Iterator[None]:
    from faco.compiler_watch import watch_compiler

    announced = threading.Event()

    def announce(compiling: bool) -> None:
        if compiling and not announced.is_set():
            announced.set()
            note("Compiling kernels. Later runs reuse them.")

    stop = watch_compiler(announce)
    try:
        yield
    finally:
        stop()


@contextmanager
def soft_interrupt() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C was pressed. Only a second one aborts, so the first loses no result."""
    pressed = threading.Event()

    def handle(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
