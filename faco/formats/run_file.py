"""Configuration files: a configuration in TOML, with what else it takes to repeat a run."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Change, Config
from faco.configuration.declaration import dashed, underscored, whole_number
from faco.configuration.instance_values import Matrix, Permutation
from faco.configuration.options import OPTIONS, OWN
from faco.configuration.own_functions import as_stored, check_supplied, functions_in, supplied
from faco.configuration.presets import FORMER_AUTO, PRESETS
from faco.configuration.read_options import READ_KEYS, ReadOptions
from faco.configuration.route_ends import END_KEYS, RouteEnds
from faco.configuration.trail_edit import TrailEdit
from faco.errors import FacoError, quoted, suggestion
from faco.formats.text import decode, read_bytes
from faco.user_functions import stored_name

#: Format 2 adds the keys that say how a table is read, and 3 what `needs_format_3` lists. A file is written in the
#: lowest format that can hold it.
FORMAT = 3
BATCH_KEYS = ("instances", "configs", "seeds", "sweep")

#: Text copied from a web page has them. Those in quotes are the user's own.
_NO_BREAK_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|\u00a0""")
#: Besides the group "Your own".
_FORMAT_3_OPTIONS = ("branching_lambda", "sources", "source_cycle", "candidate_lists", "dead_end", "recombine", "slack")
_FORMAT_3_VALUES = (
    ("first_decision", "segment"),
    ("local_search", "insert-sideways"),
    ("local_search", "lin-kernighan"),
)
_LIMITS = [limit.name for limit in fields(Budget)]
_EDIT_KEYS = ("at", "trail", "cells", "rows", "columns")
_RUN_KEYS = ["format", "instance", "problem", "preset", "seed", "changes", "edits", *_LIMITS, *END_KEYS, *READ_KEYS]


@dataclass(frozen=True)
class RunSpec:
    """A run as files, links and flags describe it: with the instance's name, before anything is loaded."""

    config: Config = field(default_factory=Config)
    instance: str | None = None
    problem: str | None = None
    seed: int | None = None
    budget: Budget = field(default_factory=Budget)
    ends: RouteEnds = field(default_factory=RouteEnds)
    #: Of a link: the best cost at the end, by which a replay can tell that it is the same run.
    expected_best: float | None = None
    read_options: ReadOptions = field(default_factory=ReadOptions)

    @property
    def seed_or_default(self) -> int:
        return 1 if self.seed is None else self.seed


def load_config(path: str | os.PathLike[str], **options: Any) -> Config:
    """Read a configuration file, such as one that `Run.export("toml")` or the page has written.

    Args:
        path: The TOML file.
        **options: Values that outrank the file's. If it names a function of yours, give that here, as in `update=f`.

    Returns:
        A `Config` with the file's preset, options, changes and edits. Its instance, seed and budget are left out.

    Raises:
        FacoError: If the file cannot be read, or holds an unknown option or a value that is not valid.

    >>> with open("mine.toml", "w") as file:
    ...     print('preset = "acs"', file=file)
    ...     print("rho = 0.2", file=file)
    >>> faco.load_config("mine.toml")
    Config(preset='acs', options={'rho': 0.2}, changes=())
    """
    config = supplied(read_run_file(read_bytes(Path(path)), Path(path).name).config, options)
    check_supplied(config)
    return config


def read_run_file(content: bytes, name: str) -> RunSpec:
    table = read_toml(content, name)
    try:
        return spec_from_table(table)
    except FacoError as error:
        raise FacoError(f"{name}: {error}") from None


