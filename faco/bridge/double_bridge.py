"""The double-bridge experiment."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faco.bridge.bridge_simulation import BridgeInputs, many_colonies, one_colony
from faco.bridge.equations import solve_delay_equations
from faco.bridge.parameters import BRIDGE, MOST_RUNS, checked
from faco.configuration.declaration import whole_number
from faco.limits import check_limit, limits
from faco.randomness import BRIDGE as PURPOSE
from faco.randomness import stream

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = [f"{end}_{what}" for end in ("nest", "food") for what in ("short", "long", "probability")]


@dataclass(frozen=True, eq=False)
class BridgeRecord:
    #: Seconds × end × (short φ, long φ, probability).
    log: np.ndarray
    #: Each ant's second, end and branch.
    walks: np.ndarray
    short_share: float


@dataclass(frozen=True, kw_only=True)
class DoubleBridge:
    """The double-bridge experiment: real ants cross between nest and food by a short branch or a long one.

    An ant takes the short branch with probability (tₛ + φₛ)^α / ((tₛ + φₛ)^α + (tₛ + φₗ)^α), where φₛ and φₗ are the
    pheromone of the short and the long branch at its own end.

    Args:
        ratio: The length of the long branch over that of the short, from 1 up.
        alpha: α, how strongly ants follow the pheromone.
        flow: ψ, the ants that enter at each end in a second.
        short_time: tₛ, the seconds that it takes to cross the short branch.
        evaporation: ε. Each second, all pheromone is multiplied by exp(−ε).
        marking: Which ants lay pheromone: "both", "outward" (on the way to the food) or "homeward".
        opens_after: How many ants set out before the short branch opens.
        ants: How many ants set out in a run.

    With the short branch opening late, most colonies stay on the long one:

    >>> [bool(faco.DoubleBridge(opens_after=late).short_shares(100).mean() > 0.5) for late in (0, 500)]
    [True, False]
    """

    ratio: float = BRIDGE["ratio"].default
    alpha: float = BRIDGE["alpha"].default
    flow: float = BRIDGE["flow"].default
    short_time: int = BRIDGE["short_time"].default
    evaporation: float = BRIDGE["evaporation"].default
    marking: str = BRIDGE["marking"].default
    opens_after: int = BRIDGE["opens_after"].default
    ants: int = BRIDGE["ants"].default

    def __post_init__(self) -> None:
        vars(self).update(checked(vars(self), BRIDGE))

    def short_shares(self, runs: int = 1000, *, seed: int = 1) -> np.ndarray:
        """Simulate many colonies.

        Args:
            runs: How many.
            seed: A whole number from 0 up, from which all random choices follow.

        Returns:
            For each colony, the share of the second half of its ants that took the short branch, from 0 to 1.
        """
        count = whole_number("runs", runs, 1, MOST_RUNS)
        steps = self.ants * max(1 / self.flow, 1) + self.ratio * self.short_time
        check_limit(count * steps, limits().model_steps, "steps", "Use fewer runs or ants, or a larger flow.")
        return many_colonies(bridge_inputs(self), whole_number("seed", seed, 0), count)

    def run(self, *, seed: int = 1) -> "pd.DataFrame":
        """Simulate one colony: the first that `short_shares` simulates with this seed.

        Args:
            seed: A whole number from 0 up, from which all random choices follow.

        Returns:
            A data frame with a row for each `second`. `nest_short` and `nest_long` are the pheromone at the nest, and
                `nest_probability` is the chance of the short branch there. Three `food_` columns give the other end.
        """
        return _as_frame(record_bridge(self, seed).log)

    def equations(self, seconds: int | None = None) -> "pd.DataFrame":
        """Solve the delay equations, which describe the average colony.

        Args:
            seconds: For how long. By default, as long as a run takes on average.

        Returns:
            A data frame with the columns that `run` gives.
        """
        count = round(self.ants / (2 * self.flow)) + 1 if seconds is None else seconds
        return _as_frame(solve_delay_equations(bridge_inputs(self), whole_number("seconds", count, 1, 1_000_000)))


def bridge_inputs(model: DoubleBridge) -> BridgeInputs:
    times = np.array([model.short_time, round(model.ratio * model.short_time)])
    marks = np.array([model.marking != "homeward", model.marking != "outward"], dtype=float)
    return BridgeInputs(times, marks, model.alpha, model.flow, model.evaporation, model.opens_after, model.ants)


def record_bridge(model: DoubleBridge, seed: int) -> BridgeRecord:
    rng_state, walks = (stream(whole_number("seed", seed, 0), 0, PURPOSE, 0), np.empty((model.ants, 3), dtype=np.int64))
    log = np.empty((one_colony(bridge_inputs(model), rng_state, np.empty((0, 2, 3)), walks)[1], 2, 3))
    return BridgeRecord(log, walks, one_colony(bridge_inputs(model), rng_state, log, walks)[0])


def percent_by_fifth(shares: np.ndarray) -> np.ndarray:
    """Percent of runs with a share of 0–20%, 20–40%, …, 80–100%."""
    return 100 * np.histogram(shares, np.arange(6) / 5)[0] / len(shares)


def _as_frame(log: np.ndarray) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(log.reshape(len(log), -1), columns=_COLUMNS).rename_axis("second").reset_index()
