"""What a run on the page starts from: the command line, a link or an upload. None of them names a server's file."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from faco.catalogue.entries import catalogue
from faco.configuration.config import Config
from faco.errors import FacoError, quoted
from faco.formats.link import read_link
from faco.formats.run_file import RunSpec, read_run_file
from faco.formats.saved_run import SUFFIX, SavedRun, is_saved_run
from faco.formats.stored_instance import is_same_instance
from faco.problem import Origin
from faco.registry import PROBLEM_KINDS
from faco_app.state.shelf import Item, Shelf, catalogued, uploaded_items

_DEFAULT_INSTANCE = PROBLEM_KINDS["tsp"].default_instance


@dataclass(frozen=True)
class Opening:
    item: Item
    config: Config = field(default_factory=Config)
    seed: int = 1
    #: Where to replay to, and the best cost to expect there.
    iteration: int = 0
    best: float | None = None
    saved: SavedRun | None = None

    @classmethod
    def default(cls) -> "Opening":
        return cls(catalogued(catalogue()[_DEFAULT_INSTANCE]))

    @classmethod
    def of(cls, item: Item, spec: RunSpec) -> "Opening":
        return cls(item, spec.config, spec.seed_or_default)

    def moved_to(self, item: Item) -> "Opening":
        """Options carry over to another instance, but only the variant to another problem."""
        return Opening(item, self.config if item.kind == self.item.kind else Config(self.config.preset), self.seed)


def opening_of_spec(spec: RunSpec, shelf: Shelf) -> Opening:
    """At the iteration that it names."""
    item = shelf.named(spec.instance or _DEFAULT_INSTANCE).with_ends(spec.ends)
    return replace(Opening.of(item, spec), iteration=spec.budget.iterations or 0, best=spec.expected_best)


def opening_of_link(query: Sequence[tuple[str, str]], shelf: Shelf) -> Opening | None:
    return opening_of_spec(spec, shelf) if (spec := read_link(query)) else None


def opening_of_upload(content: bytes, file_name: str, shelf: Shelf, present: Opening) -> Opening:
    """A saved run, a configuration or an instance."""
    suffix = PurePath(file_name).suffix.lower()
    if suffix == SUFFIX or is_saved_run(io.BytesIO(content)):
        saved = SavedRun(content, file_name)
        return Opening(item_of_saved_run(saved, shelf), saved=saved)
    if suffix == ".toml":
        spec = read_run_file(content, file_name)
        item = shelf.named(spec.instance) if spec.instance else present.item
        return Opening.of(item.with_ends(spec.ends) if spec.ends else item, spec)
    items = uploaded_items(content, file_name, present.item.kind)
    shelf.add(items)
    return present.moved_to(items[0])


def item_of_saved_run(saved: SavedRun, shelf: Shelf) -> Item:
    if saved.needs_own_problem:
        own = [kind for kind in shelf.kinds().values() if kind not in PROBLEM_KINDS]
        if not own:
            raise FacoError(
                f"{saved.name} is a run on the problem {quoted(saved.instance_name)}, and a saved run holds no code. "
                "If you have that problem, start faco app with --problem."
            )
        return shelf.first(own[0])
    problem = saved.problem()
    if (item := shelf.find(problem.name)) and is_same_instance(item.load(), problem):
        return item
    problem.origin = Origin(saved.name)
    item = Item(f"{problem.name} · from {saved.name}", problem.key, lambda: problem, saved.name)
    shelf.add([item])
    return item
