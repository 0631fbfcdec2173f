"""`faco animate`."""

import sys
import tempfile
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from faco.cli import run_flags
from faco.cli.console import INTERRUPTED, announcing_compilation, note, soft_interrupt
from faco.cli.own_flags import InstanceFlags
from faco.cli.run_flags import ProblemFlags
from faco.configuration.options import FUNCTION_OPTIONS
from faco.errors import FacoError
from faco.progress import progress_bar
from faco.user_code import is_reference

_DEFAULT_LENGTH = 100


@click.command()
@click.argument("instance", required=False)
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="FILE.gif", help="The file to write.")
@click.option("--from", "first", type=int, default=1, metavar="N", help="The first frame's iteration. [default: 1]")
@click.option(
    "--iterations", "last", type=int, metavar="N",
    help=f"The last frame's iteration. [default: that of the saved run or file, or else {_DEFAULT_LENGTH} iterations]",
)  # fmt: skip
@click.option("--frames", type=int, default=60, metavar="N", help="At most so many, evenly spread. [default: 60]")
@click.option(
    "--plots", default="solution,matrix", metavar="LIST",
    help="Such as matrix,costs,trails. A wrong name lists all. [default: solution,matrix]",
)  # fmt: skip
@run_flags.problem_flags
@run_flags.configuration_flags
def animate(
    instance: str | None, out: Path, first: int, last: int | None, frames: int, plots: str, problem: ProblemFlags,
    config_file: str | None, preset: str | None, seed: int | None, changes: tuple[str, ...], given: InstanceFlags,
    **options: Any,
) -> None:  # fmt: skip
    """Write a stretch of a run as a looping GIF for slides.

    INSTANCE is a file, a name from `faco list`, or a saved run, which brings its own configuration and seed.
    """
    spec = run_flags.spec_from_flags(config_file, instance, problem.kind, preset, seed, changes, options)
    assert spec.seed is not None
    _check_output(
        out,
        [
            instance,
            spec.instance,
            config_file,
            problem.kind,
            *given.files.values(),
            *map(options.get, FUNCTION_OPTIONS),
        ],
    )

    from faco.drawing.animation import AnimationStopped, animation_bytes, check_plots, frame_iterations
    from faco.storage import write_atomically

    if last is None:
        own = spec.budget.iterations or 0
        last = own if own > first else max(first, 1) + _DEFAULT_LENGTH - 1
    names = [name.strip().lower() for name in plots.split(",") if name.strip()]
    count = len(frame_iterations(first, last, frames))
    check_plots(names)
    with (
        announcing_compilation(),
        closing(run_flags.load_problem(spec.instance, problem.over(spec))) as loaded,
        progress_bar() as update,
        soft_interrupt() as interrupted,
    ):
        try:
            content = animation_bytes(
                loaded, given.added_to(spec.config, loaded), spec.seed, first, last, plots=names, frames=frames,
                should_stop=interrupted, report=update,
            )  # fmt: skip
        except AnimationStopped:
            note(f"Stopped. {out} was not written.")
            sys.exit(INTERRUPTED)
    write_atomically(out, content)
    click.echo(f"Wrote {out}: iterations {first} to {last} in {count} frames, {len(content) / 1e6:.2f} MB.")


def _check_output(out: Path, inputs: Iterable[str | None]) -> None:
    """Checks before the work what could go wrong after it."""
    from faco.catalogue.loading import split_member

    names = [name.rpartition(":")[0] or name if is_reference(name) else name for name in inputs if name]
    try:
        if out.exists() and any(file.exists() and file.samefile(out) for file, _ in map(split_member, names)):
            raise FacoError(f"--out would write over {out}, which this run reads. Choose another name.")
        if out.is_dir():
            raise FacoError(f"{out} is a folder. --out needs the name of a file, such as {out / 'run.gif'}.")
        if out.suffix.lower() != ".gif":
            raise FacoError(f"An animation is a GIF, so --out must end in .gif, which {out} does not.")
        # Folders that are missing will be made in the nearest one that is there.
        folder = next(parent for parent in out.absolute().parents if parent.exists())
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise FacoError(f"Cannot write {out}: {error.strerror}.") from error
