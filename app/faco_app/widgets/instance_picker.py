"""The choice of problem, instance, variant and seed."""

from typing import Any, Protocol

import panel as pn

from faco.configuration.presets import PRESETS
from faco_app.core.instance_list import InstanceChoice, InstanceList
from faco_app.widgets.controls import Control, help_text


class PickerTarget(Protocol):
    instance_list: InstanceList

    def pick_problem(self, kind: str) -> None: ...
    def pick_instance(self, title: str) -> None: ...
    def pick_preset(self, preset: str) -> None: ...
    def set_seed(self, seed: int) -> None: ...


class InstancePicker:
    def __init__(self, controller: PickerTarget, shares_seed: bool = False) -> None:
        """A seed that several configurations share stands with the instance."""
        self._instance_list = controller.instance_list
        appearance: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (0, 0, 7, 0)}
        variants = {f"{name} · {preset.title}": name for name, preset in PRESETS.items()}
        self._problem = Control(pn.widgets.Select(label="Problem", **appearance), controller.pick_problem)
        self._instance = Control(pn.widgets.Select(label="Instance", **appearance), controller.pick_instance)
        variant = pn.widgets.Select(label="Variant", options=variants, **appearance)
        self._variant = Control(variant, controller.pick_preset)
        self._seed = Control(pn.widgets.IntInput(label="Seed", **appearance), controller.set_seed)
        self.instance_layout = pn.Column(self._problem.widget, self._instance.widget, sizing_mode="stretch_width")
        self.run_widgets = [self._variant.widget]
        if shares_seed:
            self.instance_layout.append(self._seed.widget)
        else:
            note = help_text("<em>Each of the above restarts the run.</em>")
            note.margin = (-5, 0, 9, 0)
            self.run_widgets += [self._seed.widget, note]

    def show(self, instance: InstanceChoice, preset: str, seed: int) -> None:
        self._problem.show(instance.kind, options=self._instance_list.kinds())
        self._instance.show(instance.title, options=self._instance_list.titles(instance.kind))
        self._variant.show(preset)
        self._seed.show(seed)
