"""Writes options.md from the options' declarations: `make docs`."""

from pathlib import Path
from typing import Any

from faco.catalogue.generating import generate
from faco.configuration.compatibility import REQUIREMENTS, spelled
from faco.configuration.declaration import Derived, Option, dashed
from faco.configuration.options import GROUPS, OPTIONS
from faco.configuration.presets import PRESETS
from faco.problems.fsp.problem import MOST_JOBS_FOR_SOURCES
from faco.registry import PROBLEM_KINDS

PAGE = Path(__file__).with_name("options.md")

BEYOND_THE_THESIS = {
    "in-order", "iteration-best", "aggressive", "p-best", "ratio", "convergence", "distance", "stagnation",
    "focused", "new_arcs", "wander", "auto", "bwas", "penalise_worst", "mutation", "mutation_strength",
    "candidate_lists", "dead_end", "recombine", "slack",
    "update", "weights", "heuristic",
}  # fmt: skip

INTRODUCTION = """\
# Options

<!-- Written by `make docs` from the options' declarations. Do not edit. -->

An option sets one part of the algorithm. [Concepts](concepts.md) explains the terms and symbols used here, and has the
equations. You can write each option as a flag (`--restart-after 50`), as a key in a configuration file
(`restart-after = 50`) or as a Python keyword (`restart_after=50`).

An option takes the first of these values that exists: the one that you set, the one that
[the problem sets](#what-each-problem-sets), the one that [the preset sets](#presets), and the default in the tables
below. To undo a value that you set, give the value `default`.

An option marked "fixed" cannot change during a run. A † marks what goes beyond [the thesis](#in-the-thesis) that faco
follows, or fills a gap in it.
"""

THESIS = """\
## In the thesis

faco follows Javier Pérez, *Automatic design of Ant Colony Optimization for Permutation Problems* (UPM, 2014). If you
are reading the thesis, this table leads from its names to faco's.

| Table of the thesis | Its name | In faco |
|---|---|---|
| 4.1, 4.3, 4.4, 5.1 | Representation | `representation` |
| | First decision: first random, first dummy, all random | `first-decision`, same names |
| | Iterative decision: former, none | Not set: `none` by position or with `destroy`, else `former`. |
| | Decision rule: best, neighbour best, neighbour random, random | `decision-rule`, same names |
| | Pheromone evaporation | `evaporation` |
| | Pheromone upgrade (sumation) | `upgrade` (`summation`) |
| | Pheromone update: best, alternative, interpolation, none | `schedule`, same names |
| | Pheromone update: schedule | `schedule`: `static`, `adaptive`, `aggressive` |
| | Local search: specific, two opt, generic | `local-search`: `specific`, `generic-2-opt`, `generic-…` |
| 4.3.1 | Static | `init = static`. The large value is the thesis's; τ₀ from the first iteration's best is ours†. |
| | Estimated, with the given value | `init = estimated`, `estimate` |
| | Biased, with the given permutation | `init = biased`, `first-solution` |
| 4.2 | Default Ant 1, 0 | `init`: `biased`, `estimated` |
| | Bound Lower none, AB | `bound-lower`: `none`, `half-n` |
| | Bound Upper AD, AE | `bound-upper`: `mmas`, `acs`. That AA to AC are `as`, `eas`, `ras` is our inference†. |
| 4.5 | First decision destroy, Destroy Size | `first-decision = destroy`, `destroy-size` |
| 4.6 | Family, xi | `family`, `xi` |
| 5.2.2 | Branching factor, lambda, p0 | `restart-branching`, `branching-lambda`, `q0` |
| 5.2 to 5.6 | Limits, Rank, Update factor | `limits`, `rank`, `update-factor` |
| | Schedule type, Schedule value | `schedule`, `schedule-value` |
| | Weight elitist, Weight general | `weight-elitist`, `weight-general` |
| | Destroy Size 0 | any `first-decision` but `destroy` |
| 5.2 | Ant system | preset `thesis-as` |
| 5.3 | Elitist ant system | preset `thesis-eas` |
| 5.4 | Rank ant system | preset `thesis-ras`, as printed: it swaps the 5 and 6 of equation 2.7 and of `ras`. |
| 5.5 | Max-Min ant system | preset `thesis-mmas` |
| 5.6 | Ant colony system | preset `thesis-acs` |

These five presets include table 5.1: only the candidates have trails, and every ant gets the problem's local search.
No problem overrides their values. Our copy of the thesis ends before it gives ρ, so they take it from `as`, `eas`,
`ras`, `mmas` and `acs`, which are the same variants without table 5.1.
"""


