"""The choice of problem, instance, variant and seed."""

from typing import Any

import panel as pn

from faco.configuration.presets import PRESETS
from faco_app.state.workbench import Shown, Workbench
from faco_app.views.controls import Control, help_text


class Picker:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        look: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (0, 0, 7, 0)}
        variants = {f"{name} · {preset.title}": name for name, preset in PRESETS.items()}
        self._problem = Control(pn.widgets.Select(label="Problem", **look), workbench.pick_problem)
        self._instance = Control(pn.widgets.Select(label="Instance", **look), workbench.pick_instance)
        self._variant = Control(pn.widgets.Select(label="Variant", options=variants, **look), workbench.pick_preset)
        self._seed = Control(pn.widgets.IntInput(label="Seed", **look), workbench.set_seed)
        self._file = pn.widgets.FileInput(label="Or upload a benchmark file", **look)
        self._file.param.watch(self._upload, "value")
        self.layout = pn.Column(
            self._problem.widget, self._instance.widget, self._file, self._variant.widget, self._seed.widget,
            sizing_mode="stretch_width",
        )  # fmt: skip
        self._seed.widget.margin = 0
        note = help_text("<em>Each of the above restarts the run.</em>")
        note.margin = (2, 0, 9, 0)
        self.layout.append(note)

    def show(self, shown: Shown) -> None:
        shelf, item = self._workbench.shelf, shown.item
        self._problem.show(item.kind, options=shelf.kinds())
        self._instance.show(item.title, options=shelf.titles(item.kind))
        self._variant.show(shown.snapshot.config.preset)
        self._seed.show(shown.snapshot.seed)

    def _upload(self, event: Any) -> None:
        if event.new is not None:
            self._workbench.upload(event.new, str(self._file.filename))
            # Otherwise the same file, once mended, could not be picked again.
            self._file.clear()
            self._file.value = None
