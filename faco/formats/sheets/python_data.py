"""Arrays, lists, data frames and graphs as sheets. Neither pandas nor networkx is imported for it."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from faco.errors import FacoError, listed
from faco.formats.sheets.array_files import as_plain_array
from faco.formats.sheets.nested_data import headed_sheet, parts_of_data, records_sheet
from faco.formats.sheets.parts import Part
from faco.formats.sheets.sheet import Sheet
from faco.limits import check_items

#: What messages call data that came without a file's name.
DATA = "The data"


def is_data(value: Any) -> bool:
    """Whether it is of a type that `parts_of_object` takes."""
    return isinstance(value, list | tuple | Mapping) or hasattr(value, "__array__") or is_graph(value)


def is_graph(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def parts_of_object(data: Any) -> list[Part]:
    if is_graph(data):
        return [Part("", lambda: _graph_sheet(data))]
    if _is_frame(data):
        return [Part("", lambda: _frame_sheet(data))]
    if isinstance(data, list | tuple) and len(data) == 2 and any(map(_is_frame, data)):
        return [part._replace(title=str(number)) for number, one in enumerate(data, 1) for part in parts_of_object(one)]
    return parts_of_data(_plain(data, depth=2), DATA)


def _is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def _plain(value: Any, depth: int) -> Any:
    """With NumPy's arrays in place of other libraries' arrays and series. Lists of numbers become arrays, for speed."""
    if isinstance(value, Mapping):
        return {key: _plain(inner, depth - 1) for key, inner in value.items()} if depth else value
    if isinstance(value, list | tuple):
        if value and all(isinstance(row, list | tuple) and {*map(type, row)} <= {int, float} for row in value):
            if len({*map(len, value)}) == 1 and (array := np.array(value)).dtype.kind in "if":
                return array
            return value
        return [_plain(inner, depth - 1) for inner in value] if depth else value
    if isinstance(value, range):
        return list(value)
    is_array = hasattr(value, "__array__") and not isinstance(value, np.generic)
    return as_plain_array(value if np.ma.isMaskedArray(value) else np.asarray(value)) if is_array else value


def _frame_sheet(frame: Any) -> Sheet:
    """Labels that only count from 0, as pandas gives them, are no names."""
    headings, index = list(frame.columns), list(getattr(frame, "index", range(len(frame))))
    has_headings, has_index = (labels != list(range(len(labels))) for labels in (headings, index))
    array = frame.to_numpy()
    if array.dtype.kind in "iuf" and not (has_headings or has_index):
        return Sheet.of_numbers(DATA, array)
    rows = (frame.astype(object).where(frame.notna(), None).to_numpy() if hasattr(frame, "notna") else array).tolist()
    if has_index:
        corner = getattr(frame.index, "name", None) or ""
        headings, rows = [corner, *headings], [[label, *row] for label, row in zip(index, rows, strict=True)]
    return headed_sheet(DATA, headings, rows)


def _with_axes(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """networkx keeps a node's x and y as `pos`."""
    if not isinstance(place := attributes.get("pos"), tuple | list | np.ndarray) or len(place) > 3:
        return dict(attributes)
    return {key: value for key, value in attributes.items() if key != "pos"} | dict(zip("xyz", place, strict=False))


def _graph_sheet(graph: Any) -> Sheet:
    """A matrix with the nodes in the graph's order or, for nodes without weighted edges, their attributes."""
    nodes, edges = dict(graph.nodes(data=True)), list(graph.edges(data=True))
    keys = list(dict.fromkeys(key for *_, about in edges for key, v in about.items() if isinstance(v, numbers.Real)))
    if not keys and (not edges or len(edges) >= len(nodes) * (len(nodes) - 1) // 2) and any(nodes.values()):
        return records_sheet(DATA, list(map(_with_axes, nodes.values())), list(map(str, nodes)))
    check_items(len(nodes), needs_matrix=True)
    key = "weight" if "weight" in keys or not keys else keys[0]
    place = {node: index for index, node in enumerate(nodes)}
    matrix = np.full((len(nodes), len(nodes)), np.inf)
    for start, end, about in edges:
        length = about.get(key, None if keys else 1)
        if not isinstance(length, numbers.Real) or length != length:
            raise FacoError(f"{DATA}: the edge from {start} to {end} has no number as its {key}.")
        matrix[place[start], place[end]] = min(float(length), matrix[place[start], place[end]])
    matrix = matrix if graph.is_directed() else np.minimum(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    names = list(map(str, nodes))
    sheet = headed_sheet(DATA, ["", *names], [[name, *row] for name, row in zip(names, matrix.tolist(), strict=True)])
    if others := [str(other) for other in keys if other != key]:
        return sheet.with_notes(
            f"An edge's length is its {key}, not its {listed(others, 'or')}. Call it weight to choose."
        )
    return sheet if keys else sheet.with_notes("The edges have no weights, so each has the length 1.")
