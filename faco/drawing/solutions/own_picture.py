"""The picture that a user's own problem draws with matplotlib, as an image."""

from html import escape

import numpy as np
from bokeh.models import ColumnDataSource, LinearColorMapper
from PIL import Image

from faco.drawing import style
from faco.drawing.solutions.base import Pick, Picture
from faco.errors import FacoError
from faco.problem import TrustedProblem
from faco.user_code import reporting_user_errors

_INCHES, _DPI = (3.8, 3.5), 100
_CAPTION = "Your problem's own picture."


class OwnPicture(Picture):
    caption = _CAPTION

    def __init__(self, problem: TrustedProblem, pick: Pick) -> None:
        self._problem = problem
        plot = self.plot = style.new_figure("solution", "", "", match_aspect=True)
        plot.axis.visible = plot.grid.visible = False
        plot.outline_line_color = None
        plot.x_range.range_padding = plot.y_range.range_padding = 0
        self._source = ColumnDataSource({"image": [np.zeros((1, 1), np.uint8)]})
        self._colours = LinearColorMapper(palette=["#FFFFFF"], low=-0.5, high=0.5)
        plot.image("image", x=0, y=0, dw=_INCHES[0], dh=_INCHES[1], source=self._source, color_mapper=self._colours)

    def draw_solution(self, solution: np.ndarray | None, colour: str) -> None:
        """The user's function is promised whole solutions, so an unfinished one leaves the last picture."""
        if solution is not None and solution.min() < 0:
            return
        try:
            pixels = np.full((1, 1, 3), 255, np.uint8) if solution is None else _pixels(self._problem, solution)
        except FacoError as error:
            self.failure, self.caption = error, f"<b>{escape(str(error))}</b>"
            return
        # With a palette, a frame is a quarter of the size.
        image = Image.fromarray(pixels).quantize(method=Image.Quantize.MAXCOVERAGE)
        palette = [f"#{bytes(rgb).hex()}" for rgb in np.array(image.getpalette(), np.uint8).reshape(-1, 3)]
        self._colours.update(palette=palette, high=len(palette) - 0.5)
        self._source.data = {"image": [np.array(image)[::-1].copy()]}
        self.failure, self.caption = None, _CAPTION


def _pixels(problem: TrustedProblem, solution: np.ndarray) -> np.ndarray:
    """Rows from the top, of red, green and blue."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    from faco.drawing.figures.canvas import blank_figure

    with blank_figure(_INCHES, _DPI, []) as figure:
        figure.set_layout_engine("constrained")
        problem.draw_solution(problem.presented(solution), figure.add_subplot())
        canvas = FigureCanvasAgg(figure)
        with reporting_user_errors(f"{problem.key}.draw_solution"):
            canvas.draw()  # type: ignore[no-untyped-call]
        return np.array(canvas.buffer_rgba())[..., :3]  # type: ignore[no-untyped-call]
