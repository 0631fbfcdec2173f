"""The set-up of a double-bridge experiment."""

from dataclasses import dataclass

from faco.configuration.option import Option

#: The share on the short branch is measured over these ants, counted at both ends together.
FIRST_COUNTED, LAST_COUNTED = 501, 1000

PARAMETERS = {
    option.name: option
    for option in (
        Option("ratio", float, 2.0, "", "Length of the long branch over the short.", "r", 1, 100, step=0.1),
        Option("alpha", float, 2.0, "", "How strongly ants follow the pheromone.", "α", 0, 100, step=0.25),
    )
}


@dataclass(frozen=True)
class Bridge:
    ratio: float = PARAMETERS["ratio"].default
    alpha: float = PARAMETERS["alpha"].default
    #: ψ: the probability that an end releases an ant in a given second.
    flow: float = 0.5
    #: t_s: seconds to cross the short branch.
    short_time: int = 20

    def __post_init__(self) -> None:
        for name, option in PARAMETERS.items():
            object.__setattr__(self, name, option.parse(getattr(self, name)))
