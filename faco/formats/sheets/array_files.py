"""NumPy's .npy and .npz files and MATLAB's .mat files as sheets. Nothing is unpickled."""

import io
import math
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from faco.errors import FacoError
from faco.formats.file_types import MATLAB, NPY, NPZ, check_unpacked
from faco.formats.sheets.nested_data import parts_of_data
from faco.formats.sheets.parts import Part
from faco.limits import limits

_MATLAB_SECONDS = 60


def npy_parts(content: bytes, name: str) -> list[Part]:
    return parts_of_data(as_plain_array(_array(content, name)), name)


def npz_parts(content: bytes, name: str) -> list[Part]:
    """An array called `city.x` is the field x of `city`."""
    data: dict[str, Any] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()), name)
            contents = {member.removesuffix(".npy"): archive.read(member) for member in archive.namelist()}
    except FacoError:
        raise
    except Exception as error:  # zipfile passes on what each kind of decompression raises
        raise FacoError(f"{name} is a damaged .npz file ({type(error).__name__}).") from None
    for key, member in contents.items():
        group, dot, field = key.partition(".")
        home = data.setdefault(group, {}) if dot and group not in contents else data
        home[key if home is data else field] = as_plain_array(_array(member, name))
    return parts_of_data(data, name)


def matlab_parts(content: bytes, name: str) -> list[Part]:
    """SciPy's reader can crash on a damaged file, and a server must survive that, so it runs in its own process."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("matlab_to_npz.py")), str(limits().unpacked_bytes)]
    try:
        converted = subprocess.run(command, input=content, capture_output=True, timeout=_MATLAB_SECONDS)
    except subprocess.TimeoutExpired:
        raise FacoError(f"{name} took more than {_MATLAB_SECONDS} s to read.") from None
    if converted.stdout.isdigit():
        check_unpacked(int(converted.stdout), name)
    if converted.returncode:
        raise FacoError(f"{name} is a damaged MATLAB file.")
    return npz_parts(converted.stdout, name)


def as_plain_array(array: np.ndarray) -> Any:
    """An array with named fields becomes a dictionary of columns, and bytes become text."""
    if array.dtype.names:
        return {field: as_plain_array(array[field]) for field in array.dtype.names}
    return np.char.decode(array, "utf-8", "replace") if array.dtype.kind == "S" else array


def _array(content: bytes, name: str) -> np.ndarray:
    """The header is checked first, since NumPy would ask for all the memory that it claims."""
    file = io.BytesIO(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first_version = np.lib.format.read_magic(file) == (1, 0)
            header = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
            shape, _, dtype = header(file)
            room = math.prod(max(side, 1) for side in shape) * max(dtype.itemsize, 1)
            if not dtype.hasobject and room <= len(content):
                return np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # NumPy parses the header as Python, which fails in many ways
        raise FacoError(f"{name} holds a damaged NumPy array ({type(error).__name__}).") from None
    if dtype.hasobject:
        raise FacoError(f"{name} holds Python objects. Those need a pickle, which can run code. Save plain numbers.")
    raise FacoError(f"{name} holds a NumPy array that is cut short.")


READERS = {NPY: npy_parts, NPZ: npz_parts, MATLAB: matlab_parts}
