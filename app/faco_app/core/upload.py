"""A visitor's file or pasted text, with what they have said about how to read it."""

from dataclasses import dataclass, field, replace
from typing import Any

from faco.catalogue.loading import identify
from faco.formats.instances import Instance, Request, read_source
from faco.formats.sources import Source, open_source
from faco.problem import Origin


@dataclass(frozen=True)
class Upload:
    content: bytes
    file_name: str
    request: Request = field(default_factory=Request)

    @property
    def name(self) -> str:
        """What a command line would call the instance."""
        return self.file_name if self.request.member is None else f"{self.file_name}#{self.request.member}"

    def asking(self, **changes: Any) -> "Upload":
        """The same file, with these parts of the request changed."""
        return replace(self, request=replace(self.request, **changes))

    def open(self) -> Source:
        return open_source(self.content, self.file_name, self.request.options.encoding)

    def read(self, source: Source | None = None) -> Instance:
        """`source` spares opening the file again."""
        instance = read_source(source or self.open(), self.request)
        identify(instance.problem).origin = Origin(self.name, read_options=self.request.options)
        return instance
