"""A control for every option, made from the options' declarations."""

from collections.abc import Callable, Collection
from functools import partial
from html import escape
from typing import Any

import panel as pn

from faco.configuration.compatibility import local_search_names, spelled
from faco.configuration.config import DEFAULT, Config
from faco.configuration.declaration import Option, dashed
from faco.configuration.options import GROUPS, MAIN, OPTIONS, OWN
from faco.configuration.own_functions import functions_in
from faco.configuration.resolution import applies, preset_value
from faco.debugger.snapshot import Snapshot
from faco.user_functions import stored_name
from faco_app.widgets.controls import Control, help_text
from faco_app.workarounds.widget_order import in_order

_HEADING = """
.bk-btn, :host(.solid) .bk-btn.bk-btn-default, :host(.solid) .bk-btn.bk-btn-default.bk-active {
  text-align: left; font-weight: 600; font-size: 13px; background: none; box-shadow: none !important;
  border: 0; border-top: 1px solid #D5DADE; border-radius: 0; padding: 7px 0; white-space: normal;
}
"""
_MARK = "●"

SetOption = Callable[[str, Any], None]


class Field:
    def __init__(self, option: Option, set_option: SetOption, offered: Config, notes_restarts: bool) -> None:
        self._functions = {
            stored_name(function): function for name, function in functions_in(offered) if name == option.name
        }
        self._note = " <em>Restarts the run.</em>" * (notes_restarts and not option.live)
        self._option = option
        self._label = dashed(option.name) + (f" ({option.symbol})" if option.symbol else "")
        widget: Any
        if option.choices:
            widget = pn.widgets.Select()
        elif option.kind is bool:  # Bokeh's checkbox is not tied to its label
            widget = pn.widgets.Select(options={"false": False, "true": True})
        elif option.parser:
            widget = pn.widgets.TextInput(placeholder="not set")
        elif option.kind is int:
            widget = pn.widgets.IntInput(step=int(option.step))
        else:
            widget = pn.widgets.FloatInput(step=option.step)
        widget.param.update(label=self._label, sizing_mode="stretch_width", margin=0)
        self._control = Control(
            widget,
            lambda value: set_option(
                option.name, DEFAULT if value in (None, "") else self._functions.get(value, value)
            ),
        )
        self._reset = in_order(pn.widgets.Button(visible=False, align="end", margin=(0, 0, 0, 6)))
        self._reset.on_click(lambda _: set_option(option.name, DEFAULT))
        self._help = help_text()
        self.layout = pn.Column(
            pn.Row(widget, self._reset, sizing_mode="stretch_width"),
            self._help,
            sizing_mode="stretch_width",
            margin=(0, 0, 7, 0),
        )

    def show(self, snapshot: Snapshot, changed_from: dict[str, Any]) -> None:
        option, value = self._option, getattr(snapshot.settings, self._option.name)
        self.layout.visible = applies(option, snapshot.settings, snapshot.problem)
        sentences = [option.help]
        if option.choices:
            names = local_search_names(snapshot.problem) if option.open_ended else list(option.choices)
            if callable(value):
                self._functions[stored_name(value)] = value
            chosen = stored_name(value) if callable(value) else value
            self._control.show(chosen, options={name: name for name in (*names, *self._functions, chosen)})
            if meaning := option.choices.get(chosen):
                sentences.append(f"Now: {meaning}.")
            if option.group == OWN and not self._functions:
                sentences.append(f"For a function of your own, start faco app with --{option.name} FILE.py:function.")
        elif option.parser:
            self._control.show("" if value is None else spelled(value))
            sentences += ["The Open menu of the Colony page reads it from a file."] * (option.name != "estimate")
        else:
            self._control.show(value)
        if option.name == "first_decision":
            sentences.append(f"Iterative decision: {snapshot.settings.iterative_decision}.")
        self._help.object = escape(" ".join(sentences)) + self._note
        is_changed = option.name in changed_from
        self._control.widget.label = f"{self._label} {_MARK}" if is_changed else self._label
        self._reset.visible = is_changed
        if is_changed:
            self._reset.label = "Clear" if option.parser else f"Back to {spelled(changed_from[option.name])}"


class Group:
    """Its fields are made when it is first opened: all of them at once would slow the first paint."""

    def __init__(self, title: str, new_field: Callable[[Option], Field], left_out: Collection[str]) -> None:
        self._title = title
        self._options = [option for option in OPTIONS.values() if option.group == title and option.name not in left_out]
        self._new_field = new_field
        self._fields: list[Field] = []
        self._shown: tuple[Snapshot, dict[str, Any]] | None = None
        self._body = pn.Column(sizing_mode="stretch_width")
        self._heading = pn.widgets.Toggle(
            label=f"▸ {title}",
            value=title == MAIN,
            visible=title != MAIN,
            sizing_mode="stretch_width",
            margin=0,
            stylesheets=[_HEADING],
        )
        in_order(self._heading).param.watch(lambda _: self._refresh(), "value")
        self.layout = pn.Column(self._heading, self._body, sizing_mode="stretch_width")

    def show(self, snapshot: Snapshot, changed_from: dict[str, Any]) -> None:
        self._shown = (snapshot, changed_from)
        self._refresh()

    def _refresh(self) -> None:
        if self._shown is None:
            return
        is_open = self._body.visible = self._heading.value
        changes = sum(option.name in self._shown[1] for option in self._options)
        changed = f" {_MARK} {changes} changed" if changes else ""
        self._heading.label = f"{'▾' if is_open else '▸'} {self._title}{changed}"
        if is_open:
            self._fields = self._fields or list(map(self._new_field, self._options))
            for field in self._fields:
                field.show(*self._shown)
            if not len(self._body):
                self._body.objects = [field.layout for field in self._fields]


class OptionForm:
    """`left_out` names the options that the page offers in another way. The functions of `offered` are choices."""

    def __init__(
        self, set_option: SetOption, offered: Config, notes_restarts: bool = True, left_out: Collection[str] = ()
    ) -> None:
        new_field = partial(Field, set_option=set_option, offered=offered, notes_restarts=notes_restarts)
        self._groups = [Group(title, new_field, left_out) for title in GROUPS]
        self.layout = pn.Column(*(group.layout for group in self._groups), sizing_mode="stretch_width")

    def show(self, snapshot: Snapshot) -> None:
        changed_from = changed_from_preset(snapshot)
        for group in self._groups:
            group.show(snapshot, changed_from)


def changed_from_preset(snapshot: Snapshot) -> dict[str, Any]:
    """The preset's value of each option that now has another."""
    own = snapshot.own_options
    usual = {name: preset_value(name, snapshot.config.preset, own, snapshot.problem) for name in own}
    return {name: value for name, value in usual.items() if value != getattr(snapshot.settings, name)}
