"""Compiling and caching of kernels.

numba's own cache misses edits to a callee in another file and fails at import where nothing is writable.
So kernels are cached in the user's cache folder, under a digest of their module and of every faco module
that it imports, and are not cached at all where that folder cannot be written.
"""

import hashlib
import inspect
import re
import tempfile
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from faco.storage import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

#: Casts for kernels. One integer type means one compiled version of a helper; an unsigned index spares the
#: test for a negative one.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint32)

_IMPORT = re.compile(r"^from faco\.?([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It runs without the GIL."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so is spared the reference counting of its arrays."""
    return _compile(function, _nrt=False)


def helper(function: Function) -> Function:
    """A lean kernel that only kernels call."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def inline_helper(function: Function) -> Function:
    """A helper so small and so hot that a call would cost more than its work."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def vector_kernel(function: Function) -> Function:
    """A lean kernel whose sums may be reordered, so that they vectorise. Its inputs must be finite."""
    return _compile(function, _nrt=False, fastmath={"reassoc", "nnan", "ninf", "nsz"})


def _compile(function: Function, **options: Any) -> Function:
    # Left unset, these would be inherited from whichever caller happens to compile first.
    options = {"_nrt": True, "fastmath": False, "forceinline": False} | options
    # A helper is cached as a part of each kernel that calls it.
    folder = None if options.get("no_cpython_wrapper") else _cache_for(Path(inspect.getfile(function)))
    # numba reads this setting while decorating, so other packages' kernels stay where they were.
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        decorate = numba.njit(
            cache=folder is not None, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
        )
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_for(source: Path) -> Path | None:
    root = kernel_folder()
    if root is None:
        return None
    # numba's own key ignores whether bounds checks are on.
    digest = hashlib.sha256(f"{numba.__version__} {bool(numba.config.BOUNDSCHECK)}".encode())
    for path in sorted(sources_behind(source)):
        digest.update(path.read_bytes())
    return root / f"{source.stem}-{digest.hexdigest()[:16]}"


def sources_behind(source: Path) -> set[Path]:
    """A source file and the faco modules that it imports, directly or not."""
    found, pending = set(), [source]
    while pending:
        path = pending.pop()
        if path not in found and path.is_file():
            found.add(path)
            for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
                stem = Path(__file__).parent.joinpath(*module.split("."))
                if stem.is_dir():
                    pending += [stem / f"{name}.py" for name in re.findall(r"\w+", names)]
                else:
                    pending.append(stem.with_suffix(".py"))
    return found


@cache
def kernel_folder() -> Path | None:
    """Where compiled kernels are kept, or None if it cannot be written."""
    root = Path(numba.config.CACHE_DIR or cache_folder()) / "kernels"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError as error:
        warnings.warn(
            f"Cannot write to {root} ({error.strerror}), so kernels compile at every start. "
            "Set FACO_CACHE to a writable folder.",
            stacklevel=1,
        )
        return None
    return root
