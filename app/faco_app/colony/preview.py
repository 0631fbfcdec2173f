"""An upload as it would be read, which the visitor can correct before a run starts on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from faco.configuration.declaration import underscored
from faco.configuration.read_options import FLAG, READ_KEYS, ReadOptions
from faco.errors import FacoError
from faco.formats.instances import members_of
from faco.formats.tables.reading import Reading, TableError
from faco.formats.tables.table import MACHINE, ROLES, SKIP, VALUE
from faco.problem import TrustedProblem
from faco.registry import checked_key
from faco_app.core.form_values import one_of
from faco_app.core.upload import Upload

#: What the visitor can set, named as the flags are.
SETTINGS = ("member", "problem", *READ_KEYS)
SHOWN_ROWS = 5

#: Any other role is for one column only.
_SHARED_ROLES = (MACHINE, VALUE, SKIP)


@dataclass(frozen=True)
class Preview:
    """It has either a problem or an error."""

    upload: Upload
    members: Sequence[str] = ()
    #: Of a file that is text, the first lines.
    lines: Sequence[str] = ()
    reading: Reading | None = None
    problem: TrustedProblem | None = None
    error: FacoError | None = None
    #: What was picked in the columns' menus, by the column's key.
    roles: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, upload: Upload) -> "Preview":
        """Of a file with several instances, the first is read unless another is asked for."""
        preview = cls(upload)
        try:
            source = upload.open()
            if (members := members_of(source)) and upload.request.member is None:
                upload = upload.asking(member=members[0])
            preview = cls(
                upload, members, [line.text for line in source.text.lines[:SHOWN_ROWS]] if source.text else ()
            )
            instance = upload.read(source)
        except FacoError as error:
            return replace(preview, error=error, reading=error.reading if isinstance(error, TableError) else None)
        return replace(preview, problem=instance.problem, reading=instance.reading)

    @property
    def is_unclear(self) -> bool:
        """Otherwise there is nothing to choose: the file is read for certain, or it must be mended."""
        if self.problem:
            return bool(self.problem.notes)
        is_unclear_table = isinstance(self.error, TableError) and self.error.is_unclear
        return is_unclear_table or bool(self.members) or bool(FLAG.search(str(self.error)))

    @property
    def settings(self) -> dict[str, str]:
        """Empty text for what is left to faco."""
        request = self.upload.request
        values = {"member": request.member, "problem": request.kind, **vars(request.options)}
        return {name: value or "" for name, value in values.items()}

    def with_settings(self, changes: Mapping[str, str]) -> "Preview":
        """What was said of one instance in a file does not carry over to another."""
        if "member" in changes:
            member, options = one_of(changes["member"], self.members), self.upload.request.options
            return self.of(self.upload.asking(member=member, kind=None, options=ReadOptions(encoding=options.encoding)))
        roles = {} if "columns" in changes else self.roles
        return self._read_again({one_of(name, SETTINGS): value for name, value in changes.items()}, roles)

    def with_flags(self, text: str) -> "Preview":
        """`text` is a note's advice. It may name another problem or layout than the visitor has tried before."""
        changes = {underscored(name): value for name, value, _ in FLAG.findall(text)}
        return self.with_settings(({"problem": "", "layout": ""} if "layout" in changes else {}) | changes)

    def with_role(self, key: str, role: str) -> "Preview":
        """An empty role leaves that column to faco. The other columns follow, unless their role was picked too."""
        one_of(key, self.reading.table.body.column_keys if self.reading else ())
        roles = {k: r for k, r in self.roles.items() if k != key and (r != role or r in _SHARED_ROLES)}
        roles |= {key: one_of(role, ROLES)} if role else {}
        return self._read_again({"columns": ",".join(f"{role}={key}" for key, role in roles.items())}, roles)

    def _read_again(self, changes: Mapping[str, str], roles: Mapping[str, str]) -> "Preview":
        settings = self.settings | dict(changes)
        kind = checked_key(settings["problem"]) if settings["problem"] else None
        preview = self.of(self.upload.asking(kind=kind, options=ReadOptions(*(settings[key] for key in READ_KEYS))))
        return replace(preview, roles=roles)
