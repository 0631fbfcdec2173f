"""An experiment's folder: what was asked for, and a line for each run as it ends."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from faco import __version__
from faco.configuration.budget import is_finite
from faco.configuration.former_auto import has_former_auto, rename_auto
from faco.configuration.presets import FORMER_AUTO
from faco.errors import FacoError
from faco.experiments.jobs import FORMAT, Job, Key, Outcome, key_of, outcome_of
from faco.experiments.packed_instance import PackedInstance
from faco.experiments.workers import Workers
from faco.formats.run_file import check_format
from faco.formats.text import read_bytes
from faco.storage import write_atomically

DESCRIPTION, RUNS = "experiment.json", "runs.jsonl"

Record = dict[str, Any]


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except FacoError as error:
        raise FacoError(str(error) if str(path) in str(error) else f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError):
        raise FacoError(f"{path} is damaged.") from None


def read_json(path: Path) -> dict[str, Any]:
    with reading(path):
        content = json.loads(read_bytes(path))
        check_format(content["format"], FORMAT)
        if has_former_auto(content.get("faco")) and rename_auto(content):
            content["format"] = FORMAT
        return content


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """`content` may name a later format."""
    write_atomically(path, json.dumps({"format": 1, "faco": __version__, **content}, indent=1).encode())


def read_records(folder: Path) -> dict[Key, Record]:
    """By their jobs' keys."""
    reader = RecordReader(folder)
    reader.read_on()
    return reader.records


class RecordReader:
    """Follows a folder's runs as they come, and reads each only once."""

    def __init__(self, folder: Path) -> None:
        #: By their jobs' keys.
        self.records: dict[Key, Record] = {}
        self._path = folder / RUNS
        self._place = 0
        self._last_line = b""
        #: The settings of runs whose preset has been renamed, by what they were when they were stored.
        self._renamed: dict[str, str] = {}

    def read_on(self) -> bool:
        """Whether anything is new. A line left incomplete by a killed process is skipped, so its run is made again."""
        before = (self._place, self._last_line)
        if not os.path.exists(self._path):
            self._forget()
            return before[0] > 0
        with reading(self._path), self._path.open("rb") as lines:
            lines.seek(self._place - len(self._last_line))
            if lines.read(len(self._last_line)) != self._last_line:  # the folder was emptied and used again
                self._forget()
                lines.seek(0)
            for line in lines:
                try:
                    record = json.loads(line)
                except ValueError:
                    if not line.endswith(b"\n"):  # it may still be being written
                        break
                else:
                    check_format(record["format"], FORMAT)
                    if "error" in record or is_finite(record["cost"]):
                        self._rename_former_auto(record)
                        self.records[key_of(record)] = record
                self._place, self._last_line = self._place + len(line), line
        return (self._place, self._last_line) != before

    def _rename_former_auto(self, record: Record) -> None:
        if has_former_auto(record.get("faco")) and record["config"].get("preset") == "auto":
            stored_setting = key_of(record)[0]
            rename_auto(record["config"])
            self._renamed[stored_setting] = key_of(record)[0]
        if record.get("copy_of") in self._renamed:
            record["copy_of"] = self._renamed[record["copy_of"]]

    def _forget(self) -> None:
        self.records, self._place, self._last_line = {}, 0, b""


class Journal:
    """One process at a time holds it. Runs that it has are not made again, but failed ones are."""

    def __init__(self, folder: Path, packed_instances: Sequence[PackedInstance], workers: Workers) -> None:
        self.folder = folder
        self._packed_instances = {packed.instance.fingerprint: packed for packed in packed_instances}
        self._workers = workers
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(folder / ".lock", thread_local=False)
            self._lock.acquire(timeout=0)
        except Timeout:
            raise FacoError(f"Another faco is writing to {folder}.") from None
        except OSError as error:
            raise FacoError(f"Cannot write to {folder}: {error.strerror}.") from None
        try:
            self.records = read_records(folder)
            #: What the folder was used for before.
            self.earlier = read_json(folder / DESCRIPTION) if (folder / DESCRIPTION).exists() else None
        except FacoError:
            self.close()
            raise

    def refusal(self) -> FacoError:
        """For an experiment that differs from the one in the folder."""
        message = f"{self.folder} holds the results of another experiment. Choose another folder."
        if any(record["config"].get("preset") == FORMER_AUTO for record in self.records.values()):
            message += f" Or, to go on with its runs of an earlier faco's auto, name the preset {FORMER_AUTO} instead."
        return FacoError(message)

    def describe(self, description: Mapping[str, Any], outputs: Sequence[str]) -> None:
        """`outputs` are the files that the experiment will replace."""
        if self.earlier is None and (foreign := [name for name in outputs if (self.folder / name).exists()]):
            raise FacoError(f"{self.folder} has a {foreign[0]} that faco did not write. Choose another folder.")
        write_json(self.folder / DESCRIPTION, description)
        for packed in self._packed_instances.values():
            if not packed.is_code and not (path := self.folder / "instances" / packed.instance.file).exists():
                write_atomically(path, packed.content)

    def complete(self, jobs: Sequence[Job], on_record: Callable[[], None]) -> list[Record]:
        self.complete_equal([[job] for job in {job.key: job for job in jobs}.values()], on_record)
        return [self.records[job.key] for job in jobs]

    def complete_equal(self, groups: Sequence[Sequence[Job]], on_run: Callable[[], None]) -> None:
        """The jobs of a group would give the same run. It is made once, and each of them gets a record of it."""
        missing = {}
        for group in groups:
            if made := next((job for job in group if self.has_result(job)), None):
                self._record(group, made, outcome_of(self.records[made.key]))
            else:
                missing[group[0].key] = group
        for job, outcome in self._workers.run([group[0] for group in missing.values()], self._packed_instances):
            self._record(missing[job.key], job, outcome)
            on_run()

    def has_result(self, job: Job) -> bool:
        return "cost" in self.records.get(job.key, {})

    def close(self) -> None:
        self._lock.release()

    def _record(self, group: Sequence[Job], made: Job, outcome: Outcome) -> None:
        for job in {job.key: job for job in group if not self.has_result(job)}.values():
            self._append(record := job.record(outcome if job.key == made.key else {"copy_of": made.setting} | outcome))
            self.records[job.key] = record

    def _append(self, record: Record) -> None:
        try:
            with (self.folder / RUNS).open("ab+") as file:
                file.seek(max(file.tell() - 1, 0))
                is_torn = file.read(1) not in (b"", b"\n")
                file.write(b"\n" * is_torn + json.dumps(record, separators=(",", ":")).encode() + b"\n")
        except OSError as error:
            raise FacoError(f"Cannot write to {self.folder / RUNS}: {error.strerror}.") from None
