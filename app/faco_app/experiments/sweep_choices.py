"""What the forms offer: configurations, the options to sweep or to tune, and the values for each."""

from collections.abc import Collection, Mapping, Sequence

from faco.configuration.compatibility import local_search_names
from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.options import OPTIONS, OWN
from faco.configuration.presets import OFFERED_PRESETS
from faco.configuration.resolution import applies, unchecked
from faco.configuration.text_codec import value_as_text
from faco.problem import TrustedProblem
from faco_app.colony.sliders import SLIDERS
from faco_app.core.run_start import RunStart
from faco_app.experiments.form import FROM_COLONY

_USUAL_VALUES: dict[str, Sequence[float]] = {
    "alpha": (0, 0.5, 1, 2, 3, 5),
    "beta": (0, 1, 2, 3, 5, 10),
    "rho": (0.01, 0.02, 0.05, 0.1, 0.2, 0.5),
    "ants": (1, 5, 10, 25, 50, 100),
    "q0": (0, 0.25, 0.5, 0.75, 0.9, 0.98),
    "rank": (0, 1, 3, 5, 10, 25),
    "restart_branching": (1.01, 1.1, 1.5, 2),
    "restart_convergence": (0.8, 0.9, 0.95, 0.99),
}


def offered_configs(on_colony: RunStart, on_compare: Mapping[str, Config]) -> dict[str, Config]:
    compared = {f"Compare {name}": config for name, config in on_compare.items()}
    return {FROM_COLONY: on_colony.config, **compared, **{name: Config(name) for name in OFFERED_PRESETS}}


def option_label(name: str) -> str:
    symbol = OPTIONS[name].symbol
    return SLIDERS[name].label if name in SLIDERS else f"{dashed(name).replace('-', ' ').capitalize()} {symbol}".strip()


def with_an_effect(configs: Collection[Config], problem: TrustedProblem) -> list[str]:
    """In at least one of the configurations."""
    settings = [unchecked(config.preset, config.options, problem) for config in configs]
    offered = (option for option in OPTIONS.values() if option.group != OWN)
    return [option.name for option in offered if any(applies(option, one, problem) for one in settings)]


def values_to_offer(name: str, problem: TrustedProblem) -> list[str]:
    option = OPTIONS[name]
    if option.choices:
        return local_search_names(problem) if option.open_ended else list(option.choices)
    if option.kind is bool:
        return ["false", "true"]
    if name in _USUAL_VALUES:
        return list(map(value_as_text, _USUAL_VALUES[name]))
    usual = getattr(unchecked(Config.preset, {}, problem), name)
    around = [usual * factor for factor in (0.2, 0.5, 1, 2, 5)] if usual else [0, 0.1, 0.2, 0.5]
    values = (option.kind(round(value, 0 if option.kind is int else 6)) for value in around)
    return list(dict.fromkeys(value_as_text(value) for value in values if option.low <= value <= option.high))


def values_to_tick(name: str, problem: TrustedProblem) -> tuple[str, ...]:
    """For a sweep that has just been chosen, so that it can start at once."""
    offered = values_to_offer(name, problem)
    return tuple(offered[::2] if OPTIONS[name].is_numeric else offered[:2])
