"""The parts of the Experiments page's form that depend on what is chosen, as HTML."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.options import GROUPS, OPTIONS
from faco.configuration.presets import PRESETS
from faco.configuration.text_codec import config_text
from faco.problem import TrustedProblem
from faco_app.experiments.form import MOST_SWEEPS, Form, Sweep
from faco_app.experiments.sweep_choices import option_label, values_to_offer

#: A tick's label, and what hovering over it shows.
Labels = Mapping[str, tuple[str, str]]


@dataclass(frozen=True)
class Choices:
    """What the form offers at the moment."""

    problems: Mapping[str, str]
    instances: Sequence[str]
    configs: Mapping[str, Config]
    #: The options that have an effect in the ticked configurations, and in a race's start.
    to_sweep: Sequence[str]
    to_tune: Sequence[str]
    problem: TrustedProblem


class FormView:
    """Writes a part again only if it offers something else, since that would undo a tick that is on its way."""

    def __init__(self) -> None:
        self._offered: dict[str, object] = {}
        self._writes = itertools.count()

    def html(self, form: Form, choices: Choices, anew: bool) -> dict[str, Any]:
        """With `anew`, the browser is made to show `form`."""
        names = [title.partition(" · ")[0] for title in choices.instances]
        instances = {
            title: (name if names.count(name) == 1 else title, title)
            for title, name in zip(choices.instances, names, strict=True)
        }
        configs = {
            name: (name, PRESETS[name].title if name in PRESETS else config_text(config))
            for name, config in choices.configs.items()
        }
        starts = {name: f"{name} · {about}" for name, (_, about) in configs.items()}
        to_tune = {name: (option_label(name), OPTIONS[name].help) for name in choices.to_tune}
        parts: dict[str, tuple[object, str]] = {
            "problem": (choices.problems, options_html(choices.problems, [form.problem])),
            "instances": (instances, _ticks("instances", instances, form.instances)),
            "test": (instances, _ticks("test", instances, form.test)),
            "configs": (configs, _ticks("configs", configs, form.configs)),
            "start": (starts, options_html(starts, [form.start])),
            "only": (to_tune, _ticks("only", to_tune, form.only)),
        }
        meanings = "; ".join(f"{name}: {configs[name][1]}" for name in form.configs)
        html: dict[str, Any] = {"experiments-meanings": escape(meanings)}
        for slot, sweep in itertools.zip_longest(range(MOST_SWEEPS), form.sweeps):
            chosen = sweep.option if sweep else None
            others = {other.option for other in form.sweeps if other is not sweep}
            free = [name for name in OPTIONS if name == chosen or (name in choices.to_sweep and name not in others)]
            nothing = options_html({"": "nothing else" if slot else "nothing"})
            parts[f"sweep-{slot}"] = ((free, chosen), nothing + option_menu(free, chosen))
            parts[f"values-{slot}"] = ((chosen, form.problem), _values(slot, sweep, choices.problem) if sweep else "")
            html[f"experiments-slot-{slot}.hidden"] = slot > len(form.sweeps)
        # The browser skips a text that it has been sent before, though the user may have changed its ticks since.
        write = next(self._writes)
        for part, (offered, text) in parts.items():
            if anew or self._offered.get(part) != offered:
                self._offered[part], html[f"experiments-{part}"] = offered, f"{text}<!--{write}-->"
        if anew:
            fields = ("kind", "seeds", "amount", "unit", "space", "experiments")
            html["experiments-fields.filled"] = [write, {name: getattr(form, name) for name in fields}]
        return html


def options_html(titles: Mapping[str, str], selected: Sequence[str | None] = ()) -> str:
    return "".join(
        f'<option value="{escape(value)}"{" selected" * (value in selected)}>{escape(title)}</option>'
        for value, title in titles.items()
    )


def _ticks(name: str, labels: Labels, ticked: Collection[str]) -> str:
    return "".join(
        f'<label title="{escape(about)}"><input type="checkbox" name="{name}" value="{escape(value)}"'
        f"{' checked' * (value in ticked)}> {escape(label)}</label>"
        for value, (label, about) in labels.items()
    )


def option_menu(names: Sequence[str], chosen: str | None) -> str:
    groups = {group: {name: option_label(name) for name in names if OPTIONS[name].group == group} for group in GROUPS}
    return "".join(
        f'<optgroup label="{group}">{options_html(titles, [chosen])}</optgroup>'
        for group, titles in groups.items()
        if titles
    )


def _values(slot: int, sweep: Sweep, problem: TrustedProblem) -> str:
    """The fields' names hold the option, so that the values of the one before it are not taken for its own."""
    option, label = OPTIONS[sweep.option], option_label(sweep.option)
    labels = {value: (value, option.choices.get(value, "")) for value in values_to_offer(option.name, problem)}
    typed = (
        f'<input name="typed-{slot}-{option.name}" value="{escape(sweep.typed)}" placeholder="more" '
        f'aria-label="Other values of {label}" title="With commas between">'
    )
    ticks = _ticks(f"values-{slot}-{option.name}", labels, sweep.ticked)
    return (
        f'<div class="tick-list" role="group" aria-label="Values of {label}">{ticks}{typed * option.is_numeric}</div>'
        f"<p><code>{dashed(option.name)}</code>: {escape(option.help)}</p>"
    )
