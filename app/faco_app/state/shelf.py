"""The instances that one tab can pick from."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from faco.catalogue.downloads import cached_path
from faco.catalogue.loading import identify, load_entry, split_member
from faco.catalogue.tables import Entry, catalogue
from faco.formats.blocks import member_names
from faco.formats.instances import read_instance
from faco.formats.run_file import RunFile
from faco.formats.text import Text
from faco.problem import TrustedProblem
from faco.problems import PROBLEM_TITLES

FIRST_INSTANCES = {"tsp": "europe50", "qap": "tai20a", "fsp": "ta001", "lop": "economy30"}


@dataclass(frozen=True)
class Item:
    #: Unique on its shelf.
    title: str
    kind: str
    load: Callable[[], TrustedProblem]
    #: What a configuration file says to get this instance.
    instance: str | None
    problem: str


@dataclass(frozen=True)
class Opening:
    """What a new tab starts with."""

    item: Item
    setup: RunFile

    @classmethod
    def default(cls) -> "Opening":
        return cls(_catalogued(catalogue()[FIRST_INSTANCES["tsp"]]), RunFile())

    @classmethod
    def of(cls, problem: TrustedProblem, setup: RunFile) -> "Opening":
        instance = setup.instance
        is_file = instance is not None and split_member(instance)[0].is_file()
        if problem.key not in PROBLEM_TITLES:
            item = Item(problem.name, problem.key, lambda: problem, instance, setup.problem or problem.key)
        elif instance and is_file:
            item = Item(f"{problem.name} · file", problem.key, lambda: problem, os.path.abspath(instance), problem.key)
        else:
            item = replace(_catalogued(catalogue()[problem.name.lower()]), load=lambda: problem)
        return cls(item, setup)


class Shelf:
    def __init__(self, opening: Item) -> None:
        at_hand = (e for e in catalogue().values() if e.is_bundled or (e.source and os.path.isfile(cached_path(e))))
        in_order = sorted(at_hand, key=lambda entry: (0, 0) if entry.file else (1, int(entry.size.partition("x")[0])))
        self._items = {item.title: item for item in map(_catalogued, in_order)}
        self.add([opening])

    def kinds(self) -> dict[str, str]:
        """Key by title."""
        own = {item.kind: item.kind for item in self._items.values() if item.kind not in PROBLEM_TITLES}
        return own | {title: key for key, title in PROBLEM_TITLES.items()}

    def titles(self, kind: str) -> list[str]:
        return [title for title, item in self._items.items() if item.kind == kind]

    def __getitem__(self, title: str) -> Item:
        return self._items[title]

    def first(self, kind: str) -> Item:
        name = FIRST_INSTANCES.get(kind)
        return next(item for item in self._items.values() if item.kind == kind and name in (None, item.instance))

    def add(self, items: list[Item]) -> None:
        """New titles go to the top. The dict is replaced whole, since the page reads it from another thread."""
        added = {item.title: item for item in items}
        self._items = {title: item for title, item in added.items() if title not in self._items} | self._items | added


def uploaded_items(content: bytes, file_name: str, likely_kind: str) -> list[Item]:
    """One item for each instance in the file. The first has been read, so its faults show now."""
    text = Text.of(content, file_name)

    def read(member: str | None) -> TrustedProblem:
        return identify(read_instance(text, None, member, likely_kind))

    members: list[str | None] = [*member_names(text)] or [None]
    first = read(members[0])
    items = []
    for member in members:
        name = f"{file_name}#{member}" if member else file_name
        load = (lambda: first) if member == members[0] else partial(read, member)
        items.append(Item(f"{name} · uploaded", first.key, load, name, first.key))
    return items


def _catalogued(entry: Entry) -> Item:
    size = entry.size.replace("x", " jobs, ") + " machines" if "x" in entry.size else f"size {entry.size}"
    return Item(
        f"{entry.name} · {entry.about or size}", entry.problem, partial(load_entry, entry), entry.name, entry.problem
    )
