"""A small picture of an instance's numbers, by which one can tell at a glance whether they were read rightly."""

import numpy as np

from faco.drawing import style
from faco.formats.routes import is_on_earth
from faco.formats.stored_instance import arrays_of
from faco.problem import TrustedProblem

_SIDE = 100
_MOST_DOTS = 1500
_MOST_CELLS_ACROSS = 30


def data_picture(problem: TrustedProblem) -> str:
    """HTML with an SVG: dots for places, or else a shaded grid for each matrix."""
    arrays = arrays_of(problem)
    if (places := arrays.get("coordinates")) is not None:
        if is_on_earth(problem):
            east = places[:, 1] * np.cos(np.radians(places[:, 0].mean()))
            return _figure([_dots(np.column_stack([east, places[:, 0]]))], "The places, with north up.")
        return _figure([_dots(places[:, :2])], "The places, with x across and y up.")
    gaps = " A missing road is white." * (getattr(problem, "no_road", None) is not None)
    return _figure([_grid(matrix) for matrix in arrays.values()], f"The numbers. Darker is larger.{gaps}")


def _figure(drawings: list[str], caption: str) -> str:
    frame = f'<svg viewBox="-3 -3 {_SIDE + 6} {_SIDE + 6}" role="img" aria-label="{caption}">'
    return f"<div>{''.join(f'{frame}{drawing}</svg>' for drawing in drawings)}</div><p>{caption}</p>"


def _sample(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def _dots(places: np.ndarray) -> str:
    middle, extent = (places.min(axis=0) + places.max(axis=0)) / 2, np.ptp(places, axis=0).max() or 1.0
    dots = _SIDE / 2 + (places[_sample(len(places), _MOST_DOTS)] - middle) * [_SIDE, -_SIDE] / extent
    path = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in dots.tolist())
    width = 4 if len(dots) < 100 else 1.5
    return f'<path d="{path}" stroke="{style.REFERENCE}" stroke-width="{width}" stroke-linecap="round"/>'


def _grid(matrix: np.ndarray) -> str:
    shown = matrix[np.ix_(*(_sample(count, _MOST_CELLS_ACROSS) for count in matrix.shape))]
    given = shown[np.isfinite(shown)] if np.isfinite(shown).any() else np.zeros(1)
    shades = 0.12 + 0.88 * (shown - given.min()) / (np.ptp(given) or 1.0)
    cells = "".join(
        f'<rect x="{column}" y="{row}" width="1" height="1" opacity="{shades[row, column]:.2f}"/>'
        for row, column in np.argwhere(np.isfinite(shown)).tolist()
    )
    scale = f"scale({_SIDE / shown.shape[1]:.4g} {_SIDE / shown.shape[0]:.4g})"
    return f'<g transform="{scale}" fill="{style.ITERATION_BEST}" shape-rendering="crispEdges">{cells}</g>'
