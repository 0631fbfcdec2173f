"""A configuration: a preset, the options that differ from it, and changes at given iterations."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from faco.configuration.declaration import dashed, whole_number
from faco.configuration.options import find_option
from faco.configuration.presets import OFFERED_PRESETS, PRESETS
from faco.configuration.trail_edit import TrailEdit
from faco.errors import FacoError, quoted, suggestion

#: As an option's value: go back to what the preset and the problem give.
DEFAULT = "default"


@dataclass(frozen=True)
class Change:
    """New option values from some iteration on. `Config.with_change` makes one.

    Attributes:
        at: The first iteration that uses the new values, or the one at which a ramp begins.
        options: The new values, by the options' names.
        until: If set, numbers move linearly from their old values at `at` to the new ones at this iteration.
    """

    at: int
    options: Mapping[str, Any]
    until: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", whole_number("A change's 'at'", self.at, 1))
        object.__setattr__(self, "options", _parsed(self.options))
        if self.until is not None:
            object.__setattr__(self, "until", whole_number("A ramp's 'until'", self.until, self.at + 1))
        if not self.options:
            raise FacoError(f"The change at iteration {self.at} names no option.")
        for name, value in self.options.items():
            option = find_option(name)
            if not option.live:
                raise FacoError(f"{dashed(name)} shapes the trails, so it cannot change during a run.")
            if self.until is not None and (not option.is_numeric or isinstance(value, str)):
                raise FacoError(f"Only numbers can ramp. Drop 'until' to switch {dashed(name)} to {value}.")


@dataclass(frozen=True, repr=False)
class Config:
    """A preset, the options that differ from it, and any changes during the run. Make one with `faco.preset`.

    It belongs to no problem: options that it does not set follow the preset and the problem. It cannot be modified, so
    its methods return a new one.

    Attributes:
        preset: The preset's name.
        options: The values that you set, by name, such as `{"local_search": "2-opt"}`.
        changes: What `with_change` has added, the earliest first. Each has `at`, `options` and `until`.
        edits: What `with_edit` has added, the earliest first.

    >>> config = faco.preset("mmas", rho=0.1).with_change(50, until=100, beta=0)
    >>> config.preset, config.options
    ('mmas', {'rho': 0.1})
    >>> config.changes
    (Change(at=50, options={'beta': 0.0}, until=100),)
    """

    preset: str = "mmas"
    options: Mapping[str, Any] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    edits: tuple[TrailEdit, ...] = ()

    def __post_init__(self) -> None:
        name = dashed(str(self.preset).strip().lower())
        if name not in PRESETS:
            hint = suggestion(name, OFFERED_PRESETS)
            raise FacoError(f"preset must be one of {', '.join(OFFERED_PRESETS)}, not {quoted(self.preset)}.{hint}")
        options = {key: value for key, value in _parsed(self.options).items() if value != DEFAULT}
        object.__setattr__(self, "preset", name)
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "changes", tuple(sorted(self.changes, key=lambda change: change.at)))
        object.__setattr__(self, "edits", tuple(sorted(self.edits, key=lambda edit: edit.at)))

    def __repr__(self) -> str:
        edits = f", edits={self.edits!r}" * bool(self.edits)
        return f"Config(preset={self.preset!r}, options={self.options!r}, changes={self.changes!r}{edits})"

    def with_options(self, **options: Any) -> "Config":
        """Return a copy with other option values from the start of the run.

        Args:
            **options: The new values, such as `rho=0.1`. The value "default" goes back to the preset's.

        >>> faco.preset("mmas", rho=0.1).with_options(ants=10, rho="default").options
        {'ants': 10}
        """
        return replace(self, options={**self.options, **_parsed(options)})

    def with_change(self, at: int, until: int | None = None, **options: Any) -> "Config":
        """Return a copy in which options change during the run.

        Args:
            at: The first iteration that uses the new values, from 1 up.
            until: A later iteration. With it, numbers move linearly from their old values at `at` to the new ones here.
            **options: The new values, such as `rho=0.1`. The value "default" goes back to the preset's.

        Raises:
            FacoError: If an option cannot change during a run, or `until` is given for a value that is no number.
        """
        change = Change(at, options, until)
        earlier = [other for other in self.changes if other.at <= change.at]
        if earlier and until is None and (earlier[-1].at, earlier[-1].until) == (change.at, None):
            change = Change(at, {**earlier.pop().options, **change.options})
        return replace(self, changes=(*earlier, change, *(other for other in self.changes if other.at > change.at)))

    def with_edit(self, at: int, trail: Any, *, cells: Any = None, rows: Any = None, columns: Any = None) -> "Config":
        """Return a copy in which trails are set by hand during the run.

        Where trails have no direction, a number sets both τᵢⱼ and τⱼᵢ. A trail of 0 becomes 10⁻¹⁵⁰ · τ₀.

        Args:
            at: The first iteration whose ants meet the new trails, from 1 up.
            trail: A matrix in the shape of `colony.pheromone`, or one number.
            cells: Give the number to these pairs of a row and a column.
            rows: Or give it to these rows. By default, to all.
            columns: But only in these columns. By default, in all.

        >>> config = faco.preset("as").with_edit(1, 0.5, cells=[(0, 3)])
        >>> float(faco.Colony("village7", config).pheromone[3, 0])
        0.5
        """
        return replace(self, edits=(*self.edits, TrailEdit.of(at, trail, cells, rows, columns)))


def preset(name: str, **options: Any) -> Config:
    """Make a configuration from a named variant of the algorithm.

    Args:
        name: "as" (Ant System), "eas" (elitist), "ras" (rank-based), "mmas" (MAX-MIN), "acs" (Ant Colony System),
            "bwas" (best-worst), "ant-density", "ant-quantity", "auto" (tuned for each problem), or one of the thesis's
            tables, such as "thesis-mmas".
        **options: Values that replace the preset's, such as `ants`, `alpha`, `beta`, `rho` and `local_search`.
            docs/options.md lists them all. Write an underscore for each dash in a name. `update`, `weights`, `restart`
            and `schedule` also take your own functions, as docs/own-rules.md explains.

    Returns:
        A `Config`, for `solve`, `Colony`, `Run`, `compare`, `batch` or `tune`.

    Raises:
        FacoError: If the preset or an option is unknown, or a value is not valid.

    >>> faco.preset("acs", ants=20, local_search="2-opt")
    Config(preset='acs', options={'ants': 20, 'local_search': '2-opt'}, changes=())
    """
    return Config(name, options)


def as_config(config: Config | str) -> Config:
    return config if isinstance(config, Config) else Config(config)


def _parsed(options: Mapping[str, Any]) -> dict[str, Any]:
    parsed = {}
    for name, value in options.items():
        option = find_option(name)
        if option.name in parsed:
            raise FacoError(f"{dashed(option.name)} is given twice.")
        is_default = isinstance(value, str) and value.strip().lower() == DEFAULT
        is_default |= value is None and bool(option.parser or option.name in ("update", "weights"))
        parsed[option.name] = DEFAULT if is_default else option.parse(value)
    return parsed
