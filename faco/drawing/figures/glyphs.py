"""Draws each kind of Bokeh glyph on matplotlib axes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.image import AxesImage
from matplotlib.markers import MarkerStyle
from matplotlib.patheffects import Stroke
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, IdentityTransform, offset_copy

from faco.drawing.figures.appearance import colours_of, font_points, mapped_rgba, stroke_of
from faco.drawing.figures.canvas import POINTS_A_PIXEL, printable
from faco.drawing.figures.layers import LEAST_SCALE, Layer, unsupported

_MARKERS = {
    "circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v", "diamond": "d", "star": "*", "hex": "H",
    "cross": "+", "x": "x", "plus": "P", "dash": "_",
}  # fmt: skip
_BASELINES = {
    "top": "top", "hanging": "top", "middle": "center_baseline", "alphabetic": "baseline", "bottom": "bottom",
    "ideographic": "bottom",
}  # fmt: skip
#: Some programs smooth an SVG's image whatever it asks for. With cells of many pixels, their edges still stay sharp.
_LEAST_IMAGE_PIXELS = 600


def draw_layer(axes: Axes, layer: Layer, zorder: float) -> None:
    """Add the layer to axes that have their final size and limits."""
    if layer.glyph not in _PAINTERS:
        raise unsupported(f"a {layer.glyph}")
    if any(layer.each("hatch_pattern") if "hatch_pattern" in layer.properties else ()):
        raise unsupported("hatching")
    for artist in _PAINTERS[layer.glyph](axes, layer) if layer.rows else ():
        artist.set_zorder(zorder)
        axes.add_artist(artist)


def _points(*coordinates: Any) -> np.ndarray:
    """From x, y, x, y, ... with an entry for each row, to each row's list of points."""
    return np.stack(np.broadcast_arrays(*coordinates), axis=-1).reshape(-1, len(coordinates) // 2, 2)


def _pieces(xs: Sequence[Any], ys: Sequence[Any]) -> tuple[list[np.ndarray], np.ndarray]:
    """Each row's points, cut where one is missing, and the row of each piece."""
    pieces, rows = [], []
    for row, (x, y) in enumerate(zip(xs, ys, strict=True)):
        points = np.column_stack([x, y]).astype(float)
        for piece in _stretches(np.isfinite(points).all(axis=1)):
            pieces.append(points[piece])
            rows.append(row)
    return pieces, np.array(rows, dtype=int)


def _stretches(is_given: np.ndarray) -> list[slice]:
    edges = np.flatnonzero(np.diff(is_given, prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2) if stop - start > 1]


def _lines(layer: Layer, lines: Any, rows: np.ndarray | None = None, **keywords: Any) -> Iterator[Artist]:
    if len(lines):
        stroke = stroke_of(layer, np.arange(layer.rows) if rows is None else rows)
        yield LineCollection(lines, **stroke, **keywords)


def _polygons(layer: Layer, polygons: Any, rows: np.ndarray | None = None, **keywords: Any) -> Iterator[Artist]:
    if len(polygons):
        rows = np.arange(layer.rows) if rows is None else rows
        stroke: dict[str, Any] = stroke_of(layer, rows) if "line_color" in layer.properties else {"linewidths": 0}
        yield PolyCollection(polygons, facecolors=colours_of(layer, "fill")[rows], **stroke, **keywords)


def _boxes(layer: Layer, left: Any, right: Any, bottom: Any, top: Any, **keywords: Any) -> Iterator[Artist]:
    corners = _points(left, bottom, right, bottom, right, top, left, top)
    rows = np.flatnonzero(np.isfinite(corners).all(axis=(1, 2)))
    return _polygons(layer, corners[rows], rows, **keywords)


def _around(layer: Layer, middle: str, size: str) -> tuple[np.ndarray, np.ndarray]:
    return layer.numbers(middle) - layer.numbers(size) / 2, layer.numbers(middle) + layer.numbers(size) / 2


def _all(layer: Layer, *names: str) -> list[np.ndarray]:
    return [layer.numbers(name) for name in names]


def _line(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _lines(layer, *_pieces([layer.numbers("x")], [layer.numbers("y")]))


def _multi_line(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _lines(layer, *_pieces(layer.each("xs"), layer.each("ys")))


def _segment(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _lines(layer, _points(*_all(layer, "x0", "y0", "x1", "y1")))


def _hspan(axes: Axes, layer: Layer) -> Iterator[Artist]:
    y = layer.numbers("y")
    return _lines(layer, _points(0, y, 1, y), transform=axes.get_yaxis_transform())


def _vspan(axes: Axes, layer: Layer) -> Iterator[Artist]:
    x = layer.numbers("x")
    return _lines(layer, _points(x, 0, x, 1), transform=axes.get_xaxis_transform())


def _vstrip(axes: Axes, layer: Layer) -> Iterator[Artist]:
    # It reaches beyond the frame, so that only its sides have a line.
    return _boxes(layer, layer.numbers("x0"), layer.numbers("x1"), -1, 2, transform=axes.get_xaxis_transform())


def _patch(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _polygons(layer, *_pieces([layer.numbers("x")], [layer.numbers("y")]))


def _patches(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _polygons(layer, *_pieces(layer.each("xs"), layer.each("ys")))


def _varea(axes: Axes, layer: Layer) -> Iterator[Artist]:
    edges = _points(*_all(layer, "x", "y1", "x", "y2"))
    parts = _stretches(np.isfinite(edges).all(axis=(1, 2)))
    outlines = [np.concatenate([edges[part, 0], edges[part, 1][::-1]]) for part in parts]
    return _polygons(layer, outlines, np.zeros(len(parts), dtype=int))


def _rect(axes: Axes, layer: Layer) -> Iterator[Artist]:
    if layer.numbers("angle").any():
        raise unsupported("a turned rectangle")
    return _boxes(layer, *_around(layer, "x", "width"), *_around(layer, "y", "height"))


def _quad(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _boxes(layer, *_all(layer, "left", "right", "bottom", "top"))


def _vbar(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _boxes(layer, *_around(layer, "x", "width"), *_all(layer, "bottom", "top"))


def _hbar(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _boxes(layer, layer.numbers("left"), layer.numbers("right"), *_around(layer, "y", "height"))


def _markers(axes: Axes, layer: Layer, names: list[str], points_across: np.ndarray) -> Iterator[Artist]:
    if unknown := set(names) - _MARKERS.keys():
        raise unsupported(f"the marker {min(unknown)}")
    places = _points(*_all(layer, "x", "y"))[:, 0]
    angles = layer.numbers("angle") if "angle" in layer.properties else np.zeros(layer.rows)
    rows = np.flatnonzero(np.isfinite(places).all(axis=1) & np.isfinite(points_across))
    kinds = [(names[row], angles[row]) for row in rows]
    shapes = {}
    for name, angle in set(kinds):
        marker = MarkerStyle(_MARKERS[name])
        shapes[name, angle] = marker.get_path().transformed(marker.get_transform() + Affine2D().rotate(angle))
    if kinds:
        yield PathCollection(
            [shapes[kind] for kind in kinds] if len(shapes) > 1 else list(shapes.values()), points_across[rows] ** 2,
            offsets=places[rows], offset_transform=axes.transData, transform=IdentityTransform(),
            facecolors=colours_of(layer, "fill")[rows], **stroke_of(layer, rows),
        )  # fmt: skip


def _scatter(axes: Axes, layer: Layer) -> Iterator[Artist]:
    return _markers(axes, layer, layer.each("marker"), POINTS_A_PIXEL * layer.numbers("size"))


def _circle(axes: Axes, layer: Layer) -> Iterator[Artist]:
    """Its radius is in the units of x. HoloViews marks outliers with tiny ones, which would vanish in print."""
    points_a_unit = 72 * axes.bbox.width / axes.figure.dpi / abs(np.ptp(axes.get_xlim()))
    return _markers(axes, layer, ["circle"] * layer.rows, np.maximum(2 * points_a_unit * layer.numbers("radius"), 1))


def _text(axes: Axes, layer: Layer) -> Iterator[Artist]:
    """A label may reach over the frame, since half a name is worse. Labels of places out of view are left out."""
    x, y, right, down, angle = _all(layer, "x", "y", "x_offset", "y_offset", "angle")
    (left_end, right_end), (low_end, high_end) = sorted(axes.get_xlim()), sorted(axes.get_ylim())
    names = ("text", "text_font_size", "text_font_style", "text_align", "text_baseline", "anchor")
    texts, sizes, styles, aligns, baselines, anchors = map(layer.each, names)
    colours, backgrounds = colours_of(layer, "text"), colours_of(layer, "background_fill")
    outlines, outline_widths = layer.each("text_outline_color"), layer.numbers("text_outline_width")
    if any(anchor != "auto" for anchor in anchors):
        raise unsupported("a text with an anchor")
    is_shown = (left_end <= x) & (x <= right_end) & (low_end <= y) & (y <= high_end)
    if LEAST_SCALE in layer.properties:
        points_a_unit = 72 * axes.bbox.height / axes.figure.dpi / (high_end - low_end)
        is_shown &= layer.numbers(LEAST_SCALE) <= points_a_unit / font_points(sizes[0])
    for row in np.flatnonzero(is_shown):
        if texts[row] is None or texts[row] == "":
            continue
        shift = POINTS_A_PIXEL * right[row], -POINTS_A_PIXEL * down[row]
        place = x[row], y[row], printable(str(texts[row]))
        keywords: dict[str, Any] = {
            "transform": offset_copy(axes.transData, axes.figure, *shift, units="points"),  # type: ignore[arg-type]
            "size": font_points(sizes[row]), "color": colours[row], "ha": aligns[row], "va": _BASELINES[baselines[row]],
            "weight": "bold" if "bold" in styles[row] else "normal",
            "style": "italic" if "italic" in styles[row] else "normal",
            "rotation": np.degrees(angle[row]), "rotation_mode": "anchor", "clip_on": False,
        }  # fmt: skip
        if outlines[row]:
            # A text with an effect becomes a path in an SVG, so the outline is a second one.
            outline = Stroke(linewidth=POINTS_A_PIXEL * outline_widths[row], foreground=outlines[row])
            yield Text(*place, path_effects=[outline], **keywords)
        box = {"facecolor": backgrounds[row], "linewidth": 0, "pad": 1} if backgrounds[row, 3] else None
        yield Text(*place, bbox=box, **keywords)


def _image(axes: Axes, layer: Layer) -> Iterator[Artist]:
    if (layer.properties["origin"], layer.properties["anchor"]) != ("bottom_left", "bottom_left"):
        raise unsupported("an image that does not begin at its bottom left")
    places = _all(layer, "x", "y", "dw", "dh", "global_alpha")
    for colours, x, y, width, height, alpha in zip(layer.each("image"), *places, strict=True):
        if colours.index.size:
            pixels = np.rint(255 * mapped_rgba(colours) * (1, 1, 1, alpha)).astype(np.uint8)
            down, across = (max(_LEAST_IMAGE_PIXELS // count, 1) for count in colours.index.shape)
            image = AxesImage(axes, interpolation="none", origin="lower", extent=(x, x + width, y, y + height))
            image.set_data(pixels.repeat(down, axis=0).repeat(across, axis=1))
            yield image


_PAINTERS: dict[str, Callable[[Axes, Layer], Iterator[Artist]]] = {
    "Circle": _circle,
    "HBar": _hbar,
    "HSpan": _hspan,
    "Image": _image,
    "Line": _line,
    "MultiLine": _multi_line,
    "Patch": _patch,
    "Patches": _patches,
    "Quad": _quad,
    "Rect": _rect,
    "Scatter": _scatter,
    "Segment": _segment,
    "Text": _text,
    "VArea": _varea,
    "VBar": _vbar,
    "VSpan": _vspan,
    "VStrip": _vstrip,
}
