"""The `faco` command."""

import gc
from typing import Any

import click

from faco import __version__
from faco.cli.ablate import ablate
from faco.cli.advise import advise
from faco.cli.animate import animate
from faco.cli.app import app
from faco.cli.batch import batch
from faco.cli.bridge import bridge, graph
from faco.cli.inspect import inspect
from faco.cli.instances import download, generate, list_instances
from faco.cli.output_encoding import spell_out_what_cannot_be_encoded
from faco.cli.run import evaluate, run
from faco.cli.tune import export, tune
from faco.errors import FacoError
from faco.garbage import collect_garbage_seldom


class InputError(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    def main(self, *arguments: Any, **keywords: Any) -> Any:
        spell_out_what_cannot_be_encoded()
        return super().main(*arguments, **keywords)

    def invoke(self, ctx: click.Context) -> Any:
        collect_garbage_seldom()
        try:
            return super().invoke(ctx)
        except FacoError as error:
            raise InputError(str(error)) from error
        except MemoryError as error:
            raise InputError("Out of memory. Use fewer ants, candidate lists or a smaller instance.") from error
        finally:
            gc.freeze()


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="faco")
def main() -> None:
    """Watch, debug and run ant colony optimisation on permutation problems."""


for command in (
    app, run, advise, animate, inspect, evaluate, batch, tune, ablate, export, bridge, graph, list_instances,
    download, generate,
):  # fmt: skip
    main.add_command(command)
