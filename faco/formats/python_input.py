"""Reads an instance from what a Python program holds: an array, lists, a data frame, a graph or an open file."""

import os
import re
from typing import Any

from faco.configuration.read_options import FLAG
from faco.errors import FacoError, quoted
from faco.formats.instances import Request, read_source
from faco.formats.sheets.python_data import DATA, is_data, parts_of_object
from faco.formats.sources import Source, open_source
from faco.limits import MEGABYTE, limits
from faco.problem import TrustedProblem

RIGHT_CALLS = (
    'It takes a path or a name, as in faco.load("towns.csv"); an array, nested lists or a data frame, as in '
    "faco.load([[0, 0], [3, 4], [6, 0]]); the two matrices of a QAP, as in faco.load((a, b)); an open file; or a "
    "networkx graph."
)


def read_object(data: Any, request: Request) -> TrustedProblem:
    """Its notes and errors name keywords where those of a file name flags."""
    try:
        problem = read_source(_source(data, request.options.encoding), request).problem
    except FacoError as error:
        raise FacoError(_with_keywords(str(error))) from None
    problem.name = "data" if problem.name == DATA else problem.name
    problem.notes = list(map(_with_keywords, problem.notes))
    return problem


def _source(data: Any, encoding: str | None) -> Source:
    if is_data(data):
        return Source(DATA, "Python data", parts_of_object(data))
    if not callable(getattr(data, "read", None)):
        hint = " For the bytes of a file, write faco.load(io.BytesIO(content))." * isinstance(data, bytes | bytearray)
        raise FacoError(f"faco.load cannot read the {type(data).__name__} {quoted(data)}. {RIGHT_CALLS}{hint}")
    name = getattr(data, "name", None)
    name = os.path.basename(name) if isinstance(name, str) and name else DATA
    try:
        content = data.read(limits().file_bytes + 1)
    except UnicodeError:
        raise FacoError(f'{name} is not in the encoding that it was opened with. Open it with "rb".') from None
    except (OSError, ValueError) as error:
        raise FacoError(f'Cannot read {name}: {error}. Pass a file as open(path, "rb") gives it.') from None
    if len(content) > limits().file_bytes:
        raise FacoError(f"{name} is larger than the limit of {limits().file_bytes // MEGABYTE} MB.")
    if isinstance(content, str):
        return open_source(content.encode(errors="replace"), name, "utf-8")
    return open_source(bytes(content), name, encoding)


def _with_keywords(sentence: str) -> str:
    def keyword(flag: re.Match[str]) -> str:
        return flag[1].replace("-", "_") + (f'="{flag[2]}"' if flag[2] else "=") + (", " if flag[3] else "")

    return FLAG.sub(keyword, sentence)
