"""Batch files: configuration files that may also name several instances, configurations, seeds and sweeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from faco.configuration.config import Config
from faco.configuration.declaration import dashed, whole_number
from faco.configuration.options import find_option
from faco.configuration.own_functions import as_stored
from faco.errors import FacoError
from faco.formats.run_file import (
    BATCH_KEYS,
    RunSpec,
    config_as_table,
    needs_format_3,
    read_toml,
    spec_from_table,
    stored_value,
    toml_text,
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
        {name: _stored_values(name, values) for name, values in (sweep or {}).items()},
    )


def _stored_values(option: str, values: Any) -> Any:
    return [as_stored(option, value) for value in values] if isinstance(values, list) else values


def _is_list_of(values: Any, kind: type) -> bool:
    return isinstance(values, list) and all(isinstance(value, kind) for value in values)


def write_batch_file(batch: BatchFile) -> str:
    sweep = {dashed(name): list(map(find_option(name).parse, values)) for name, values in batch.sweep.items()}
    samples = [Config(options={name: value}) for name, values in sweep.items() for value in values]
    table = {
        "format": 3 if any(map(needs_format_3, [*samples, *(config for _, config in batch.configs)])) else 1,
        "problem": batch.shared.problem,
        "instances": list(batch.instances),
        "seed": batch.shared.seed,
        "seeds": batch.seeds,
        **batch.shared.budget.given,
        "sweep": {name: list(map(stored_value, values)) for name, values in sweep.items()} or None,
        "configs": [{"name": name, **config_as_table(config)} for name, config in batch.configs],
    }
    return toml_text(table)
