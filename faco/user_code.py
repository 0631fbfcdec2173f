"""Loading users' Python files, and reporting faults in them as their own."""

import linecache
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from faco.errors import FacoError, quoted, suggestion

MODULE_PREFIX = "faco_user_"

_PACKAGE = Path(__file__).parent
#: How numba says where it could not compile.
_PLACE_IN_MESSAGE = re.compile(r'^File "([^"]+)", line (\d+):', re.MULTILINE)


@contextmanager
def reporting_user_errors(subject: str) -> Iterator[None]:
    """Turn an exception in a user's code into a message with its place. The original is the cause."""
    try:
        yield
    except FacoError:
        raise
    except Exception as error:
        raise failure(subject, error) from error


def failure(subject: str, error: Exception, usual_place: str = "") -> FacoError:
    """`usual_place` serves if the error passed through no line of the user's, as in compiled code."""
    places = [(frame.filename, frame.lineno or 0) for frame in traceback.extract_tb(error.__traceback__)]
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename:
        places, cause = [(error.filename, error.lineno or 0)], error.msg
    elif type(error).__module__.startswith("numba"):
        cause = re.sub(r"\x1b\[\d+m", "", cause)
        places += [(file, int(line)) for file, line in _PLACE_IN_MESSAGE.findall(cause)[-1:]]
        cause = " ".join(cause.split("\n\n")[0].splitlines()[1:] or [cause])
    own = [place_text(*place) for place in places if is_users_file(place[0])]
    place = own[-1] if own else usual_place
    return FacoError(f"{subject} failed{f' at {place}' * bool(place)}: {type(error).__name__}: {cause}")


def is_users_file(name: str) -> bool:
    is_ours = Path(name).is_relative_to(_PACKAGE) or name.startswith((sys.prefix, sys.base_prefix))
    return (name.endswith(".py") and not is_ours) or name.startswith("<ipython")


def place_text(file: str, line: int) -> str:
    """A notebook's cell has no name that its user knows, so its line is quoted."""
    if Path(file).parent.name.startswith("ipykernel_") or file.startswith("<"):
        text = linecache.getline(file, line).strip()
        return f"line {line}" + f" of its cell, `{text}`" * bool(text)
    return f"{Path(file).name}, line {line}"


def is_reference(text: str) -> bool:
    return text.endswith(".py") or ".py:" in text


def split_reference(reference: str) -> tuple[Path, str]:
    """The whole path and the name in `FILE.py:name`."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py") or not name:
        raise FacoError(f"{quoted(reference)} must have the form FILE.py:Name.")
    if not (path := Path(file).expanduser().resolve()).is_file():
        raise FacoError(f"There is no file {file}.")
    return path, name


def import_object(reference: str) -> Any:
    """The object that `FILE.py:name` names. This runs the file."""
    path, name = split_reference(reference)
    return object_in(path, read_source(path), name)


def read_source(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise FacoError(f"Cannot read {path.name}: {error.strerror}.") from None


def object_in(path: Path, source: bytes, name: str) -> Any:
    module = _module(path, source)
    if not hasattr(module, name):
        raise FacoError(f"{path.name} defines no {name}.{suggestion(name, dir(module))}")
    return getattr(module, name)


@lru_cache(maxsize=16)
def _module(path: Path, source: bytes) -> ModuleType:
    """Not by Python's importer, whose cache misses an edit of the same length within a second."""
    module = sys.modules[MODULE_PREFIX + path.stem] = ModuleType(MODULE_PREFIX + path.stem)
    module.__file__ = str(path)
    # Last, so that the file finds its neighbours but they shadow nothing.
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    with reporting_user_errors(f"Loading {path.name}"):
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    return module
