"""An ablation as a batch: two configurations, and each difference once added to the first and once taken back."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.compatibility import REQUIREMENTS, spelled
from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applies, unchecked
from faco.configuration.timetable import Timetable
from faco.errors import FacoError
from faco.experiments.batch import Batch
from faco.experiments.plan import check_all
from faco.formats.run_file import config_as_table
from faco.problem import TrustedProblem

#: What a configuration holds beside its options.
_LATER = ("changes", "edits")
#: The only ones that can make a mix invalid.
_RESTRICTED = {
    *(name for name, _ in REQUIREMENTS), *(name for name, _ in REQUIREMENTS.values()),
    "bound_upper", "weight_elitist", "ants", "weights", "family", "move_deposit", "update", "schedule", *_LATER,
}  # fmt: skip
_LONGEST_VALUE = 24

Group = tuple[str, ...]


def ablation_batch(
    problems: Sequence[TrustedProblem], ends: Mapping[str, Config], seeds: range, budget: Budget
) -> Batch:
    """`ends` has the two configurations by name, first the one to start from."""
    if not problems:
        raise FacoError("An ablation needs at least one instance.")
    check_all(ends, problems)
    (first, start), (second, end) = ends.items()
    mixer = _Mixer(start, end, problems)
    if not mixer.differing:
        raise FacoError(f"{first} and {second} differ in nothing that has an effect here.")
    configs, differences = dict(ends), []
    for group in mixer.groups():
        title = " + ".join(map(dashed, group))
        alone, without = f"{first} with {title}", f"{second} without {title}"
        configs |= {alone: mixer.alone(group), without: mixer.without(group)}
        differences.append({"options": title, "change": mixer.change_text(group), "alone": alone, "without": without})
    about = {"from": first, "to": second, "differences": differences, "remarks": list(_remarks(mixer, budget))}
    return Batch(problems, configs, seeds, budget, ablation=about)


def _remarks(mixer: "_Mixer", budget: Budget) -> Iterator[str]:
    limits = budget.bounded()
    if "ants" in mixer.differing and limits.iterations:
        yield "With a budget in iterations, more ants get more work done."
    if "local_search" in mixer.differing and (limits.iterations or limits.solutions):
        yield "The time of the local search does not count against this budget."
    if mixer.pinned:
        names = " and ".join(map(dashed, sorted(mixer.pinned)))
        yield f"Here {names} should follow the instance, but some mixes use the smallest's. Try one instance at a time."


class _Mixer:
    """Compares the values in force, so it does not matter whether one comes from a preset or from the user."""

    def __init__(self, start: Config, end: Config, problems: Sequence[TrustedProblem]) -> None:
        self._start, self._end = start, end
        #: Options that should differ between the instances, but in some mix cannot.
        self.pinned: set[str] = set()
        self._problems = sorted(problems, key=lambda problem: problem.size)
        self._old, self._new = self._values(start), self._values(end)
        self._used_before, self._used_after = self._used(start), self._used(end)
        in_both = self._used_before & self._used_after
        self.differing = [name for name in OPTIONS if name in in_both and self._old[name] != self._new[name]]
        self.differing += [name for name in _LATER if _later(start, name) != _later(end, name)]

    def groups(self) -> list[Group]:
        """Each difference by itself, but those that are valid only together as one."""
        groups: list[Group] = [(name,) for name in self.differing]
        while invalid := next((group for group in groups if len(groups) > 1 and not self._is_valid(group)), None):
            others = [group for group in groups if group != invalid]
            partners = [group for group in others if _RESTRICTED.intersection(group)]
            choices = (some for size in range(len(partners)) for some in itertools.combinations(partners, size + 1))
            joined = next((some for some in choices if self._is_valid(sum(some, invalid))), others)
            merged = tuple(name for name in self.differing if name in sum(joined, invalid))
            groups = [*(group for group in others if group not in joined), merged]
        return groups

    def alone(self, group: Group) -> Config:
        return self._end if len(group) == len(self.differing) else self._shortened(self._mix(group, self._start))

    def without(self, group: Group) -> Config:
        rest = [name for name in self.differing if name not in group]
        return self._shortened(self._mix(rest, self._end)) if rest else self._start

    def change_text(self, group: Group) -> str:
        """With the options that have an effect only after it, and so come along."""

        def text(name: str, config: Config, values: Mapping[str, list[Any]]) -> str:
            if name in _LATER:
                return str(len(getattr(config, name)) or "none")
            return "/".join(dict.fromkeys(map(_value_text, values[name])))

        parts = [f"{text(name, self._start, self._old)} → {text(name, self._end, self._new)}" for name in group]
        parents, along = set(group), []
        for name, option in OPTIONS.items():
            is_new = name in self._used_after - self._used_before and self._new[name][0] is not None
            if is_new and any(condition.option in parents for condition in option.when):
                parents.add(name)
                along.append(f"{dashed(name)} {text(name, self._end, self._new)}")
        return ", ".join(parts) + f" (with {', '.join(along)})" * bool(along)

    def _values(self, config: Config) -> dict[str, list[Any]]:
        """Each option's value on each instance. One that follows another option stays that option's name."""
        settings = [unchecked(config.preset, config.options, problem) for problem in self._problems]
        values = {name: [getattr(one, name) for one in settings] for name in OPTIONS}
        for name, option in OPTIONS.items():
            if leader := option.may_follow:
                moved = unchecked(config.preset, {**config.options, leader: values[leader][0] + 1}, self._problems[0])
                values[name] = values[name] if getattr(moved, name) == values[name][0] else [leader] * len(settings)
        specific, *others = {next(iter(problem.local_searches()), "specific") for problem in self._problems}
        if not others:
            values["local_search"] = [specific if name == "specific" else name for name in values["local_search"]]
        return values

    def _used(self, config: Config) -> set[str]:
        """The options that have an effect at some time on some instance."""
        moments = [0, *(change.until or change.at for change in config.changes)]
        cases = [(Timetable(config, problem).at(moment), problem) for problem in self._problems for moment in moments]
        return {name for name, option in OPTIONS.items() if any(applies(option, *case) for case in cases)}

    def _mix(self, taken: Collection[str], base: Config) -> Config:
        """The start with the end's values of the `taken`. Defaults that follow those stay as they were."""
        from_end = {*taken, *(self._used_after - self._used_before)}
        wanted = {name: (self._new if name in from_end else self._old)[name] for name in OPTIONS}
        later = {name: getattr(self._end if name in taken else self._start, name) for name in _LATER}
        same = {name: values[0] for name, values in wanted.items() if all(value == values[0] for value in values)}
        config = Config(base.preset, same, **later)
        if len(same) == len(wanted):
            return config
        # Only a preset can give a value that follows the instance. Failing that, the smallest instance's must do.
        for preset in (base.preset, self._start.preset, self._end.preset):
            if self._values(replace(config, preset=preset)) == wanted:
                return replace(config, preset=preset)
        found = self._values(config)
        lacking = {name: values[0] for name, values in wanted.items() if found[name] != values}
        self.pinned |= lacking.keys() & (self._used_before | self._used_after)
        return config.with_options(**lacking)

    def _shortened(self, config: Config) -> Config:
        """Without the options that have no effect in it, or that its preset gives anyway."""
        if config.changes:  # these could move a default that is no longer set
            return config
        used, values = self._used(config), self._values(config)

        def lacking(options: Mapping[str, Any]) -> list[str]:
            found = self._values(replace(config, options=options))
            return [name for name in OPTIONS if name in used and found[name] != values[name]]

        options: dict[str, Any] = {}
        while more := [name for name in lacking(options) if name in config.options and name not in options]:
            options |= {name: config.options[name] for name in more}
        return config if lacking(options) else replace(config, options=options)

    def _is_valid(self, group: Group) -> bool:
        rest = [name for name in self.differing if name not in group]
        try:
            check_all({"alone": self._mix(group, self._start), "without": self._mix(rest, self._end)}, self._problems)
        except FacoError:
            return False
        return True


def _later(config: Config, name: str) -> Any:
    return config_as_table(config, with_digests=True).get(name)


def _value_text(value: Any) -> str:
    text = "none" if value is None else f"{value:.4g}" if isinstance(value, float) else spelled(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 1]}…"
