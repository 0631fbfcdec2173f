"""Fetches benchmark files from their public mirrors into the cache, checked against their checksums."""

import hashlib
import io
import os
import zipfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from faco.catalogue.entries import Entry, Source
from faco.errors import FacoError
from faco.limits import check_limit, limits
from faco.storage import cache_folder, write_atomically

_MIRROR = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 20

#: Gets the bytes so far, and the bytes in all or 0 if the mirror does not say.
OnProgress = Callable[[int, int], None]


class NoConnection(FacoError):
    """The mirror cannot be reached, or the connection broke."""


def cached_path(entry: Entry) -> Path:
    return cache_folder() / "instances" / entry.file_name


def is_downloaded(entry: Entry) -> bool:
    if entry.source is None or not cached_path(entry).is_file():
        return False
    return hashlib.sha256(cached_path(entry).read_bytes()).hexdigest() == entry.source.sha256


def download(entry: Entry, on_progress: OnProgress = lambda received, total: None) -> Path:
    """The cached file, fetched first if it is missing or damaged. What `on_progress` raises ends the download."""
    if entry.source is None:
        raise FacoError(f"No public copy of {entry.name} is known. Give the path of your own copy instead.")
    if not is_downloaded(entry):
        write_atomically(cached_path(entry), _fetch(entry.name, entry.source, on_progress))
    return cached_path(entry)


class _Transfer:
    """Both the file that pooch writes to and its progress bar, through which it tells the total."""

    def __init__(self, on_progress: OnProgress) -> None:
        self.content, self.total, self._on_progress = bytearray(), 0, on_progress

    def write(self, chunk: bytes) -> None:
        self.content += chunk
        check_limit(len(self.content), limits().file_bytes, "bytes in a download")
        self._on_progress(len(self.content), self.total)

    def _ignore(self, *_: object) -> None:
        pass

    flush = update = reset = close = _ignore


def _fetch(name: str, source: Source, on_progress: OnProgress) -> bytes:
    import pooch
    import requests

    path, _, member = source.path.partition("!")
    mirror = os.environ.get("FACO_MIRROR") or _MIRROR
    url = f"{mirror.rstrip('/')}/{source.repo}/{source.commit}/{quote(path)}"
    transfer = _Transfer(on_progress)
    # Uncompressed, since the stated total would otherwise not be that of the bytes which are counted.
    fetch = pooch.HTTPDownloader(transfer, timeout=_TIMEOUT_SECONDS, headers={"Accept-Encoding": "identity"})
    try:
        fetch(url, transfer, None)
        content = bytes(transfer.content)
        if member:
            content = zipfile.Path(io.BytesIO(content), member).read_bytes()
    except requests.HTTPError as error:
        raise FacoError(f"Cannot download {name}: {url} answered {error.response.status_code}.") from error
    except requests.RequestException as error:
        raise NoConnection(
            f"Cannot download {name}: no connection to {url}. If you are offline, fetch that file "
            "elsewhere and give its path, or use a bundled instance (see faco list)."
        ) from error
    except (zipfile.BadZipFile, FileNotFoundError):
        content = b""
    if hashlib.sha256(content).hexdigest() != source.sha256:
        raise FacoError(f"Cannot download {name}: what {url} sent has the wrong checksum, and was not kept.")
    return content
