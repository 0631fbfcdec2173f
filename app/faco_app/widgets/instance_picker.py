"""The choice of problem, instance, variant and seed."""

from typing import Any, Protocol

import panel as pn
from bokeh.models import CustomJS
from bokeh.models.widgets.buttons import Button

from faco.configuration.presets import OFFERED_PRESETS, PRESETS
from faco_app.core.instance_list import InstanceChoice, InstanceList
from faco_app.widgets.controls import Control

#: A link at the end of the line that the label of the select below it begins.
_FIND_STYLE = """
:host { z-index: 1; }
.bk-btn.bk-btn-default, .bk-btn.bk-btn-default:hover {
  padding: 0; font-size: 12px; color: #005E94; text-decoration: underline; background: none; border: 0;
}
.bk-btn.bk-btn-default:focus-visible { outline: 2px solid #0072B2; outline-offset: 1px; }
"""
_OPEN_FINDER = 'document.getElementById("finder").dispatchEvent(new Event("find"))'


class PickerTarget(Protocol):
    instance_list: InstanceList
    #: Its last frame, which has an `instance`.
    latest: Any

    def pick_problem(self, kind: str) -> None: ...
    def pick_instance(self, title: str) -> None: ...
    def pick_preset(self, preset: str) -> None: ...
    def set_seed(self, seed: int) -> None: ...


def _variants(*in_use: str) -> dict[str, str]:
    """A preset that is kept only for stored runs is listed while such a run is open."""
    return {f"{name} · {PRESETS[name].title}": name for name in (*OFFERED_PRESETS, *in_use)}


class InstancePicker:
    def __init__(self, controller: PickerTarget, shares_seed: bool = False) -> None:
        """A seed that several configurations share stands with the instance."""
        self._instance_list = controller.instance_list
        appearance: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (0, 0, 7, 0)}
        self._problem = Control(pn.widgets.Select(label="Problem", **appearance), controller.pick_problem)
        self._instance = Control(pn.widgets.Select(label="Instance", **appearance), controller.pick_instance)
        variant = pn.widgets.Select(label="Variant", options=_variants(), **appearance)
        self._variant = Control(variant, controller.pick_preset)
        self._seed = Control(pn.widgets.IntInput(label="Seed", **appearance), controller.set_seed)
        button = Button(
            label="Find an instance", align="end", height=18, margin=(0, 0, -18, 0), stylesheets=[_FIND_STYLE]
        )
        button.js_on_click(CustomJS(code=_OPEN_FINDER))
        # To guess the pane, Panel would import HoloViews, perhaps while another thread does.
        find = pn.pane.Bokeh(button)
        self.instance_layout = pn.Column(self._problem.widget, find, self._instance.widget, sizing_mode="stretch_width")
        self._shown: InstanceChoice | None = None
        self._instance_list.on_downloaded.append(self._show_instances)
        self.run_widgets = [self._variant.widget]
        if shares_seed:
            self.instance_layout.append(self._seed.widget)
        else:
            self.run_widgets.append(self._seed.widget)

    def show(self, instance: InstanceChoice, preset: str, seed: int) -> None:
        self._shown = instance
        self._show_instances()
        self._variant.show(preset, options=_variants(preset))
        self._seed.show(seed)

    def _show_instances(self) -> None:
        if instance := self._shown:
            self._problem.show(instance.kind, options=self._instance_list.kinds())
            self._instance.show(instance.title, options=self._instance_list.titles(instance.kind))
