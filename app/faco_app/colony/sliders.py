"""The options that can be dragged."""

from typing import Any, NamedTuple

from faco.configuration.options import OPTIONS
from faco.configuration.resolution import applies
from faco.debugger.snapshot import Snapshot
from faco_app.widgets.option_form import changed_from_preset


class Slider(NamedTuple):
    """Its box takes any value that the option allows, also beyond the slider's ends."""

    label: str
    low: float
    high: float
    #: None on a logarithmic slider, whose values have two digits.
    step: float | None


SLIDERS = {
    "alpha": Slider("Trail weight α", 0, 5, 0.1),
    "beta": Slider("Heuristic weight β", 0, 10, 0.1),
    "rho": Slider("Evaporation ρ", 0.001, 1, None),
    "q0": Slider("Greediness q₀", 0, 1, 0.01),
    "ants": Slider("Ants", 1, 200, None),
}


def slider_states(snapshot: Snapshot, refusals: int) -> dict[str, Any]:
    """The count of refusals makes the browser put back a value that the run did not take."""
    usual = changed_from_preset(snapshot)
    return {
        f"slider-{name}.state": {
            "value": getattr(snapshot.settings, name),
            "usual": usual.get(name),
            "applies": applies(OPTIONS[name], snapshot.settings, snapshot.problem),
            "refusals": refusals,
        }
        for name in SLIDERS
    }