def marked(name: str) -> str:
    return f"`{dashed(name)}`" + "†" * (name in BEYOND_THE_THESIS)


def described(value: Any) -> str:
    return value.description if isinstance(value, Derived) else "not set" if value is None else spelled(value)


def listed(values: Any) -> str:
    return "<br>".join(f"`{dashed(name)}` = {described(value)}" for name, value in values.items()) or "nothing"


def row(option: Option) -> str:
    name = marked(option.name) + (f" ({option.symbol})" if option.symbol else "") + ", fixed" * (not option.live)
    lines = [option.help, *(f"{marked(value)}: {meaning}" for value, meaning in option.choices.items())]
    if option.parser:
        lines.append("See [Your own start](own-rules.md#your-own-start).")
    elif not option.choices:
        lines.append(f"{option.accepted.capitalize()}.")
    if option.open_ended:
        lines.append("Or one of the problem's own, listed below.")
    if option.arguments:
        lines.append(f"Or [a Python function](own-rules.md) of `({', '.join(option.arguments)})`.")
    conditions = [*map(str, option.when), *["the problem has a heuristic"] * option.needs_heuristic]
    conditions += ["the problem is a symmetric TSP"] * bool(option.needs)
    if conditions:
        lines.append(f"*Applies when {' and '.join(conditions)}.*")
    return f"| {name} | {described(option.default)} | {'<br>'.join(lines)} |"


def page() -> str:
    lines = [INTRODUCTION]
    for group in GROUPS:
        lines += [f"## {group}\n", "| Option | Default | Meaning |", "|---|---|---|"]
        lines += [*(row(option) for option in OPTIONS.values() if option.group == group), ""]

    lines += ["## Presets\n", "A preset is a named variant. It sets these options, and leaves the rest alone.\n"]
    lines += ["| Preset | Name | Sets |", "|---|---|---|"]
    lines += [f"| {marked(name)} | {preset.title} | {listed(preset.values)} |" for name, preset in PRESETS.items()]

    lines += [
        "\n## What each problem sets\n",
        "A problem overrides some values of the presets. `local-search = specific` picks its first local search.",
        f"On a flow shop of over {MOST_JOBS_FOR_SOURCES} jobs, `auto` has the values of `auto-0.2`.\n",
        "| Problem | Local searches | Sets for every preset | Sets for one preset |",
    ]
    lines.append("|---|---|---|---|")
    for kind in (f"{key}-{next(iter(entry.generators))}" for key, entry in PROBLEM_KINDS.items()):
        problem = generate(kind, 5, 1)
        common = problem.defaults("as")
        extras = {
            name: dict(problem.defaults(name).items() - common.items())
            for name in PRESETS
            if not PRESETS[name].is_exact
        }
        special = "<br>".join(
            f"**{name}**<br>{listed(dict(sorted(own.items())))}" for name, own in extras.items() if own
        )
        searches = ", ".join(f"`{name}`" for name in problem.local_searches())
        lines.append(f"| `{problem.key}` | {searches} | {listed(common)} | {special} |")

    lines += ["\n## Mixes that are refused\n", "faco refuses a value on the left without its partner on the right.\n"]
    lines += ["| This | Needs |", "|---|---|"]
    for (name, value), (other, allowed) in REQUIREMENTS.items():
        lines.append(f"| `{dashed(name)}` = {value} | `{dashed(other)}` = {' or '.join(map(spelled, allowed))} |")
    lines += [
        "| `evaporation` = neighbour | `upgrade` = neighbour |",
        "| `bound-upper` = ras | `weight-elitist` above 1 |",
        "| `weights` = a function | `family` = ant-system and `move-deposit` = none |",
        "| `update` = a function | a `schedule` that is no function |",
        "| `first-decision` = destroy | `destroy-size` at most the problem's size |\n",
        THESIS,
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
