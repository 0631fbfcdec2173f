"""Fetches benchmark files from their public mirrors into the cache, checked against their checksums."""

import hashlib
import io
import os
import tempfile
import zipfile
from pathlib import Path
from urllib.parse import quote

from faco.catalogue.entries import Entry, Source
from faco.errors import FacoError
from faco.storage import cache_folder, write_atomically

_MIRROR = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 20


def cached_path(entry: Entry) -> Path:
    return cache_folder() / "instances" / entry.file_name


def is_downloaded(entry: Entry) -> bool:
    if entry.source is None or not cached_path(entry).is_file():
        return False
    return hashlib.sha256(cached_path(entry).read_bytes()).hexdigest() == entry.source.sha256


def download(entry: Entry) -> Path:
    """The cached file, fetched first if it is missing or damaged."""
    if entry.source is None:
        raise FacoError(f"No public copy of {entry.name} is known. Give the path of your own copy instead.")
    if not is_downloaded(entry):
        write_atomically(cached_path(entry), _fetch(entry.name, entry.source))
    return cached_path(entry)


def _fetch(name: str, source: Source) -> bytes:
    import pooch
    import requests

    path, _, member = source.path.partition("!")
    mirror = os.environ.get("FACO_MIRROR") or _MIRROR
    url = f"{mirror.rstrip('/')}/{source.repo}/{source.commit}/{quote(path)}"
    with tempfile.TemporaryDirectory() as folder:
        fetched = Path(folder, "fetched")
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, str(fetched), None)
            content = fetched.read_bytes()
            if member:  # from memory, since Windows cannot remove a file that is open
                content = zipfile.Path(io.BytesIO(content), member).read_bytes()
        except requests.HTTPError as error:
            raise FacoError(f"Cannot download {name}: {url} answered {error.response.status_code}.") from error
        except requests.RequestException as error:
            raise FacoError(
                f"Cannot download {name}: no connection to {url}. If you are offline, fetch that file "
                "elsewhere and give its path, or use a bundled instance (see faco list)."
            ) from error
        except (zipfile.BadZipFile, FileNotFoundError):
            content = b""
    if hashlib.sha256(content).hexdigest() != source.sha256:
        raise FacoError(f"Cannot download {name}: what {url} sent has the wrong checksum, and was not kept.")
    return content
