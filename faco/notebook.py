"""The live Colony view inside a notebook."""

import secrets
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import jinja2

from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.debugger.run import Run
from faco.engine.colony import Colony
from faco.errors import FacoError
from faco.progress import notebook_shell


@dataclass(frozen=True)
class View:
    """What `show` returns.

    Attributes:
        run: The `Run` that the view moves.
        address: Where a browser on this computer finds the view.
    """

    run: Run
    address: str

    def __repr__(self) -> str:
        return f"<View at {self.address}>"

    def _ipython_display_(self) -> None:
        """In a notebook it is on show already."""
        if not notebook_shell():
            print(self)


def show(run: Any, config: Config | str | None = None, *, seed: int | None = None, height: int = 720) -> View:
    """Show the live Colony view under a notebook's cell.

    The view and your cells share the run. Running any cell pauses the view, and afterwards the view shows what the cell
    has done. Reset and options that restart the run replace its history, in the same `Run`.

    Outside a notebook, open the result's `address` in a browser, and pause there before you use the run.

    Args:
        run: A `Run`. Or a problem, or what `faco.load` takes, of which a run is then made.
        config: With a problem, a `Config` or a preset's name. By default it is "mmas".
        seed: With a problem, the seed. By default it is 1.
        height: Of the view, in pixels.

    Returns:
        A `View`, with the `run` and the view's `address`.

    >>> view = faco.show("europe50", "acs")
    >>> view.run.iteration
    0
    """
    height = whole_number("height", height, 200, 5000)
    if not isinstance(run, Colony):
        run = Run(run, "mmas" if config is None else config, seed=1 if seed is None else seed)
    elif not isinstance(run, Run):
        raise FacoError("show needs a faco.Run, which can go back. Make one in place of the Colony.")
    elif config is not None or seed is not None:
        raise FacoError("A Run has its configuration and its seed already. Give those only with a problem.")

    from faco_app.notebook.server import port_and_path

    port, path = port_and_path(run)
    if notebook_shell():
        from IPython.display import publish_display_data

        template = jinja2.Template(
            files("faco_app.notebook").joinpath("frame.html").read_text("utf-8"), autoescape=True
        )
        html = template.render(
            id=f"faco-{secrets.token_hex(8)}", title=run.problem.name, port=port, path=path, height=height
        )
        publish_display_data({"text/html": html, "text/plain": f"The live view of {run!r}"})  # type: ignore[no-untyped-call]
    return View(run, f"http://localhost:{port}/{path}")
