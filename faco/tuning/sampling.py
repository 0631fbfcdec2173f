"""New candidates, drawn near the elites as in irace (López-Ibáñez and others, 2016)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faco.tuning.parameters import Parameter, Span, Values

_FIRST_SPREAD = 0.5
#: Each draw that only repeats a known candidate widens the next one by this factor.
_WIDENING = 1.5
_ATTEMPTS = 30


@dataclass(eq=False)
class Candidate:
    number: int
    #: By option.
    values: Values
    #: By parameter: the spread of a number as a share of its span, or the probabilities of the categories.
    model: dict[str, Any]
    #: By block.
    costs: dict[int, float] = field(default_factory=dict)


class Sampler:
    def __init__(self, parameters: Sequence[Parameter], random: np.random.Generator) -> None:
        self.dimensions = max(len({p.option for p in parameters if isinstance(p.domain, Span) or len(p.domain) > 1}), 1)
        self._parameters = parameters
        self._random = random
        self._seen: set[tuple[Any, ...]] = set()
        self._count = 0

    def adopt(self, values: Values, parent: Candidate | None = None) -> Candidate:
        self._seen.add(tuple(values.items()))
        self._count += 1
        flat = {p.name: _FIRST_SPREAD if isinstance(p.domain, Span) else _even(p) for p in self._parameters}
        return Candidate(self._count, values, dict(parent.model) if parent else flat)

    def sample(self, count: int, elites: Sequence[Candidate], progress: float) -> list[Candidate]:
        """`elites` has the best first, and `progress` is the share of the rounds that are over.

        There are fewer than `count` if the space is running out.
        """
        for elite in elites:
            self._narrow(elite, count, progress)
        weights = np.arange(len(elites), 0, -1)
        born = []
        for _ in range(count):
            parent = elites[self._random.choice(len(elites), p=weights / weights.sum())] if elites else None
            drafts = (self._draw(parent, _WIDENING**attempt) for attempt in range(_ATTEMPTS))
            if values := next((draft for draft in drafts if tuple(draft.items()) not in self._seen), None):
                born.append(self.adopt(values, parent))
        return born

    def _narrow(self, elite: Candidate, count: int, progress: float) -> None:
        for parameter in (parameter for parameter in self._parameters if parameter.is_active(elite.values)):
            model = elite.model[parameter.name]
            if isinstance(parameter.domain, Span):
                elite.model[parameter.name] = model * count ** (-1 / self.dimensions)
            else:
                is_own = np.array([value == elite.values[parameter.option] for value in parameter.domain])
                # The cap keeps any category from becoming certain.
                chances = np.minimum((1 - progress) * model + progress * is_own, 0.2 ** (1 / self.dimensions))
                elite.model[parameter.name] = chances / chances.sum()

    def _draw(self, parent: Candidate | None, widening: float) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for parameter in self._parameters:
            if parameter.is_active(values):
                inherited = parent.values.get(parameter.option) if parent else None
                model: Any = parent.model[parameter.name] if parent else None
                if isinstance(span := parameter.domain, Span):
                    share = self._random.random()
                    if inherited is not None:
                        share = self._near(span.share_of(span.nearest(inherited)), min(model * widening, 1))
                    values[parameter.option] = span.at_share(share)
                else:
                    even = _even(parameter)
                    chances = even if model is None else (model + (widening - 1) * even) / widening
                    values[parameter.option] = span[self._random.choice(len(span), p=chances)]
        return values

    def _near(self, centre: float, spread: float) -> float:
        """From a normal distribution, truncated to 0 .. 1."""
        while not 0 <= (share := self._random.normal(centre, spread)) <= 1:
            pass
        return share


def _even(parameter: Parameter) -> np.ndarray:
    assert isinstance(parameter.domain, tuple)
    return np.full(len(parameter.domain), 1 / len(parameter.domain))
