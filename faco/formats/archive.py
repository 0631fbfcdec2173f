"""A zip file of text and NumPy arrays. Nothing in it is trusted, and nothing is unpickled."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Collection, Mapping

import numpy as np

from faco.errors import FacoError
from faco.limits import MEGABYTE, limits

#: What `write_archive` writes. NumPy's own reader fails on a damaged header in many different ways.
_HEADER = re.compile(
    rb"(?s)\x93NUMPY\x01\x00..{'descr': '<f8', 'fortran_order': False, 'shape': \(((?:\d{1,9},? ?){1,3})\), } *\n"
)


def zipped(files: Mapping[str, bytes], executables: Collection[str] = ()) -> bytes:
    """A zip file of any files, by their paths."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (0o100755 if name in executables else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def write_archive(parts: Mapping[str, str | np.ndarray]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            if isinstance(part, str):
                archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
            else:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, np.ascontiguousarray(part, "<f8"), (1, 0), allow_pickle=False)
    return buffer.getvalue()


class Archive:
    """Its errors are causes, for the caller to put after the file's name."""

    def __init__(self, content: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise FacoError("it is no saved run, or it has been cut short.") from None
        if sum(member.file_size for member in self._zip.infolist()) > (largest := limits().unpacked_bytes):
            raise FacoError(f"unpacked, it is larger than the limit of {largest // MEGABYTE} MB.")

    def has_array(self, name: str) -> bool:
        return f"{name}.npy" in self._zip.namelist()

    def read(self, name: str) -> bytes:
        if name not in self._zip.namelist():
            raise FacoError(f"its part {name} is missing.")
        try:
            with self._zip.open(name) as member:
                return member.read(self._zip.getinfo(name).file_size + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
            raise FacoError(f"its part {name} is damaged.") from None

    def array(self, name: str, dimensions: int = 2) -> np.ndarray:
        content = self.read(f"{name}.npy")
        if header := _HEADER.match(content):
            shape = tuple(map(int, re.findall(rb"\d+", header[1])))
            if len(shape) == dimensions and 8 * math.prod(shape) == len(content) - header.end():
                return np.frombuffer(content, "<f8", offset=header.end()).reshape(shape).astype(np.float64)
        raise FacoError(f"its part {name}.npy is no array of numbers in {dimensions} dimensions.")
