"""Opens the content of a file by its type, as text or as sheets."""

from dataclasses import dataclass

from faco.formats import file_types
from faco.formats.sheets.parts import Part
from faco.formats.text import Text


@dataclass(frozen=True)
class Source:
    """Plain text has no parts, since it may be a benchmark file or a table."""

    #: Without .gz.
    name: str
    #: What `faco inspect` calls it.
    format: str
    parts: list[Part] | None = None
    text: Text | None = None


def open_source(content: bytes, file_name: str, encoding: str | None = None) -> Source:
    """Each library is imported only for a file that needs it."""
    content, name = file_types.unpacked(content, file_name)
    match file_types.type_of(content, name):
        case file_types.WORKBOOK:
            from faco.formats.sheets.workbook import workbook_parts

            return Source(name, "workbook", workbook_parts(content, name))
        case file_types.TEXT:
            return _of_text(Text.of(content, name, encoding))
        case file_type:
            from faco.formats.sheets import array_files

            return Source(name, f".{file_type} file", array_files.READERS[file_type](content, name))


def _of_text(text: Text) -> Source:
    start = text.whole[:1000].lstrip()[:1]
    if start in ("{", "["):
        from faco.formats.sheets.json_file import json_parts

        if parts := json_parts(text):
            return Source(text.name, "JSON", parts, text)
    if start == "<":
        from faco.formats.sheets.xml_file import xml_parts

        if parts := xml_parts(text):
            return Source(text.name, "XML", parts, text)
    return Source(text.name, "text", None, text)
