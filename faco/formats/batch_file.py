"""Batch files: configuration files that may also name several instances, configurations, seeds and sweeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from faco.configuration.config import Config
from faco.configuration.declaration import dashed, whole_number
from faco.configuration.options import find_option
from faco.errors import FacoError
from faco.formats.run_file import (
    BATCH_KEYS,
    RunSpec,
    check_storable,
    config_as_table,
    read_toml,
    spec_from_table,
    with_plain_keys,
)


@dataclass(frozen=True)
class BatchFile:
    instances: Sequence[str]
    configs: Sequence[tuple[str, Config]]
    #: The problem, the first seed and the budget.
    shared: RunSpec = field(default_factory=RunSpec)
    seeds: int | None = None
    sweep: Mapping[str, Sequence[Any]] = field(default_factory=dict)


def read_batch_file(content: bytes, name: str) -> BatchFile:
    table = read_toml(content, name)
    try:
        return _from_table(table, PurePath(name).stem)
    except FacoError as error:
        raise FacoError(f"{name}: {error}") from None


def _from_table(table: dict[str, Any], stem: str) -> BatchFile:
    instances, entries, seeds, sweep = (table.pop(key, None) for key in BATCH_KEYS)
    shared = spec_from_table(table)
    if not _is_list_of(instances := instances or [], str):
        raise FacoError('instances must be a list, such as ["ta001", "ta002"].')
    if not _is_list_of(entries or [], dict):
        raise FacoError("each configuration must stand under a [[configs]] heading of its own.")
    if not isinstance(sweep or {}, dict):
        raise FacoError("sweeps stand under a [sweep] heading, as in rho = [0.02, 0.1].")
    configs = []
    for entry in map(with_plain_keys, entries or []):
        title, own = entry.pop("name", None), spec_from_table(entry)
        if own != RunSpec(own.config):
            raise FacoError("instances, seeds and limits must come before the first [[configs]] heading.")
        config = spec_from_table(table | entry).config
        configs.append((config.preset if title is None else str(title), config))
    return BatchFile(
        [*([shared.instance] if shared.instance else []), *instances],
        configs or [(stem, shared.config)],
        shared,
        None if seeds is None else whole_number("seeds", seeds, 1),
        sweep or {},
    )


def _is_list_of(values: Any, kind: type) -> bool:
    return isinstance(values, list) and all(isinstance(value, kind) for value in values)


def write_batch_file(batch: BatchFile) -> str:
    import tomlkit

    for _, config in batch.configs:
        check_storable(config)
    table = {
        "format": 1,
        "problem": batch.shared.problem,
        "instances": list(batch.instances),
        "seeds": batch.seeds,
        **batch.shared.budget.given,
        "sweep": {dashed(name): list(map(find_option(name).parse, values)) for name, values in batch.sweep.items()}
        or None,
        "configs": [{"name": name, **config_as_table(config)} for name, config in batch.configs],
    }
    return tomlkit.dumps({key: value for key, value in table.items() if value is not None})
