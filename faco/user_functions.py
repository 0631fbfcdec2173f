"""A user's function as a value of an option: where it came from, what it is called, and how a file names it."""

import dis
import hashlib
import inspect
import pickle
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from faco.errors import FacoError, quoted
from faco.user_code import is_users_file, object_in, place_text, read_source, split_reference

Function = Callable[..., Any]

#: rule.py:f, or f() for one that was made in Python. Experiments add a digest of the code.
_STORED = re.compile(r"(?:.*\.py:(?P<in_file>[^\s:]+)|(?P<plain>[^\s(]+)\(\))(?: #[0-9a-f]{8})?")


@dataclass(frozen=True)
class FileFunction:
    """`FILE.py:name`, as the file was when it was read. A worker gets that text, so it needs no shared disk."""

    path: Path
    name: str
    source: bytes = field(repr=False)

    @classmethod
    def load(cls, reference: str) -> "FileFunction":
        """This runs the file."""
        path, name = split_reference(reference)
        loaded = cls(path, name, read_source(path))
        if not callable(loaded.function):
            raise FacoError(f"{name} in {path.name} is no function, but {quoted(loaded.function)}.")
        return loaded

    @cached_property
    def function(self) -> Function:
        return object_in(self.path, self.source, self.name)

    @property
    def reference(self) -> str:
        return f"{self.path}:{self.name}"

    @property
    def is_outdated(self) -> bool:
        """An editor may leave the file missing or empty for a moment while it saves."""
        try:
            return read_source(self.path) not in (self.source, b"")
        except FacoError:
            return False

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_worker_message, (str(self.path), self.name, self.source)


def _from_worker_message(path: str, name: str, source: bytes) -> FileFunction:
    return FileFunction(Path(path), name, source)


@dataclass(frozen=True)
class StoredFunction:
    """The mere name of a function, from a file or a link. No run starts until the user supplies the function."""

    text: str

    @classmethod
    def named_by(cls, value: Any) -> "StoredFunction | None":
        return cls(value.strip()) if isinstance(value, str) and _STORED.fullmatch(value.strip()) else None

    def __call__(self, *arguments: Any) -> Any:
        raise FacoError(f"{self.text} is only a name.")


def unwrapped(function: Function) -> Function:
    return function.function if isinstance(function, FileFunction) else function


def function_name(function: Function) -> str:
    if isinstance(function, StoredFunction) and (found := _STORED.fullmatch(function.text)):
        return found["in_file"] or found["plain"]
    if isinstance(function, FileFunction):
        return function.name
    if isinstance(function, partial):
        return function_name(function.func)
    return re.sub(r"[\s(]", "_", str(getattr(function, "__name__", "") or type(function).__name__))


def stored_name(function: Function, with_digest: bool = False) -> str:
    """What a file calls it. The digest tells two versions of a function apart."""
    if isinstance(function, StoredFunction):
        return function.text if with_digest else function.text.partition(" #")[0]
    name = function_name(function)
    name = f"{function.path.name}:{name}" if isinstance(function, FileFunction) else f"{name}()"
    return f"{name} #{hashlib.sha256(_essence(function, set())).hexdigest()[:8]}" if with_digest else name


def place_of_return(function: Function) -> str:
    """The line of its only `return`, or else its first line. Empty if it has no Python code."""
    if (code := _code_of(function)) is None:
        return ""
    returns = (step.positions for step in dis.get_instructions(code) if step.opname.startswith("RETURN_"))
    lines = {position.lineno for position in returns if position and position.lineno}
    return place_text(code.co_filename, lines.pop() if len(lines) == 1 else code.co_firstlineno)


def place_of_start(function: Function) -> str:
    code = _code_of(function)
    return place_text(code.co_filename, code.co_firstlineno) if code else ""


def takes(function: Function, count: int) -> bool:
    """Whether it can be called with so many arguments, as far as can be told."""
    try:
        signature = inspect.signature(unwrapped(function))
    except (TypeError, ValueError):
        return True
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def _code_of(function: Function) -> CodeType | None:
    function = unwrapped(function)
    if isinstance(function, partial):
        return _code_of(function.func)
    inner = inspect.unwrap(function)
    return getattr(inner if hasattr(inner, "__code__") else type(inner).__call__, "__code__", None)


def _essence(value: Any, seen: set[int]) -> bytes:
    """Bytes that change with what a function does, but not with the line or the process that it is in."""

    def of(*parts: Any) -> bytes:
        return b"(" + b",".join(_essence(part, seen) for part in parts) + b")"

    match value := getattr(value, "py_func", value):
        case FileFunction():
            return value.source
        case None | bool() | int() | float() | str() | bytes():
            return repr(value).encode()
        case tuple() | list():
            return of(*value)
        case set() | frozenset():
            return b",".join(sorted(_essence(item, seen) for item in value))
        case dict():
            return of(*value.items())
        case CodeType():
            return of(value.co_code, value.co_consts, value.co_names)
        case ModuleType():
            return value.__name__.encode()
        case partial():
            return of(value.func, value.args, value.keywords)
    if id(value) in seen:
        return b""
    if isinstance(value, FunctionType):
        seen.add(id(value))
        is_own = is_users_file(value.__code__.co_filename) or value.__module__ == "__main__"
        read = [value.__globals__.get(name) for name in _names_in(value.__code__)] if is_own else []
        closed = [cell.cell_contents for cell in value.__closure__ or ()]
        return of(value.__code__, value.__defaults__, value.__kwdefaults__, closed, read)
    if inspect.ismethod(value):
        return of(value.__func__, value.__self__)
    if isinstance(type(value).__call__, FunctionType) and hasattr(value, "__dict__") and not isinstance(value, type):
        seen.add(id(value))
        return of(type(value).__call__, vars(value))
    try:
        return pickle.dumps(value)
    except Exception:
        return type(value).__name__.encode()


def _names_in(code: CodeType) -> list[str]:
    inner = (name for part in code.co_consts if isinstance(part, CodeType) for name in _names_in(part))
    return [*code.co_names, *inner]
