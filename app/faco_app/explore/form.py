"""The Explore page's form."""

import itertools
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from faco.configuration.config import Config
from faco.configuration.declaration import dashed, whole_number
from faco.configuration.options import OPTIONS, find_option
from faco.configuration.presets import OFFERED_PRESETS, PRESETS
from faco.configuration.text_codec import config_text, value_as_text
from faco.errors import FacoError
from faco.experiments.parameter_map import MOST_VALUES
from faco_app.colony.controller import ColonyController
from faco_app.core.form_values import one_of, typed, typed_budget
from faco_app.experiments.form import FROM_COLONY
from faco_app.experiments.form_view import option_menu, options_html
from faco_app.experiments.sweep_choices import offered_configs, values_to_offer, with_an_effect
from faco_app.explore.map_request import MapRequest

_SIDES = ("across", "down")
#: The configuration that a link or a lesson has brought.
_AS_OPENED = "As opened"


class MapForm:
    """Its methods give HTML by id. `compared` gives the Compare page's configurations."""

    def __init__(self, colony: ColonyController, compared: Callable[[], dict[str, Config]]) -> None:
        self._colony, self._compared = colony, compared
        self._opened: dict[str, Config] = {}
        self._fields: dict[str, str] = {}
        self._writes = itertools.count()

    def show(self, request: MapRequest) -> dict[str, Any]:
        config, budget = request.config, request.budget
        self._opened = {} if config in map(Config, OFFERED_PRESETS) else {_AS_OPENED: config}
        self._colony.instance_list.add([request.instance])
        self._fields = {
            "instance": request.instance.title, "config": next(iter(self._opened), config.preset),
            "seeds": str(len(request.seeds)), "amount": str(budget.iterations or budget.solutions),
            "unit": "iterations" if budget.iterations else "solutions",
        }  # fmt: skip
        for side, (name, values) in zip(_SIDES, [*request.sweep.items(), ("", ())], strict=False):
            self._fields[side] = name and find_option(name).name
            self._fields[f"{side}_values"] = ", ".join(map(value_as_text, values))
        return self._html(self._fields)

    def refresh(self) -> dict[str, Any]:
        """Since the other pages may offer new instances and configurations."""
        return self._html({}) if self._fields else {}

    def edit(self, fields: Mapping[str, str], changed: str) -> dict[str, Any]:
        """An option that was just chosen gets its usual values, and the Colony page's options bring its instance."""
        self._fields, filled = dict(fields), {}
        if changed in _SIDES and fields[changed]:
            problem = self._colony.instance_list[fields["instance"]].load()
            values = values_to_offer(find_option(fields[changed]).name, problem)
            filled[f"{changed}_values"] = ", ".join(values[:MOST_VALUES])
        elif changed == "config" and fields["config"] == FROM_COLONY:
            filled["instance"] = self._colony.wait_for_current_start().instance.title
        self._fields |= filled
        return self._html(filled)

    def request(self, fields: Mapping[str, str]) -> MapRequest:
        self._fields, configs = dict(fields), self._configs()
        if fields["across"] == fields["down"]:
            raise FacoError(f"Both sides of the map have {dashed(fields['down'])}. Choose two different options.")
        sweep = {fields[side]: fields[f"{side}_values"].replace(",", " ").split() for side in _SIDES if fields[side]}
        return MapRequest(
            self._colony.instance_list[fields["instance"]],
            configs[one_of(fields["config"], configs)],
            {name: list(map(find_option(name).parse, values)) for name, values in sweep.items()},
            range(1, 1 + whole_number("The number of seeds", typed(fields["seeds"]), 1)),
            typed_budget(fields["amount"], one_of(fields["unit"], ("iterations", "solutions"))),
        )

    def _configs(self) -> dict[str, Config]:
        return offered_configs(self._colony.wait_for_current_start(), self._compared()) | self._opened

    def _html(self, filled: Mapping[str, str]) -> dict[str, Any]:
        fields, instance_list, configs = self._fields, self._colony.instance_list, self._configs()
        titles = {
            name: f"{name} · {PRESETS[name].title if name in PRESETS else config_text(config)}"
            for name, config in configs.items()
        }
        instances = "".join(
            f'<optgroup label="{escape(title)}">'
            f"{options_html({one: one for one in instance_list.titles(kind)}, [fields['instance']])}</optgroup>"
            for title, kind in instance_list.kinds().items()
        )
        html: dict[str, Any] = {
            "explore-instance": instances,
            "explore-config": options_html(titles, [fields["config"]]),
        }
        config = configs.get(fields["config"], Config())
        offered = with_an_effect([config], instance_list[fields["instance"]].load())
        for side in _SIDES:
            chosen = fields[side] and find_option(fields[side]).name
            names = [name for name in OPTIONS if name in offered or name == chosen]
            html[f"explore-{side}"] = options_html({"": "nothing"}) * (side == "down") + option_menu(names, chosen)
            html[f"explore-{side}-values.hidden"] = not chosen
            idle = " <b>It has no effect in this configuration alone.</b>" * (chosen not in offered)
            html[f"explore-{side}-help"] = chosen and escape(OPTIONS[chosen].help) + idle
        menus = {name: fields[name] for name in ("instance", "config", *_SIDES)}
        return html | {
            "explore-fields.filled": [next(self._writes), menus | dict(filled)],
            "explore-form.disabled": False,
        }
