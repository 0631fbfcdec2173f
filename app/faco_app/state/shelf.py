"""The instances that one tab can pick from."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from faco.catalogue.downloads import cached_path
from faco.catalogue.entries import Entry, catalogue
from faco.catalogue.loading import identify, load_entry
from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError, quoted, suggestion
from faco.formats.instances import members_of, read_instance
from faco.problem import Origin, TrustedProblem
from faco.problems.tsp.route import Route, routed
from faco.registry import PROBLEM_KINDS

#: Beyond this, a new upload pushes the oldest off the shelf.
_MOST_ADDED = 40


@dataclass(frozen=True)
class Item:
    #: Unique on its shelf.
    title: str
    kind: str
    load: Callable[[], TrustedProblem]
    #: What a link or a configuration file calls it.
    name: str | None
    #: Of a route, the map that it is on.
    base: "Item | None" = None

    def with_ends(self, ends: RouteEnds) -> "Item":
        base = self.base or self
        words = (f"from {ends.start}" * bool(ends.start), f"to {ends.end}" * bool(ends.end), "open" * ends.open)
        title = f"{base.title.partition(' · ')[0]} · {' '.join(filter(None, words))}"
        return Item(title, base.kind, lambda: routed(base.load(), ends), None, base) if ends else base


class Shelf:
    def __init__(self, opening: Item) -> None:
        at_hand = (e for e in catalogue().values() if e.is_bundled or (e.source and os.path.isfile(cached_path(e))))
        in_order = sorted(at_hand, key=lambda entry: (0, 0) if entry.file else (1, int(entry.size.partition("x")[0])))
        self._items = {item.title: item for item in map(catalogued, in_order)}
        self._usual = set(self._items)
        self.add([opening.base or opening, opening])

    @property
    def added(self) -> list[Item]:
        return [item for title, item in self._items.items() if title not in self._usual]

    def kinds(self) -> dict[str, str]:
        """Key by title."""
        own = {item.kind: item.kind for item in self._items.values() if item.kind not in PROBLEM_KINDS}
        return own | {kind.title: key for key, kind in PROBLEM_KINDS.items()}

    def titles(self, kind: str) -> list[str]:
        return [title for title, item in self._items.items() if item.kind == kind]

    def __getitem__(self, title: str) -> Item:
        if title not in self._items:
            raise FacoError(f"There is no instance {quoted(title)} here.")
        return self._items[title]

    def first(self, kind: str) -> Item:
        name = PROBLEM_KINDS[kind].default_instance if kind in PROBLEM_KINDS else None
        return next(item for item in self._items.values() if item.kind == kind and name in (None, item.name))

    def find(self, name: str) -> Item | None:
        """By what is on the shelf alone, so a path finds only a file that was uploaded under its last part."""
        named = {item.name.lower(): item for item in self._items.values() if item.name}
        return named.get(name.lower()) or named.get(re.split(r"[/\\]", name.lower())[-1])

    def named(self, name: str) -> Item:
        if item := self.find(name):
            return item
        if (entry := catalogue().get(name.lower())) and entry.source:
            raise FacoError(f"This server does not have {entry.name} yet. Run faco download {entry.name}, and reload.")
        hint = suggestion(name, (item.name for item in self._items.values() if item.name))
        raise FacoError(f"There is no instance {quoted(name)} here.{hint} If it is a file, upload that first.")

    def add(self, items: list[Item]) -> None:
        """New titles go to the top. The dict is replaced whole, since the page reads it from another thread."""
        added = {item.title: item for item in items}
        oldest = {item.title for item in self.added[_MOST_ADDED:]}
        self._items = {title: item for title, item in self._items.items() if title not in oldest}
        self._items = {title: item for title, item in added.items() if title not in self._items} | self._items | added


def uploaded_items(content: bytes, file_name: str, likely_kind: str) -> list[Item]:
    """One item for each instance in the file. The first has been read, so its faults show now."""
    members = members_of(content, file_name)
    names: dict[Any, str] = {member: f"{file_name}#{member}" for member in members} or {None: file_name}

    def read(member: Any) -> TrustedProblem:
        problem = identify(read_instance(content, file_name, None, member, likely_kind))
        problem.origin = Origin(names[member])
        return problem

    first = read(first_member := next(iter(names)))
    return [
        Item(
            f"{name} · uploaded", first.key, (lambda: first) if member == first_member else partial(read, member), name
        )
        for member, name in names.items()
    ]


def item_of(problem: TrustedProblem) -> Item:
    """For the problem that the command line has loaded."""
    origin = problem.origin
    if isinstance(problem, Route):
        problem.base.origin = replace(origin, ends=RouteEnds())
        return item_of(problem.base).with_ends(problem.ends)
    if origin.is_catalogued:
        return replace(catalogued(catalogue()[problem.name.lower()]), load=lambda: problem)
    if origin.code is None and origin.instance:
        # An export then works from any folder.
        problem.origin = replace(origin, instance=os.path.abspath(os.path.expanduser(origin.instance)))
        return Item(f"{problem.name} · file", problem.key, lambda: problem, problem.origin.instance)
    return Item(problem.name, problem.key, lambda: problem, origin.instance)


def catalogued(entry: Entry) -> Item:
    size = entry.size.replace("x", " jobs, ") + " machines" if "x" in entry.size else f"size {entry.size}"
    return Item(f"{entry.name} · {entry.about or size}", entry.problem, partial(load_entry, entry), entry.name)
