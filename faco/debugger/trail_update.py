"""What one iteration did to one trail, as equations with their numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from faco.configuration.options import Settings
from faco.engine.main_loop import CLAMP, CONSTRUCT, DEPOSIT, EVAPORATE, LOCAL_SEARCH, RESTART
from faco.engine.pheromone import Deposit
from faco.user_functions import function_name

#: Beside the phases: the end of an iteration, with the edits that follow it.
EDIT = "edit"
_MOST_FRACTIONS = 4
_DEPOSITORS = {"ib": "the iteration best", "rb": "the restart best", "bs": "the best so far"}


class Equation(NamedTuple):
    title: str
    formula: str
    #: The formula with its numbers.
    working: str
    #: As the engine has it.
    result: float


@dataclass(frozen=True, slots=True)
class TrailUpdate:
    iteration: int
    settings: Settings
    before: float
    #: The trail after each phase.
    after: Mapping[str, float]
    #: Those that fell on this trail, in turn.
    deposits: Sequence[Deposit]
    #: τmin and τmax, where they are in force.
    limits: tuple[float | None, float | None]

    def equations(self) -> list[Equation]:
        """In the order of the phases. The last result is the trail."""
        unchanged = Equation("Unchanged", "τ", number(self.before), self.before)
        return [*self._before_deposit(), *self._deposit(), *self._after_deposit()] or [unchanged]

    def _before_deposit(self) -> Iterator[Equation]:
        after = self.after
        if after[CONSTRUCT] != self.before:
            yield _shift("The ants' moves", self.before, after[CONSTRUCT])
        if after[LOCAL_SEARCH] != after[CONSTRUCT]:
            yield Equation("Set by the first costs", "τ₀", number(after[LOCAL_SEARCH]), after[LOCAL_SEARCH])
        if self.settings.family == "ant-system" and not callable(self.settings.update):
            yield Equation("Evaporate", "(1 − ρ)·τ", self._evaporated(after[LOCAL_SEARCH]), after[EVAPORATE])

    def _deposit(self) -> Iterator[Equation]:
        trail = self.after[EVAPORATE]
        if callable(self.settings.update):
            name, trail = function_name(self.settings.update), self.after[DEPOSIT]
            yield Equation("Your update", f"{name}(τ, it)", _shift("", self.after[EVAPORATE], trail).working, trail)
        elif self.settings.family == "ant-colony-system":
            for deposit in self.deposits:
                working = f"{self._evaporated(trail)} + {number(self.settings.rho)} × {_fraction(deposit)}"
                trail = (1 - self.settings.rho) * trail + deposit.amount
                yield Equation(f"Deposit by {_who([deposit])}", "(1 − ρ)·τ + ρ·w/C", working, trail)
        elif self.deposits:
            total = sum(deposit.amount for deposit in self.deposits)
            terms = map(_fraction, self.deposits) if len(self.deposits) <= _MOST_FRACTIONS else [number(total)]
            working, trail = " + ".join([number(trail), *terms]), trail + total
            weight = "1" if all(deposit.weight == 1 for deposit in self.deposits) else "w"
            yield Equation(f"Deposit by {_who(self.deposits)}", f"τ + Σ {weight}/C", working, trail)
        if abs(self.after[DEPOSIT] - trail) > 1e-12 * trail:
            yield _shift("The worst ant's penalty, or a mutation", trail, self.after[DEPOSIT])

    def _after_deposit(self) -> Iterator[Equation]:
        deposited, clamped, last = (self.after[phase] for phase in (DEPOSIT, CLAMP, RESTART))
        if clamped != deposited:
            floor = "τmin" if self.limits[0] else "a floor near 0"
            function, bound = ("min", "τmax") if clamped < deposited else ("max", floor)
            working = f"{function}({number(deposited)}, {number(clamped)})"
            yield Equation("Clamp", f"{function}(τ, {bound})", working, clamped)
        if last != clamped:
            yield Equation("Restart", "τmax" if last == self.limits[1] else "τ₀", number(last), last)
        if (edited := self.after[EDIT]) != last:
            yield Equation("Set by hand", "τ", number(edited), edited)

    def _evaporated(self, trail: float) -> str:
        return f"(1 − {number(self.settings.rho)}) × {number(trail)}"


def number(value: float) -> str:
    """To four digits, and whole if it is longer."""
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"


def _fraction(deposit: Deposit) -> str:
    return f"{number(deposit.weight)}/{number(deposit.cost)}"


def _shift(title: str, before: float, after: float) -> Equation:
    return Equation(
        title, "τ + Δ", f"{number(before)} {'+' if after > before else '−'} {number(abs(after - before))}", after
    )


def _who(deposits: Sequence[Deposit]) -> str:
    ants = sum(deposit.who == "ants" for deposit in deposits)
    bests = [_DEPOSITORS[deposit.who] for deposit in deposits if deposit.who != "ants"]
    return " and ".join([f"{ants} ant{'s' * (ants > 1)}"] * bool(ants) + bests)
