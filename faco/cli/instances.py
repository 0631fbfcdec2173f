"""`faco list`, `faco download` and `faco generate`."""

from pathlib import Path

import click

from faco.cli.console import announcing_compilation, note
from faco.errors import FacoError
from faco.registry import GENERATORS, PROBLEM_KINDS


@click.command("list")
@click.argument("text", required=False, default="")
@click.option("--problem", type=click.Choice(list(PROBLEM_KINDS), case_sensitive=False))
@click.option("--offline", is_flag=True, help="Only what is bundled or already downloaded.")
def list_instances(text: str, problem: str | None, offline: bool) -> None:
    """List the named instances, or those whose name holds TEXT."""
    from faco.catalogue.downloads import is_downloaded
    from faco.catalogue.entries import catalogue

    layout = "{:<18} {:<8} {:>7} {:>12}  {:<8} {:<11} {}"
    click.echo(layout.format("name", "problem", "size", "best known", "optimal", "where", "").rstrip())
    for key, entry in catalogue().items():
        if text.lower() in key and problem in (None, entry.problem):
            where = "bundled" if entry.is_bundled else "downloaded" if is_downloaded(entry) else ""
            if where or not offline:
                best = "" if entry.best_known is None else f"{entry.best_known:.12g}"
                where = where or ("download" if entry.source else "no copy")
                cells = (entry.name, entry.problem, entry.size, best, "yes" * entry.proven, where, entry.about)
                click.echo(layout.format(*cells).rstrip())


@click.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
def download(names: tuple[str, ...]) -> None:
    """Fetch benchmark instances into the cache, check them, and print their paths."""
    from faco.catalogue import downloads
    from faco.catalogue.entries import find_entry

    for entry in [find_entry(name) for name in names]:
        if entry.is_bundled:
            note(f"{entry.name} is bundled: use its name, with no download.")
        else:
            click.echo(downloads.download(entry))


@click.command(
    epilog="\b\nClasses:\n" + "\n".join(f"  {name:<17} {kind.about}" for name, kind in GENERATORS.items()),
    context_settings={"show_default": True},
)
@click.argument("class_name", metavar="CLASS", type=click.Choice(list(GENERATORS), case_sensitive=False))
@click.option("--size", type=int, default=100, metavar="N", help="Cities, items or jobs.")
@click.option("--machines", type=int, metavar="N", help="For flow shops; 10 unless given.")
@click.option("--seed", type=int, default=1, metavar="N", help="Of the first instance; the others count up.")
@click.option("--count", type=click.IntRange(1), default=1, metavar="N", help="How many instances.")
@click.option("--out", type=click.Path(path_type=Path), default=".", metavar="DIR", help="Where to write them.")
def generate(class_name: str, size: int, machines: int | None, seed: int, count: int, out: Path) -> None:
    """Write random instances of a CLASS, and print their paths."""
    from faco.catalogue import generating
    from faco.formats.instances import write_instance
    from faco.storage import write_atomically

    with announcing_compilation():
        for own_seed in range(seed, seed + count):
            problem = generating.generate(class_name, size, own_seed, machines)
            optimum = "" if problem.best_known is None else f"; optimum {problem.best_known:.0f}"
            comment = f"faco generate {class_name} --size {size} --seed {own_seed}{optimum}"
            suffix, text = write_instance(problem, comment)
            path = out / f"{problem.name}{suffix}"
            if path.is_file() and path.read_bytes() != text.encode():
                raise FacoError(f"{path} exists with other content. Move it, or choose another --out.")
            write_atomically(path, text.encode())
            click.echo(path)
            if optimum:
                note(problem.name + optimum)
