"""Tables as HTML. The first row is the heading."""

from collections.abc import Iterable
from html import escape


def table_html(rows: Iterable[Iterable[object]]) -> str:
    """The cells are HTML."""
    lines = ("".join(f"<{'td' if index else 'th'}>{cell}" for cell in row) for index, row in enumerate(rows))
    return f"<table>{''.join(f'<tr>{line}' for line in lines)}</table>"


def text_table_html(rows: Iterable[Iterable[str]]) -> str:
    return table_html(map(escape, row) for row in rows)
