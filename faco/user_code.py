"""Loading users' Python files, and reporting faults in them as their own."""

import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from faco.errors import FacoError, quoted, suggestion

MODULE_PREFIX = "faco_user_"

_PACKAGE = Path(__file__).parent


@contextmanager
def reporting_user_errors(subject: str) -> Iterator[None]:
    """Turn an exception in a user's code into a message with its place. The original is the cause."""
    try:
        yield
    except FacoError:
        raise
    except Exception as error:
        raise failure(subject, error) from error


def failure(subject: str, error: Exception) -> FacoError:
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename.endswith(".py")
        and not Path(frame.filename).is_relative_to(_PACKAGE)
        and not frame.filename.startswith((sys.prefix, sys.base_prefix))
    ]
    place = f" at {Path(frames[-1].filename).name}, line {frames[-1].lineno}" if frames else ""
    return FacoError(f"{subject} failed{place}: {type(error).__name__}: {error}")


def is_reference(text: str) -> bool:
    return text.endswith(".py") or ".py:" in text


def import_object(reference: str) -> Any:
    """The object that `FILE.py:name` names. This runs the file."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py") or not name:
        raise FacoError(f"{quoted(reference)} must have the form FILE.py:Name.")
    path = Path(file).expanduser().resolve()
    if not path.is_file():
        raise FacoError(f"There is no file {file}.")
    spec = importlib.util.spec_from_file_location(MODULE_PREFIX + path.stem, path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # Last, so that the file finds its neighbours but they shadow nothing.
    sys.path.append(str(path.parent))
    with reporting_user_errors(f"Loading {path.name}"):
        spec.loader.exec_module(module)
    if not hasattr(module, name):
        raise FacoError(f"{path.name} defines no {name}.{suggestion(name, dir(module))}")
    return getattr(module, name)
