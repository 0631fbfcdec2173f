"""Where faco keeps files, and how it writes them."""

import os
import secrets
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from faco.errors import FacoError

Result = TypeVar("Result")

_ATTEMPTS, _SECONDS_BETWEEN_ATTEMPTS = 40, 0.05


def cache_folder() -> Path:
    """Holds compiled kernels and downloaded instances."""
    return Path(os.environ.get("FACO_CACHE") or user_cache_path("faco"))


def write_atomically(path: Path, content: bytes) -> None:
    """A reader sees the old file or the new one, never a part."""
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            with_retries(lambda: draft.replace(path))
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        hint = " If another program has it open, close it there." * isinstance(error, PermissionError)
        raise FacoError(f"Cannot write {path}: {error.strerror}.{hint}") from error


def with_retries(action: Callable[[], Result]) -> Result:
    """Try for a moment: Windows cannot replace a file while it is being read, or open one while it is replaced."""
    for _ in range(_ATTEMPTS if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            return action()
        time.sleep(_SECONDS_BETWEEN_ATTEMPTS)
    return action()
