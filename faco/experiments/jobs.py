"""One run of an experiment, and its record."""

import hashlib
import json
import math
import operator
import pickle
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faco import __version__
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.own_functions import functions_in
from faco.engine.own_rules import Indicators
from faco.engine.solving import run_to_end
from faco.errors import FacoError
from faco.experiments.packed_instance import InstanceSummary, PackedInstance, pickled
from faco.formats.run_file import config_as_table, needs_format_3
from faco.problem import plain_number
from faco.user_functions import stored_name

#: Format 2 is for runs with the user's indicators, or whose configuration file would need format 3.
FORMAT = 2
#: An outcome has either an "error" or a "cost".
Outcome = dict[str, Any]
#: What makes a run: its setting and its seed.
Key = tuple[str, int]

_MOST_PROGRESS = 500
#: Records without a count of their improvements kept this many rows at most.
_FORMER_MOST_PROGRESS = 100


@dataclass(frozen=True, eq=False)
class Job:
    instance: InstanceSummary
    config: Config
    seed: int
    budget: Budget
    indicators: Indicators = field(default_factory=dict)
    #: A digest of all but the seed. It is slow to make, so `with_seed` hands it on.
    setting: str = ""

    def __post_init__(self) -> None:
        if not self.setting:
            object.__setattr__(self, "setting", key_of(self._description)[0])

    @property
    def key(self) -> Key:
        return self.setting, self.seed

    def with_seed(self, seed: int) -> "Job":
        return Job(self.instance, self.config, seed, self.budget, self.indicators, self.setting)

    def packed(self) -> bytes:
        """For `run_job`."""
        functions = [*(function for _, function in functions_in(self.config)), *self.indicators.values()]
        parts = (self.config, self.seed, self.budget, self.indicators)
        return pickled(parts, "Your function", functions) if functions else pickle.dumps(parts)

    def record(self, outcome: Outcome) -> dict[str, Any]:
        """With all that it takes to repeat the run."""
        about = {
            "format": format_of([self.config], self.indicators),
            "faco": __version__,
            "instance": self.instance.name,
        }
        return {**about, "arguments": self.instance.arguments, **self._description, **outcome}

    @property
    def _description(self) -> dict[str, Any]:
        return described_indicators(self.indicators) | {
            "fingerprint": self.instance.fingerprint,
            "config": config_as_table(self.config, with_digests=True),
            "seed": self.seed,
            "budget": {name: plain_number(value) for name, value in self.budget.given.items()},
        }


def format_of(configs: Iterable[Config], indicators: Indicators) -> int:
    return FORMAT if indicators or any(map(needs_format_3, configs)) else 1


def described_indicators(indicators: Indicators) -> dict[str, Any]:
    names = {name: stored_name(function, with_digest=True) for name, function in indicators.items()}
    return {"indicators": names} if names else {}


def key_of(record: Mapping[str, Any]) -> Key:
    described = [
        record[name] for name in ("fingerprint", "config", "budget", *["indicators"] * ("indicators" in record))
    ]
    return hashlib.sha256(json.dumps(described, sort_keys=True).encode()).hexdigest(), operator.index(record["seed"])


def outcome_of(record: Mapping[str, Any]) -> Outcome:
    """What `Job.record` was given."""
    about = ("format", "faco", "instance", "arguments", "indicators", "fingerprint", "config", "seed", "budget")
    return {name: value for name, value in record.items() if name not in about}


def is_thinned(outcome: Outcome) -> bool:
    """Whether its progress may lack some of the run's improvements."""
    rows = len(outcome.get("progress", ()))
    return outcome["improvements"] >= rows if "improvements" in outcome else rows >= _FORMER_MOST_PROGRESS


def run_job(packed: PackedInstance, job: bytes) -> Outcome:
    """In a worker."""
    try:
        config, seed, budget, indicators = pickle.loads(job)
        result = run_to_end(packed.unpack(), config, budget, seed, indicators=indicators)
    except FacoError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
    if result.flaw:
        return {"error": result.flaw}
    kept = np.unique(np.linspace(0, len(result.progress) - 1, _MOST_PROGRESS).round().astype(int))
    measured = {name: None if math.isnan(value) else value for name, value in result.indicators.items()}
    return ({"measured": measured} if measured else {}) | {
        "cost": plain_number(result.cost),
        "gap_percent": result.gap_percent,
        "iterations": result.iterations,
        "solutions": result.solutions,
        "seconds": round(result.seconds, 6),
        "stopped_by": result.stopped_by,
        "solution": (result.solution + 1).tolist(),
        "improvements": len(result.progress) - 1,
        "progress": [[int(i), int(s), round(t, 6), plain_number(c)] for i, s, t, c in result.progress[kept].tolist()],
    }
