"""The preview of an upload, and the notes on an instance, as HTML."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from faco.configuration.declaration import dashed
from faco.configuration.read_options import FLAG, LAYOUT_TITLES
from faco.drawing.data_picture import data_picture
from faco.drawing.style import number_text
from faco.formats.sheets.sheet import UNSAVED
from faco.formats.tables.table import ROLES, SKIP
from faco.problem import TrustedProblem
from faco.problems.fsp.problem import FlowShop
from faco.problems.tsp.problem import TSP
from faco.registry import kind_of
from faco_app.colony.preview import SHOWN_ROWS, Preview

_MOST_COLUMNS = 30
_LONGEST_CELL = 24
_LONGEST_LINE = 100
_ROLE_TITLES = {role: role for role in ROLES} | {SKIP: "leave out"}
_FLAGS_IN_A_ROW = re.compile(f"(?:{FLAG.pattern})+")


def preview_card(preview: Preview | None) -> dict[str, Any]:
    if preview is None:
        return {"preview.hidden": True, "preview-table": "", "preview-picture": ""}
    problem, settings = preview.problem, preview.settings
    members = [(member, member) for member in preview.members]
    return {
        "preview.hidden": False,
        "preview-title": f"How should {escape(preview.upload.file_name)} be read?",
        "preview-table": _table(preview),
        "preview-result": _result(problem, preview) if problem else "It cannot be read this way.",
        "preview-picture": data_picture(problem) if problem else "",
        "preview-notes": "".join(f"<p>{_with_buttons(note)}</p>" for note in problem.notes)
        if problem
        else f'<p class="error">{_with_buttons(str(preview.error))}</p>',
        "preview-use.disabled": problem is None,
        "preview-members.hidden": not members,
        "preview-member": _options(members, settings.pop("member")),
        **{f"preview-{dashed(name)}.value": value for name, value in settings.items()},
    }


def notes_card(problem: TrustedProblem, is_upload: bool) -> dict[str, Any]:
    return {"notes": "".join(f"<p>{escape(note)}</p>" for note in problem.notes), "reading-open.hidden": not is_upload}


def _result(problem: TrustedProblem, preview: Preview) -> str:
    size = f"{number_text(problem.size)} items"
    if isinstance(problem, FlowShop):
        size = f"{number_text(problem.size)} jobs on {problem.times.shape[1]} machines"
    elif isinstance(problem, TSP):
        size = f"{number_text(problem.size)} cities" + ", with one-way distances" * (not problem.symmetric)
    layout = (
        f" It is read as {LAYOUT_TITLES[preview.reading.layout]}." if preview.reading and preview.reading.layout else ""
    )
    return f"<b>{kind_of(problem).title}</b>: {size}.{layout}"


def _table(preview: Preview) -> str:
    if preview.reading is None:
        return "<pre>" + "\n".join(escape(line[:_LONGEST_LINE]) for line in preview.lines) + "</pre>"
    table, roles = preview.reading.table, preview.reading.roles
    first, columns = table.body.take(slice(SHOWN_ROWS)), range(min(table.width, _MOST_COLUMNS))
    roles = [roles[column] if preview.reading.layout else "" for column in columns]
    menus = [_role_menu(table.key(c), preview.roles.get(table.key(c), roles[c])) for c in columns]
    rows = [_row("Role", menus, roles), _row("Column", (_shortened(table.title(c)) for c in columns), roles)]
    for row, number in enumerate(first.row_numbers):
        rows.append(_row(f"Row {number}", (_shortened(first.text(row, column)) for column in columns), roles))
    more = {"rows": len(table) - len(first), "columns": table.width - len(columns)}
    rest = " and ".join(
        f"{number_text(count)} more {what[: -1 if count == 1 else None]}" for what, count in more.items() if count
    )
    return f"<table>{''.join(rows)}</table>" + f"<p>{rest}</p>" * bool(rest)


def _role_menu(key: str, role: str) -> str:
    return (
        f'<select id="role-{key}" name="{key}" data-command="preview-role" aria-label="Role of column {key}">'
        f"{_options([('', 'guess'), *_ROLE_TITLES.items()], role)}</select>"
    )


def _row(title: str, cells: Iterable[str], roles: Sequence[str]) -> str:
    marks = (' class="left-out"' * (role == SKIP) for role in roles)
    data = "".join(f"<td{mark}>{cell}</td>" for mark, cell in zip(marks, cells, strict=True))
    return f'<tr><th scope="row">{title}</th>{data}</tr>'


def _shortened(text: str) -> str:
    text = "(a formula)" if text.startswith(UNSAVED) else text
    return escape(text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…")


def _options(choices: Iterable[tuple[str, str]], chosen: str) -> str:
    return "".join(
        f'<option value="{escape(value)}"{" selected" * (value == chosen)}>{escape(title)}</option>'
        for value, title in choices
    )


def _with_buttons(sentence: str) -> str:
    """A flag that a note advises becomes a button that sets it."""

    def button(flags: re.Match[str]) -> str:
        if not all(value for _, value, _ in FLAG.findall(flags[0])):
            return flags[0]
        return f'<button class="link" data-command="preview-flags" value="{flags[0]}">{flags[0]}</button>'

    return _FLAGS_IN_A_ROW.sub(button, escape(sentence))
