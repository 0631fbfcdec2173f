"""Tells the type of a file by its first bytes, unpacks gzip, and names the types that faco does not read."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePath

from faco.errors import FacoError
from faco.limits import MEGABYTE, limits

TEXT, WORKBOOK, NPY, NPZ, MATLAB = "text", "xlsx", "npy", "npz", "mat"

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_UNPACK, _EXPORT = "Unpack it, or save it as plain text.", "Save its table as CSV or xlsx."
_NO_TEXT = "It is not a text file, and faco cannot read numbers from it."
#: A pattern for the first bytes, what the file then is, and the way out.
_NOT_READ = [
    (rb"\x1f\x8b", "a gzip file", _UNPACK),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis", "an OpenDocument file", _EXPORT),
    (rb"PK\x03\x04", "a zip file", _UNPACK),
    (rb"BZh\d1AY", "a bzip2 file", _UNPACK),
    (rb"\xfd7zXZ", "an xz file", _UNPACK),
    (rb"7z\xbc\xaf", "a 7z file", _UNPACK),
    (rb"Rar!\x1a", "a RAR file", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar file", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an old or an encrypted Office file", "Save it as xlsx or CSV."),
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file", "Save it with the option -v7."),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"ARROW1\0", "an Arrow or Feather file", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database or a GeoPackage", _EXPORT),
    (rb"RD[AX]\d\n|X\n\0\0\0", "an R data file", _EXPORT),
    (rb"\0\0\x27\x0a\0\0", "a shapefile", "Save it as GeoJSON."),
    (rb"\x80[\x02-\x05]", "a Python pickle", "A pickle can run code, so faco opens none. Save it as .npy or CSV."),
    (rb"%PDF-", "a PDF file", _EXPORT),
    (rb"\{\\rtf", "an RTF file", "Save it as plain text."),
    (rb"\x89PNG", "a PNG picture", _NO_TEXT),
    (rb"\xff\xd8\xff", "a JPEG picture", _NO_TEXT),
    (rb"GIF8[79]a", "a GIF picture", _NO_TEXT),
]
#: Text that only its suffix gives away.
_OTHER_TEXT = {".yaml": "YAML", ".yml": "YAML", ".ipynb": "a notebook", ".py": "Python code", ".toml": "TOML"}


def unpacked(content: bytes, name: str) -> tuple[bytes, str]:
    """The content and the name of the file inside a gzip file. Any other file comes back as it is."""
    if not content.startswith(_GZIP):
        return content, name
    largest = min(limits().file_bytes, limits().unpacked_bytes)
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(largest + 1)
    except (OSError, EOFError, zlib.error):
        raise FacoError(f"{name} is a gzip file that is damaged or cut short.") from None
    check_unpacked(len(content), name, largest)
    return content, re.sub(r"(?i)(?<=.)\.gz(ip)?$", "", name)


def check_unpacked(size: int, name: str, largest: int | None = None) -> None:
    if size > (largest := largest or limits().unpacked_bytes):
        raise FacoError(f"{name}: unpacked, it is larger than the limit of {largest // MEGABYTE} MB.")


def type_of(content: bytes, name: str) -> str:
    if content.startswith(b"\x93NUMPY"):
        return NPY
    if content.startswith(b"MATLAB 5"):
        return MATLAB
    if content.startswith(b"PK") and b"xl/workbook" in content:
        return WORKBOOK
    if content.startswith(_ZIP) and (parts := _parts_of_zip(content)):
        if all(part.endswith(".npy") for part in parts):
            return NPZ
        if "word/document.xml" in parts:
            raise FacoError(f"{name} is a Word document. {_EXPORT}")
    refuse_other_types(content, name)
    return TEXT


def refuse_other_types(content: bytes, name: str) -> None:
    """For a file that ought to be text."""
    for start, what, way_out in _NOT_READ:
        if re.match(start, content[:300], re.DOTALL):
            raise FacoError(f"{name} is {what}. {way_out}")


def refuse_other_text(name: str) -> None:
    """For text that has turned out to be no benchmark file."""
    if what := _OTHER_TEXT.get(PurePath(name).suffix.lower()):
        raise FacoError(f"{name} is {what}, which faco does not read as an instance. Save its table as CSV or JSON.")


def _parts_of_zip(content: bytes) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
