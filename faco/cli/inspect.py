"""`faco inspect`."""

import json
from typing import TYPE_CHECKING, Any

import click

from faco.cli.console import aligned, note
from faco.cli.run_flags import read_flags
from faco.configuration.read_options import LAYOUT_TITLES, ReadOptions
from faco.registry import PROBLEM_KINDS

if TYPE_CHECKING:
    from faco.formats.instances import Instance
    from faco.formats.tables.reading import Reading

_MOST_COLUMNS = 12
_FIRST_ROWS = 4
_SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}


@click.command()
@click.argument("instance")
@click.option("--problem", metavar="|".join(PROBLEM_KINDS), help="Only needed if the file is unclear.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@read_flags
def inspect(instance: str, problem: str | None, as_json: bool, read_options: ReadOptions) -> None:
    """Show how INSTANCE is read: its problem, the role of each column, and what was guessed or left out."""
    from faco.catalogue.loading import locate_and_read
    from faco.formats.tables.reading import TableError

    try:
        about = _described(locate_and_read(instance, problem, read_options, note))
    except TableError as error:
        if error.reading and not as_json:
            click.echo(_as_text(_of_table(error.reading)) + "\n")
        raise
    click.echo(json.dumps(about) if as_json else _as_text(about))


def _described(instance: "Instance") -> dict[str, Any]:
    from faco.problems.tsp.problem import TSP

    problem = instance.problem
    about: dict[str, Any] = {"instance": problem.name, "problem": problem.key, "size": problem.presented_size}
    if isinstance(problem, TSP):
        about |= {"distances": problem.formula, "symmetric": problem.symmetric}
        about["missing_roads"] = 0 if problem.no_road is None else int((problem.distances() == problem.no_road).sum())
    if hasattr(problem, "times"):
        about["machines"] = problem.times.shape[1]
    about |= {"format": instance.format, "encoding": instance.encoding}
    return about | (_of_table(instance.reading) if instance.reading else {}) | {"notes": problem.notes}


def _of_table(reading: "Reading") -> dict[str, Any]:
    table, body = reading.table, reading.table.body
    first = body.take(slice(_FIRST_ROWS))
    return {
        "separator": _SEPARATOR_NAMES.get(body.separator or "", body.separator),
        "layout": reading.layout,
        "header": table.header_place or ("yes" if any(table.headings) else "none"),
        "rows": f"{body.row_numbers[0]}-{body.row_numbers[-1]}",
        "columns": [
            {"column": table.key(c), "heading": table.headings[c], "role": role, "first": first.column_texts(c)}
            for c, role in enumerate(reading.roles)
        ],
    }


def _as_text(about: dict[str, Any]) -> str:
    facts = {key: value for key, value in about.items() if key not in ("columns", "notes") and value is not None}
    if layout := facts.get("layout"):
        facts["layout"] = f"{layout} ({LAYOUT_TITLES[layout]})"
    words = {True: "yes", False: "no"}
    parts = [
        aligned([[key.replace("_", " "), words[v] if isinstance(v, bool) else str(v)] for key, v in facts.items()])
    ]
    if columns := about.get("columns"):
        rows = [
            [c["column"], c["heading"][:30], c["role"] if layout else "?", ", ".join(text[:20] for text in c["first"])]
            for c in columns[:_MOST_COLUMNS]
        ]
        more = f"\nand {len(columns) - _MOST_COLUMNS} more" * (len(columns) > _MOST_COLUMNS)
        parts.append(aligned([["column", "heading", "role", "first cells"], *rows]).replace("\0", "=") + more)
    if "notes" in about:
        parts.append("\n".join(f"Note: {text}" for text in about["notes"]) or "Nothing was guessed or left out.")
    return "\n\n".join(parts)
