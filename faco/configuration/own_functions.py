"""The user's functions in a configuration. Files and links hold only their names, and never run code."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from faco.configuration.config import Change, Config
from faco.configuration.declaration import underscored
from faco.configuration.options import FUNCTION_OPTIONS
from faco.errors import FacoError
from faco.user_code import is_reference
from faco.user_functions import FileFunction, Function, StoredFunction, stored_name


def functions_in(config: Config) -> Iterator[tuple[str, Function]]:
    """Each with its option, from the start and in changes."""
    for options in (config.options, *(change.options for change in config.changes)):
        yield from ((name, value) for name, value in options.items() if callable(value))


def with_each_function(config: Config, replaced: Callable[[str, Function], Any]) -> Config:
    def within(options: Mapping[str, Any]) -> dict[str, Any]:
        return {name: replaced(name, value) if callable(value) else value for name, value in options.items()}

    changes = tuple(Change(change.at, within(change.options), change.until) for change in config.changes)
    return replace(config, options=within(config.options), changes=changes)


def as_stored(option: str, value: Any) -> Any:
    """A value from a file or a link. The name of a function stays a name."""
    return (underscored(option) in FUNCTION_OPTIONS and StoredFunction.named_by(value)) or value


def as_loaded(option: str, value: Any) -> Any:
    """A value from the command line, where FILE.py:function runs that file."""
    is_function = underscored(option) in FUNCTION_OPTIONS and isinstance(value, str) and is_reference(value)
    return FileFunction.load(value) if is_function else value


def supplied(config: Config, options: Mapping[str, Any]) -> Config:
    """With these options. One for which the configuration names a function takes that name's places."""
    named = {name for name, function in functions_in(config) if isinstance(function, StoredFunction)} & options.keys()
    filled = with_each_function(
        config, lambda name, f: options[name] if name in named and isinstance(f, StoredFunction) else f
    )
    return filled.with_options(**{name: value for name, value in options.items() if name not in named})


def with_offered(config: Config, offered: Config) -> Config:
    """With each of the `offered` functions in the places that name it."""
    by_name = {(name, stored_name(function)): function for name, function in functions_in(offered)}

    def found(name: str, function: Function) -> Function:
        is_name = isinstance(function, StoredFunction)
        return by_name.get((name, stored_name(function)), function) if is_name else function

    return with_each_function(config, found)


def renewed(function: Function) -> Function:
    """As its file is now."""
    if isinstance(function, FileFunction) and function.is_outdated:
        return FileFunction.load(function.reference)
    return function


def check_supplied(config: Config) -> None:
    for name, function in functions_in(config):
        if isinstance(function, StoredFunction):
            raise FacoError(
                f"This needs the {name} function {stored_name(function)}, but a file or a link never runs code. "
                f"If you trust that function, give it as --{name} FILE.py:function, or as {name}= in Python."
            )
