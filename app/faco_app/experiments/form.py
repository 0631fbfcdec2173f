"""What the Experiments page's form holds, and the examples that fill it in."""

from collections.abc import Mapping
from dataclasses import dataclass

from faco.configuration.declaration import dashed
from faco.configuration.options import find_option
from faco.errors import FacoError
from faco_app.core.form_values import one_of

BATCH, RACE = KINDS = ("batch", "race")
FROM_COLONY = "Colony page"
#: As a race's space: just the ticked options.
ONLY = "only"
MOST_SWEEPS = 3


@dataclass(frozen=True)
class Sweep:
    option: str
    ticked: tuple[str, ...] = ()
    #: Further values, with commas between.
    typed: str = ""

    @property
    def values(self) -> list[str]:
        """Numbers in rising order."""
        option = find_option(self.option)
        texts = [*self.ticked, *self.typed.replace(",", " ").split()]
        if not texts:
            raise FacoError(f"Tick the values of {dashed(option.name)} to try.")
        parsed = {text: option.parse(text) for text in texts}
        is_numbers = all(isinstance(value, int | float) for value in parsed.values())
        return sorted(parsed, key=parsed.__getitem__) if is_numbers else list(parsed)


@dataclass(frozen=True)
class Form:
    """Its numbers are the text that was typed. In an example, the instances are names and not titles."""

    problem: str
    instances: tuple[str, ...]
    kind: str = BATCH
    configs: tuple[str, ...] = (FROM_COLONY, "acs")
    sweeps: tuple[Sweep, ...] = ()
    seeds: str = "10"
    amount: str = "5000"
    unit: str = "solutions"
    test: tuple[str, ...] = ()
    start: str = FROM_COLONY
    space: str = "generic"
    only: tuple[str, ...] = ()
    experiments: str = "500"

    @classmethod
    def of(cls, fields: Mapping[str, str]) -> "Form":
        """From the browser, which joins the ticks of one name by line breaks."""

        def ticks(name: str) -> tuple[str, ...]:
            return tuple(filter(None, fields.get(name, "").split("\n")))

        sweeps = tuple(
            Sweep(find_option(option).name, ticks(f"values-{slot}-{option}"), fields.get(f"typed-{slot}-{option}", ""))
            for slot in range(MOST_SWEEPS)
            if (option := fields.get(f"sweep-{slot}"))
        )
        texts = ("problem", "seeds", "amount", "unit", "start", "space", "experiments")
        return cls(
            kind=one_of(fields.get("kind", ""), KINDS), sweeps=sweeps,
            instances=ticks("instances"), configs=ticks("configs"), test=ticks("test"), only=ticks("only"),
            **{name: fields.get(name, "") for name in texts},
        )  # fmt: skip


@dataclass(frozen=True)
class Example:
    question: str
    about: str
    form: Form


EXAMPLES = {
    "variants": Example(
        "Which variant is best?",
        "Five classic variants on a map of Europe, ten times each.",
        Form("tsp", ("europe50",), configs=("as", "eas", "ras", "mmas", "acs"), amount="10000"),
    ),
    "alpha-beta": Example(
        "Trails or distances?",
        "Ant System with each mix of the trail weight α and the heuristic weight β.",
        Form(
            "tsp", ("europe50",), configs=("as",), seeds="5", amount="200", unit="iterations",
            sweeps=(Sweep("alpha", ("0", "0.5", "1", "2")), Sweep("beta", ("0", "1", "2", "5"))),
        ),
    ),
    "evaporation": Example(
        "How fast should trails evaporate?",
        "MAX-MIN Ant System with four values of ρ. Watch who leads early and who leads late.",
        Form(
            "tsp", ("uniform100",), configs=("mmas",), amount="800", unit="iterations",
            sweeps=(Sweep("rho", ("0.01", "0.02", "0.1", "0.5")),),
        ),
    ),
    "local-search": Example(
        "Is a local search worth its time?",
        "Two assignment problems with and without one. Every run gets the same time.",
        Form(
            "qap", ("tai20a", "tai25a"), configs=("mmas",), amount="0.2", unit="time",
            sweeps=(Sweep("local_search", ("none", "specific")),),
        ),
    ),
    "tuning": Example(
        "Can tuning beat the defaults?",
        "A race on three flow shops. Its winner then meets the start on two others.",
        Form(
            "fsp", ("ta011", "ta012", "ta013"), RACE, test=("ta014", "ta015"), start="mmas", space=ONLY,
            only=("ants", "alpha", "rho", "q0"), experiments="300", amount="2000",
        ),
    ),
}  # fmt: skip
