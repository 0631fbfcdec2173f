"""The instances that one tab can pick from."""

import os
import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from faco.catalogue.downloads import cached_path, is_downloaded
from faco.catalogue.entries import Entry, catalogue
from faco.catalogue.loading import load_entry
from faco.configuration.read_options import ReadOptions
from faco.configuration.route_ends import RouteEnds
from faco.errors import FacoError, quoted, suggestion
from faco.limits import CLASSROOM, limits
from faco.problem import TrustedProblem
from faco.problems.tsp.route import Route, routed
from faco.registry import PROBLEM_KINDS
from faco_app.core.upload import Upload

#: Beyond this, a new upload pushes the oldest out of the list.
_MOST_ADDED = 40


@dataclass(frozen=True)
class InstanceChoice:
    #: Unique in its list.
    title: str
    kind: str
    load: Callable[[], TrustedProblem]
    #: What a link or a configuration file calls it.
    name: str | None
    #: Of a route, the map that it is on.
    base: "InstanceChoice | None" = None
    #: Kept so that it can be read in another way.
    upload: Upload | None = None

    def with_ends(self, ends: RouteEnds) -> "InstanceChoice":
        base = self.base or self
        words = (f"from {ends.start}" * bool(ends.start), f"to {ends.end}" * bool(ends.end), "open" * ends.open)
        title = f"{base.title.partition(' · ')[0]} · {' '.join(filter(None, words))}"
        return (
            replace(base, title=title, load=lambda: routed(base.load(), ends), name=None, base=base) if ends else base
        )


class InstanceList:
    def __init__(self, start: InstanceChoice) -> None:
        #: Set by whoever can download an entry. It returns when the download is done.
        self.download: Callable[[Entry], None] | None = None
        #: Called after a download, where they may change the page.
        self.on_downloaded: list[Callable[[], None]] = []
        self._lock = threading.Lock()
        at_hand = filter(is_on_server, catalogue().values())
        in_order = sorted(at_hand, key=lambda entry: (0, 0) if entry.file else (1, int(entry.size.partition("x")[0])))
        self._choices = {instance.title: instance for instance in map(choice_of_entry, in_order)}
        self._usual = set(self._choices)
        self.add([start.base or start, start])

    @property
    def added(self) -> list[InstanceChoice]:
        return [instance for title, instance in self._choices.items() if title not in self._usual]

    @property
    def choices(self) -> list[InstanceChoice]:
        return list(self._choices.values())

    def kinds(self) -> dict[str, str]:
        """Key by title."""
        own = {choice.kind: choice.kind for choice in self._choices.values() if choice.kind not in PROBLEM_KINDS}
        return own | {kind.title: key for key, kind in PROBLEM_KINDS.items()}

    def titles(self, kind: str) -> list[str]:
        return [title for title, instance in self._choices.items() if instance.kind == kind]

    def __getitem__(self, title: str) -> InstanceChoice:
        if title not in self._choices:
            raise FacoError(f"There is no instance {quoted(title)} here.")
        return self._choices[title]

    def first(self, kind: str) -> InstanceChoice:
        name = PROBLEM_KINDS[kind].default_instance if kind in PROBLEM_KINDS else None
        return next(choice for choice in self._choices.values() if choice.kind == kind and name in (None, choice.name))

    def find(self, name: str) -> InstanceChoice | None:
        """By what is in the list alone, so a path finds only a file that was uploaded under its last part."""
        named = {instance.name.lower(): instance for instance in self._choices.values() if instance.name}
        return named.get(name.lower()) or named.get(re.split(r"[/\\]", name.lower())[-1])

    def named(self, name: str) -> InstanceChoice:
        """If it has to be downloaded, this waits for that."""
        if instance := self.find(name):
            return instance
        if (entry := catalogue().get(name.lower())) and entry.source:
            if not is_downloaded(entry):
                if self.download is None:
                    raise not_on_server(entry)
                self.download(entry)
            return self.add_entry(entry)
        hint = suggestion(name, (instance.name for instance in self._choices.values() if instance.name))
        raise FacoError(f"There is no instance {quoted(name)} here.{hint} If it is a file, upload that first.")

    def add(self, choices: list[InstanceChoice]) -> None:
        """New titles go to the top. The dict is replaced whole, since the page reads it from another thread."""
        added = {instance.title: instance for instance in choices}
        with self._lock:
            oldest = {instance.title for instance in self.added[_MOST_ADDED:]}
            kept = {title: choice for title, choice in self._choices.items() if title not in oldest}
            self._choices = {title: choice for title, choice in added.items() if title not in kept} | kept | added

    def add_entry(self, entry: Entry) -> InstanceChoice:
        """For one that has reached the server since the list was made. Uploads never push it out."""
        instance = choice_of_entry(entry)
        self._usual.add(instance.title)
        self.add([instance])
        return instance