def read_toml(content: bytes, name: str) -> dict[str, Any]:
    text = decode(content, name)
    if not text.strip():
        raise FacoError(f"{name} is empty.")
    try:
        table = tomllib.loads(_NO_BREAK_SPACE.sub(lambda found: found[1] or " ", text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FacoError(f'{name} is not valid TOML: {error}. Lines look like preset = "mmas" or rho = 0.1.') from None
    try:
        return with_plain_keys(table)
    except FacoError as error:
        raise FacoError(f"{name}: {error}") from None


def with_plain_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    plain = {}
    for key, value in table.items():
        if underscored(key) in plain:
            raise FacoError(f"{key} is given twice.")
        plain[underscored(key)] = value
    return plain


def check_format(stated: Any, latest: int) -> None:
    if (version := whole_number("format", stated, 1)) > latest:
        raise FacoError(f"it has format {version}, and this faco reads up to {latest}. Upgrade faco.")


def needs_format_3(config: Config) -> bool:
    """Whether it has edits, functions, or a preset, an option or a value that faco 0.1 lacked."""
    has_new_option = any(
        OPTIONS[name].group == OWN or name in _FORMAT_3_OPTIONS or (name, value) in _FORMAT_3_VALUES
        for options in (config.options, *(change.options for change in config.changes))
        for name, value in options.items()
    )
    has_new_preset = PRESETS[config.preset].is_exact or config.preset == FORMER_AUTO
    return has_new_option or has_new_preset or bool(config.edits or list(functions_in(config)))


def spec_from_table(given: Mapping[str, Any]) -> RunSpec:
    table = with_plain_keys(given)
    check_format(table.get("format", FORMAT), FORMAT)
    for key in table:
        if key in BATCH_KEYS:
            raise FacoError(f"{key} belongs in a batch file, at the top, and such a file is for faco batch.")
        if key not in OPTIONS and key not in _RUN_KEYS:
            hint = suggestion(key, map(dashed, [*OPTIONS, *_RUN_KEYS, *BATCH_KEYS]))
            raise FacoError(f"there is no option {quoted(dashed(key))}.{hint}")
    for key in ("instance", "problem"):
        if not isinstance(table.get(key, ""), str):
            raise FacoError(f"{key} must be text in quotes, not {quoted(table[key])}.")
    changes, edits = (_tables_under(table, heading) for heading in ("changes", "edits"))
    options = {key: as_stored(key, value) for key, value in table.items() if key in OPTIONS}
    return RunSpec(
        Config(table.get("preset", Config.preset), options, tuple(map(_change, changes)), tuple(map(_edit, edits))),
        table.get("instance"),
        table.get("problem"),
        whole_number("seed", table["seed"], 0) if "seed" in table else None,
        Budget(**{limit: table.get(limit) for limit in _LIMITS}),
        RouteEnds(**{key: table[key] for key in END_KEYS if key in table}),
        read_options=ReadOptions(**{key: table[key] for key in READ_KEYS if key in table}),
    )


def _tables_under(table: Mapping[str, Any], heading: str) -> list[dict[str, Any]]:
    entries = table.get(heading, [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise FacoError(f"each {heading[:-1]} must stand under a [[{heading}]] heading of its own.")
    return entries


def _edit(table: Mapping[str, Any]) -> TrailEdit:
    parts = with_plain_keys(table)
    if unknown := [key for key in parts if key not in _EDIT_KEYS]:
        hint = suggestion(unknown[0], _EDIT_KEYS) or " Other keys must come before the first [[edits]] heading."
        raise FacoError(f"an edit has no key {quoted(dashed(unknown[0]))}.{hint}")
    if "at" not in parts or "trail" not in parts:
        raise FacoError("an edit needs 'at', the first iteration that meets it, and 'trail', a number or a matrix.")
    return TrailEdit.of(**parts, first=1)


def _change(table: Mapping[str, Any]) -> Change:
    options = with_plain_keys(table)
    if "at" not in options:
        raise FacoError("a change needs 'at', the first iteration that uses it.")
    if misplaced := [key for key in options if key in _RUN_KEYS]:
        raise FacoError(f"{misplaced[0]} must come before the first [[changes]] heading.")
    at, until = options.pop("at"), options.pop("until", None)
    return Change(at, {name: as_stored(name, value) for name, value in options.items()}, until)


def config_as_table(config: Config, with_digests: bool = False) -> dict[str, Any]:
    """The keys of a configuration file that `config` sets. Digests tell two versions of a function apart."""
    table: dict[str, Any] = {"preset": config.preset} | _stored_options(config.options, with_digests)
    if config.changes:
        table["changes"] = [
            {"at": change.at}
            | ({"until": change.until} if change.until else {})
            | _stored_options(change.options, with_digests)
            for change in config.changes
        ]
    if config.edits:
        table["edits"] = [{"at": e.at, "trail": stored_value(e.trail), **e.places(first=1)} for e in config.edits]
    return table


def _stored_options(options: Mapping[str, Any], with_digests: bool = False) -> dict[str, Any]:
    return {dashed(name): stored_value(options[name], with_digests) for name in OPTIONS if name in options}


def stored_value(value: Any, with_digest: bool = False) -> Any:
    """A matrix becomes a text for each row, since TOML libraries take long over many numbers."""
    if callable(value):
        return stored_name(value, with_digest)
    return value.row_texts() if isinstance(value, Matrix) else str(value) if isinstance(value, Permutation) else value


def toml_text(table: Mapping[str, Any]) -> str:
    """Without the keys whose value is None, and with a line for each row of a matrix."""
    import tomlkit

    def laid_out(key: str, value: Any) -> Any:
        if isinstance(value, list) and key in ("trail", "heuristic"):
            rows = tomlkit.array()
            rows.extend(value)
            return rows.multiline(True)
        if isinstance(value, list) and key in ("edits", "configs"):
            return [{name: laid_out(name, part) for name, part in entry.items()} for entry in value]
        return value

    return tomlkit.dumps({key: laid_out(key, value) for key, value in table.items() if value is not None})


def write_run_file(run: RunSpec, in_force: Mapping[str, Any]) -> str:
    """Values of `in_force` that the configuration does not set become comments, so they keep following."""
    config = run.config
    table = config_as_table(config)
    later: dict[str, Any] = {heading: table.pop(heading) for heading in ("changes", "edits") if heading in table}
    version = 3 if needs_format_3(config) else 2 if run.read_options else 1
    about: dict[str, Any] = {"format": version, "problem": run.problem, "instance": run.instance}
    about |= {dashed(key): value for key, value in run.read_options.given.items()} | run.ends.given
    about |= {"seed": run.seed, **run.budget.given}
    following = {name: value for name, value in in_force.items() if name not in config.options}
    parts = [toml_text(about), toml_text(table)]
    if following:
        lines = ["These follow the preset and the problem:", *toml_text(_stored_options(following)).splitlines()]
        parts.append("".join(f"# {line}\n" for line in lines))
    return "\n".join([*parts, toml_text(later)] if later else parts)
