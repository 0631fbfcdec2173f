"""What is known about each named instance."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from faco.errors import FacoError, quoted, suggestion

_PACKAGE = Path(__file__).parents[1]
#: Inside the package when installed from a wheel, beside it in a checkout.
INSTANCES = _PACKAGE / "instances" if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent / "instances"

TAI_A_SIZES = (10, 12, 15, 17, 20, 25, 30, 35, 40, 50, 60, 80, 100)


@dataclass(frozen=True)
class Source:
    """A file in a public GitHub repository. `!` in the path marks a member of a zip archive."""

    sha256: str
    repo: str
    commit: str
    path: str


@dataclass(frozen=True)
class Entry:
    name: str
    problem: str
    #: For a flow shop, jobs x machines.
    size: str
    best_known: float | None
    proven: bool
    about: str = ""
    #: Under instances/.
    file: str = ""
    time_seed: int = 0
    source: Source | None = None

    @property
    def is_tai_a(self) -> bool:
        return self.name == f"tai{self.size}a" and int(self.size) in TAI_A_SIZES

    @property
    def is_bundled(self) -> bool:
        return bool(self.file or self.time_seed or self.is_tai_a)

    @property
    def file_name(self) -> str:
        assert self.source is not None
        return self.name + "".join({PurePosixPath(self.source.path).suffix} & {".tsp", ".atsp", ".dat", ".txt"})


def rows_of(table: str) -> list[dict[str, str]]:
    with (INSTANCES / table).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def catalogue() -> dict[str, Entry]:
    """By lower-case name, faco's own instances first."""
    seeds = {row["name"]: int(row["time_seed"]) for row in rows_of("taillard_seeds.csv")}
    sources = {row.pop("name"): Source(**row) for row in rows_of("sources.csv")}
    entries = (
        Entry(
            name=row["name"],
            problem=row["problem"],
            size=row["size"],
            best_known=float(row["value"]) if row["value"] else None,
            proven=row["proven_optimal"] == "yes",
            about=row.get("about", ""),
            file=row.get("file", ""),
            time_seed=seeds.get(row["name"], 0),
            source=sources.get(row["name"]),
        )
        for row in rows_of("own.csv") + rows_of("best_known.csv")
    )
    return {entry.name.lower(): entry for entry in entries}


def known_solution(entry: Entry) -> list[int] | None:
    """One with the entry's best known value, counting from 0."""
    items = _solutions().get(entry.name)
    return [int(item) - 1 for item in items.split()] if items else None


@cache
def _solutions() -> dict[str, str]:
    return {row["name"]: row["solution"] for row in rows_of("solutions.csv")}


def find_entry(name: str) -> Entry:
    if name.lower() not in catalogue():
        hint = suggestion(name, (entry.name for entry in catalogue().values()))
        raise FacoError(f"The catalogue has no instance {quoted(name)}.{hint} See faco list.")
    return catalogue()[name.lower()]