def may_download() -> bool:
    """Visitors of a classroom cannot make the server fetch anything."""
    return limits() != CLASSROOM


def is_on_server(entry: Entry) -> bool:
    """Without reading the file, which may yet prove damaged."""
    return entry.is_bundled or bool(entry.source and os.path.isfile(cached_path(entry)))


def not_on_server(entry: Entry) -> FacoError:
    advice = "Pick it under “Find an instance” to download it."
    advice = advice if may_download() else f"Whoever runs it can add it with faco download {entry.name}."
    return FacoError(f"This server has no intact copy of {entry.name}. {advice}")


def choice_of_upload(upload: Upload, problem: TrustedProblem | None = None) -> InstanceChoice:
    """Without its `problem`, the upload is read now, so that its faults show."""
    read = problem or upload.read().problem
    return InstanceChoice(f"{upload.name} · uploaded", read.key, lambda: read, upload.name, upload=upload)


def choices_of_members(first: InstanceChoice, members: Sequence[str]) -> list[InstanceChoice]:
    """One for each instance in the file that `first` is from. The others are read when they are picked."""

    def choice(upload: Upload) -> InstanceChoice:
        title = f"{upload.name} · uploaded"
        return InstanceChoice(title, first.kind, lambda: upload.read().problem, upload.name, upload=upload)

    assert first.upload is not None
    plain = first.upload.asking(kind=None, options=ReadOptions(encoding=first.upload.request.options.encoding))
    return [first if member == plain.request.member else choice(plain.asking(member=member)) for member in members]


def choice_of(problem: TrustedProblem) -> InstanceChoice:
    """For the problem that the command line has loaded."""
    origin = problem.origin
    if isinstance(problem, Route):
        problem.base.origin = replace(origin, ends=RouteEnds())
        return choice_of(problem.base).with_ends(problem.ends)
    if origin.is_catalogued:
        return replace(choice_of_entry(catalogue()[problem.name.lower()]), load=lambda: problem)
    if origin.code is None and origin.instance:
        # An export then works from any folder.
        problem.origin = replace(origin, instance=os.path.abspath(os.path.expanduser(origin.instance)))
        return InstanceChoice(f"{problem.name} · file", problem.key, lambda: problem, problem.origin.instance)
    return InstanceChoice(problem.name, problem.key, lambda: problem, origin.instance)


def choice_of_entry(entry: Entry) -> InstanceChoice:
    title = f"{entry.name} · {entry.about or size_text(entry)}"
    return InstanceChoice(title, entry.problem, partial(_load_from_server, entry), entry.name)


def size_text(entry: Entry) -> str:
    return entry.size.replace("x", " jobs, ") + " machines" if "x" in entry.size else f"size {entry.size}"


def _load_from_server(entry: Entry) -> TrustedProblem:
    """`load_entry` alone would fetch a file that has gone or is damaged, even in a classroom."""
    if not (entry.is_bundled or is_downloaded(entry)):
        raise not_on_server(entry)
    return load_entry(entry)
