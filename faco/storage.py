"""Where faco keeps files, and how it writes them."""

import os
import secrets
from pathlib import Path

from platformdirs import user_cache_path

from faco.errors import FacoError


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
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FacoError(f"Cannot write {path}: {error.strerror}.") from error
