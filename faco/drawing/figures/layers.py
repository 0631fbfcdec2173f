"""A copy of what one Bokeh renderer draws, with every property looked up in its data source."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.core.property.vectorization import Expr, Field, Value
from bokeh.models import AllIndices, CustomJSExpr, FactorRange, LinearColorMapper, LogColorMapper

from faco.errors import FacoError

#: The properties that hold a coordinate.
COORDINATES = {
    "x": ("x", "x0", "x1", "x2", "xs", "left", "right"),
    "y": ("y", "y0", "y1", "y2", "ys", "bottom", "top"),
}
#: The column by which a map shows only the names that fit; see `place_names`. A figure applies it for its own size.
LEAST_SCALE = "least_scale"
#: The columns of the array `rows`, from which the tour's picture computes its edges in the browser.
_PACKED_COLUMNS = 6
_NESTED = ("xs", "ys", "image", "line_dash")


@dataclass(frozen=True, eq=False)
class MappedColours:
    """The colour of an entry is `palette[index]`."""

    palette: tuple[str, ...]
    index: np.ndarray


@dataclass(frozen=True, eq=False)
class Layer:
    #: The name of the glyph's class, such as "Segment".
    glyph: str
    #: Bokeh's render level, such as "glyph" or "overlay".
    level: str
    rows: int
    #: By Bokeh's names. An array or a MappedColours has an entry for each row; anything else holds for all rows.
    properties: Mapping[str, Any]

    def each(self, name: str) -> list[Any]:
        """A property's value in each row."""
        value = self.properties[name]
        return list(value) if isinstance(value, np.ndarray) else [value] * self.rows

    def numbers(self, name: str) -> np.ndarray:
        """A numeric property's value in each row."""
        return np.broadcast_to(np.asarray(self.properties[name], dtype=float), self.rows)

    def coordinates(self, axis: str) -> np.ndarray:
        """All places that the layer reaches along the axis "x" or "y"."""
        names = [name for name in COORDINATES[axis] if name in self.properties]
        parts = [part for name in names for part in (self.each(name) if name in _NESTED else [self.numbers(name)])]
        across, image_across = ("width", "dw") if axis == "x" else ("height", "dh")
        if axis in names and across in self.properties:
            parts += [self.numbers(axis) + side * self.numbers(across) for side in (-0.5, 0.5)]
        if image_across in self.properties:
            parts.append(self.numbers(axis) + self.numbers(image_across))
        return np.concatenate([np.empty(0), *parts])


def unsupported(what: str) -> FacoError:
    """The error for a part of a plot that a figure would otherwise lack or show wrongly."""
    return FacoError(f"This plot cannot be saved as a figure, because it has {what}.")


def layer_of(renderer: Any, plot: Any) -> Layer:
    """Copy a glyph renderer of `plot`. Categories become numbers: the first lies between 0 and 1."""
    data = renderer.data_source.data
    if not isinstance(renderer.view.filter, AllIndices) and LEAST_SCALE not in data:
        raise unsupported("a filter on its data")
    if (renderer.x_range_name, renderer.y_range_name) != ("default", "default"):
        raise unsupported("a second range on one axis")
    given = renderer.glyph.properties_with_values()
    properties = {name: _looked_up(name, spec, data) for name, spec in given.items() if name != "color_mapper"}
    if LEAST_SCALE in data:
        properties[LEAST_SCALE] = np.array(data[LEAST_SCALE], dtype=float)
    if "color_mapper" in given:
        properties["image"] = _objects([_mapped(image, given["color_mapper"]) for image in properties["image"]])
    for axis, axis_range in (("x", plot.x_range), ("y", plot.y_range)):
        if isinstance(axis_range, FactorRange):
            for name in properties.keys() & COORDINATES[axis]:
                properties[name] = _places(properties[name], list(axis_range.factors))
    lengths = [len(value) for value in properties.values() if isinstance(value, np.ndarray)]
    rows = min(lengths or [len(column) for column in data.values()] or [1])
    return Layer(type(renderer.glyph).__name__, renderer.level, rows, properties)


def _looked_up(name: str, spec: Any, data: Mapping[str, Any]) -> Any:
    if isinstance(spec, Value):
        value = spec.value
    elif isinstance(spec, Field):
        if spec.field not in data:
            raise unsupported(f"no column {spec.field!r} for its {name}")
        value = _copied(name, data[spec.field])
    elif isinstance(spec, Expr):
        if not (isinstance(spec.expr, CustomJSExpr) and "column" in spec.expr.args and "rows" in data):
            raise unsupported(f"a {name} that the browser computes")
        value = np.reshape(data["rows"], (-1, _PACKED_COLUMNS))[:, spec.expr.args["column"]].copy()
    else:
        return list(spec) if isinstance(spec, list) else spec
    if spec.units == "deg":
        value = np.radians(value)
    elif isinstance(spec.units, str) and spec.units not in ("data", "rad"):
        raise unsupported(f"a {name} in {spec.units} units")
    return _mapped(value, spec.transform) if hasattr(spec.transform, "id") else value


def _copied(name: str, column: Any) -> np.ndarray:
    if name in _NESTED:
        return _objects([entry if isinstance(entry, str) else np.array(entry) for entry in column])
    return column.copy() if isinstance(column, np.ndarray) else _objects(list(column))


def _objects(entries: list[Any]) -> np.ndarray:
    return np.fromiter(entries, dtype=object, count=len(entries))


def _mapped(values: Any, mapper: Any) -> MappedColours:
    if not isinstance(mapper, LinearColorMapper | LogColorMapper):
        raise unsupported(f"a {type(mapper).__name__}")
    numbers = np.asarray(values, dtype=float)
    palette: Any = mapper.palette
    finite = numbers[np.isfinite(numbers)]
    low = finite.min(initial=np.inf) if mapper.low is None else mapper.low
    high = finite.max(initial=-np.inf) if mapper.high is None else mapper.high
    scaled: Any = np.log if isinstance(mapper, LogColorMapper) else np.asarray
    with np.errstate(all="ignore"):
        share = np.nan_to_num(
            (scaled(numbers) - scaled(low)) / (scaled(high) - scaled(low)), nan=0, posinf=2, neginf=-1
        )
    count = len(palette)
    inside = np.clip(np.floor(share * count), 0, count - 1)
    index = np.select([np.isnan(numbers), share < 0, share > 1], [count, count + 1, count + 2], inside)
    outside: Any = (mapper.nan_color, mapper.low_color or palette[0], mapper.high_color or palette[-1])
    return MappedColours((*palette, *outside), index.astype(np.min_scalar_type(count + 2)))


def _places(values: Any, factors: list[Any]) -> Any:
    if not all(isinstance(factor, str) for factor in factors):
        raise unsupported("nested categories")
    middles = {factor: index + 0.5 for index, factor in enumerate(factors)}

    def place(value: Any) -> float:
        if isinstance(value, tuple | list):  # a category and an offset
            return place(value[0]) + value[1]
        return middles.get(value, np.nan) if isinstance(value, str) else float(value)

    return np.array([place(value) for value in values]) if isinstance(values, np.ndarray) else place(values)
