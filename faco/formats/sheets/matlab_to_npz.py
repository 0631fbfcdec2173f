"""A program that reads a MATLAB file from standard input, and writes its numbers and texts as an .npz file.

Its argument is the most bytes that the file may unpack to. If it needs more, only that number is written.
"""

import io
import struct
import sys
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

_HEADER_BYTES = 128
_COMPRESSED = 15


def main(largest: int) -> None:
    content = sys.stdin.buffer.read()
    _check_size(_unpacked_size(content, largest), largest)
    from scipy.io import loadmat

    variables = loadmat(io.BytesIO(content), simplify_cells=True)  # type: ignore[arg-type]
    arrays = {name: array for key, value in variables.items() if key[:2] != "__" for name, array in _arrays(key, value)}
    _check_size(sum(8 * int(np.prod(array.shape, dtype=float)) for array in arrays.values()), largest)
    dense = {name: array.toarray() if hasattr(array, "toarray") else array for name, array in arrays.items()}
    np.savez(converted := io.BytesIO(), **dense)
    sys.stdout.buffer.write(converted.getvalue())


def _check_size(size: int, largest: int) -> None:
    if size > largest:
        sys.stdout.write(str(size))
        sys.exit(1)


def _unpacked_size(content: bytes, largest: int) -> int:
    """Each variable starts with its type and its length, and may be compressed."""
    tag = struct.Struct("<II" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">II")
    place, size = _HEADER_BYTES, 0
    while place + tag.size <= len(content) and size <= largest:
        kind, length = tag.unpack_from(content, place)
        variable = content[place + tag.size : (place := place + tag.size + length)]
        size += len(zlib.decompressobj().decompress(variable, largest + 1 - size) if kind == _COMPRESSED else variable)
    return size


def _arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The fields of a structure become `name.field`. Cells of mixed content are left out."""
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        value = {field: [item[field] for item in value] for field in value[0]}
    if isinstance(value, dict):
        for field, inner in value.items():
            yield from _arrays(f"{name}.{field}", inner)
    elif hasattr(value, "toarray"):
        yield name, value
    else:
        try:
            array = np.array(value.tolist() if getattr(value, "dtype", None) == np.dtype(object) else value)
        except ValueError:
            return
        if array.dtype.kind in "iufU":
            yield name, array


if __name__ == "__main__":
    main(int(sys.argv[1]))
