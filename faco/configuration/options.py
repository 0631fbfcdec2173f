"""The one declaration of every option. Validation, flags, widgets, TOML and the reference come from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from faco.configuration.declaration import Derived, Option, When, dashed, underscored
from faco.configuration.instance_values import Matrix, Permutation, objective_value
from faco.errors import FacoError, quoted, suggestion
from faco.user_functions import Function

MAIN, CONSTRUCT, DEPOSIT, BOUNDS, SEARCH = "Main", "Construct", "Deposit", "Bounds and restarts", "Search"
OWN = "Your own"
GROUPS = (MAIN, CONSTRUCT, DEPOSIT, BOUNDS, SEARCH, OWN)

BUILT_IN = "built-in"

NEIGHBOUR_RULES = ("neighbour-random", "neighbour-best")
DESTROYING = ("destroy", "segment")
FROM_A_SOURCE = (*DESTROYING, "focused")
#: Above these sizes only the candidates keep trails by default, since a full matrix would dominate the time.
#: Without a local search the limit is higher: nothing else brings in a good arc that has no trail.
FULL_MATRIX_SIZE, FULL_MATRIX_SIZE_WITH_SEARCH = 1000, 300

Case = TypeVar("Case")

_LIMITED = When("limits", (True,))
_WANDERING = (When("first_decision", FROM_A_SOURCE), When("wander"))


def _option(default: Any, group: str, help: str, **details: Any) -> Any:
    return field(metadata={"default": default, "group": group, "help": help, **details})


def _first_decision(known: Any) -> str:
    if known.representation == "position":
        return "all-random"
    return "first-random" if known.problem.cyclic else "first-dummy"


def _evaporation(known: Any) -> str:
    limit = FULL_MATRIX_SIZE if known.local_search == "none" else FULL_MATRIX_SIZE_WITH_SEARCH
    if known.decision_rule in NEIGHBOUR_RULES and known.problem.size > limit:
        return "neighbour"
    return "symmetric" if known.representation == "successor" and known.problem.symmetric else "asymmetric"


@dataclass(frozen=True)
class Settings:
    """A definite value for every option: a configuration as it applies to one problem at one iteration.

    Get it as `colony.settings`. docs/options.md describes the options. Here their names have underscores for dashes.
    """

    ants: int = _option(25, MAIN, "Solutions built in each iteration.", symbol="m", low=1, high=100_000)
    alpha: float = _option(1.0, MAIN, "How strongly ants follow the trail τ.", symbol="α", high=1000, step=0.25)
    beta: float = _option(
        2.0, MAIN, "How strongly ants follow the heuristic η.",
        symbol="β", high=1000, step=0.5, needs_heuristic=True,
    )  # fmt: skip
    rho: float = _option(
        0.5, MAIN, "Share of a trail that evaporates in each iteration.",
        symbol="ρ", low=1e-6, high=1, step=0.01,
    )  # fmt: skip

    representation: str = _option(
        Derived("successor for tours, else position", lambda k: "successor" if k.problem.cyclic else "position"),
        CONSTRUCT, "What a trail τᵢⱼ stands for.", live=False,
        choices={
            "successor": "item j comes right after item i",
            "position": "item j stands at position i",
        },
    )  # fmt: skip
    first_decision: str = _option(
        Derived("all-random by position; by successor first-random for tours, else first-dummy", _first_decision),
        CONSTRUCT, "Where an ant starts, and in which order it decides.", live=False,
        choices={
            "first-random": "start at a random item",
            "first-dummy": "start at a dummy item that has its own row",
            "all-random": "each ant fills the positions in its own random order",
            "in-order": "fill the positions from first to last",
            "destroy": "copy the best so far and remake a few of its decisions",
            "segment": "copy the best so far and remake a stretch of consecutive positions",
            "focused": "follow the best so far from a random place, and leave it for a few new arcs",
        },
    )  # fmt: skip
    destroy_size: int = _option(
        Derived("8, or the size if that is smaller", lambda k: min(8, k.problem.size)),
        CONSTRUCT, "Decisions that each ant takes out and remakes.",
        low=1, high=1_000_000, when=(When("first_decision", DESTROYING),),
    )  # fmt: skip
    new_arcs: int = _option(
        8, CONSTRUCT, "New arcs after which an ant goes back to following its source.",
        low=1, high=1_000_000, when=(When("first_decision", ("focused",)),),
    )  # fmt: skip
    dead_end: str = _option(
        "finish", CONSTRUCT, "What a focused ant does when none of its candidates is free.",
        when=(When("first_decision", ("focused",)), When("decision_rule", NEIGHBOUR_RULES)),
        choices={
            "finish": "follow the source to the end",
            "go-on": "take the source's next free item, and go on deciding",
        },
    )  # fmt: skip
    wander: float = _option(
        0.0, CONSTRUCT, "Probability of starting from a recent solution instead of the best so far.",
        high=1, step=0.01, when=(When("first_decision", FROM_A_SOURCE),),
    )  # fmt: skip
    sources: int = _option(
        1, CONSTRUCT,
        "How many recent solutions are kept to start from. "
        "With 1 it is the last iteration's best. More are good ones that lie apart from each other.",
        low=1, high=1000, when=_WANDERING,
    )  # fmt: skip
    source_cycle: int = _option(
        1000, CONSTRUCT,
        "Iterations over which the sources may come ever closer, until the colony restarts. Later cycles are longer.",
        low=1, high=1e9, step=100, when=(*_WANDERING, When("sources", (1,), negated=True)),
    )  # fmt: skip
    decision_rule: str = _option(
        Derived(
            "neighbour-random for tours by successor, else random",
            lambda k: "neighbour-random" if k.problem.cyclic and k.representation == "successor" else "random",
        ),
        CONSTRUCT, "How an ant picks a free column from the weights τ^α·η^β.", live=False,
        choices={
            "random": "roulette over all free columns",
            "neighbour-random": "roulette over the free candidates; if none is free, the best free column",
            "best": "the best free column",
            "neighbour-best": "the best free candidate; if none is free, the best free column",
        },
    )  # fmt: skip
    candidates: int = _option(
        20, CONSTRUCT, "Most promising columns of each row that ants consider first.",
        symbol="k", low=1, high=1_000_000, live=False, when=(When("decision_rule", NEIGHBOUR_RULES),),
    )  # fmt: skip
    candidate_lists: str = _option(
        "nearest", CONSTRUCT, "Which columns are a row's candidates.", live=False, needs="has_likely_candidates",
        when=(When("decision_rule", NEIGHBOUR_RULES), When("representation", ("successor",))),
        choices={
            "nearest": "those of the largest heuristic",
            "likely": "those that are likeliest to be in a shortest tour, by minimum 1-trees",
        },
    )  # fmt: skip
    q0: float = _option(
        0.0, CONSTRUCT, "Probability of taking the best choice instead of drawing one.",
        symbol="q₀", high=1, step=0.05, when=(When("decision_rule", ("random", "neighbour-random")),),
    )  # fmt: skip
    family: str = _option(
        "ant-system", CONSTRUCT, "Which trails evaporate, and when.",
        choices={
            "ant-system": "all trails evaporate after each iteration",
            "ant-colony-system": "each move weakens its trail; only rewarded trails evaporate",
        },
    )  # fmt: skip
    xi: float = _option(
        0.1, CONSTRUCT, "Share by which each move takes its trail back towards τ₀ (the local update).",
        symbol="ξ", high=1, step=0.05, when=(When("family", ("ant-colony-system",)),),
    )  # fmt: skip
    upgrade: str = _option(
        Derived("the same as evaporation", lambda k: k.evaporation),
        CONSTRUCT, "How trails become choice weights.", live=False,
        choices={
            "symmetric": "both directions of an arc weigh the mean of their two trails",
            "asymmetric": "each entry weighs its own trail",
            "neighbour": "only candidates weigh their trails; other columns go by the heuristic alone",
            "summation": "an item weighs the sum of its trails up to this position",
        },
    )  # fmt: skip

    evaporation: str = _option(
        Derived(
            f"neighbour with a neighbour rule above {FULL_MATRIX_SIZE} items "
            f"({FULL_MATRIX_SIZE_WITH_SEARCH} with local search); "
            "symmetric for symmetric problems by successor; else asymmetric",
            _evaporation,
        ),
        DEPOSIT, "Which trails exist and evaporate.", live=False,
        choices={
            "symmetric": "τᵢⱼ and τⱼᵢ are one trail",
            "asymmetric": "each entry is a trail of its own",
            "neighbour": "only the candidates have trails",
        },
    )  # fmt: skip
    rank: int = _option(0, DEPOSIT, "How many of the iteration's best ants deposit.", high=100_000, may_follow="ants")
    weight_general: float = _option(
        1.0, DEPOSIT, "Weight of the best ranked ant's deposit.", high=1e6, when=(When("rank"),)
    )
    update_factor: float = _option(
        0.0, DEPOSIT, "Weight lost from each rank to the next.", high=1e6, step=0.25, when=(When("rank"),)
    )
    schedule: str | Function = _option(
        "none", DEPOSIT, "Who makes the extra deposit: iteration best (ib), restart best (rb) or best so far (bs).",
        arguments=("moment",),
        choices={
            "none": "nobody",
            "best": "bs",
            "iteration-best": "ib",
            "alternative": "bs with a set probability, else ib",
            "static": "ib, but rb every s-th iteration",
            "adaptive": "ib at first, then rb ever more often, and bs once rb has stood for 50 iterations",
            "aggressive": "as adaptive, five times sooner",
            "interpolation": "a mix that follows the convergence factor, with restarts of its own",
        },
    )  # fmt: skip
    schedule_value: int = _option(
        25, DEPOSIT, "The schedule's time scale, in iterations.",
        symbol="s", low=1, high=1e9, when=(When("schedule", ("static", "adaptive", "aggressive")),),
    )  # fmt: skip
    best_probability: float = _option(
        0.5, DEPOSIT, "Probability that the best so far deposits.",
        high=1, step=0.1, when=(When("schedule", ("alternative",)),),
    )  # fmt: skip
    weight_elitist: float = _option(
        1.0, DEPOSIT, "Weight of the extra deposit.",
        symbol="e", high=1e6, may_follow="ants", when=(When("schedule", ("none",), negated=True),),
    )  # fmt: skip
    move_deposit: str = _option(
        "none", DEPOSIT, "What an ant lays down at each move, before its solution is known.",
        choices={
            "none": "nothing",
            "density": "a constant",
            "quantity": "a constant times η, which on a map is constant/distance",
        },
    )  # fmt: skip
    penalise_worst: bool = _option(
        False, DEPOSIT, "The worst ant's components outside the best so far evaporate twice."
    )
    mutation: float = _option(
        0.0, DEPOSIT, "Probability that a row has one random trail moved up or down.", high=1, step=0.05
    )
    mutation_strength: float = _option(
        0.5, DEPOSIT, "The largest change, as a share of the mean trail on the best so far.",
        symbol="σ", high=100, step=0.1, when=(When("mutation"),),
    )  # fmt: skip

    init: str = _option(
        Derived("estimated; biased with first-solution", lambda k: "biased" if k.first_solution else "estimated"),
        BOUNDS, "How the trails start.", live=False,
        choices={
            "static": "at a large constant, until the first iteration's best sets τ₀",
            "estimated": "at τ₀, from the estimate, or else from the first solution's value",
            "biased": "as estimated; then the first solution deposits and counts as the best so far",
        },
    )  # fmt: skip
    bound_upper: str = _option(
        "mmas", BOUNDS,
        "The formula for τ₀ and τmax, from a solution's cost C. "
        "With limits, choose the formula of the variant that deposits.",
        choices={
            "as": "m/C", "eas": "(e+m)/(ρC)", "ras": "e(e−1)/(2ρC)", "mmas": "1/(ρC)", "acs": "1/(nC)",
        },
    )  # fmt: skip
    limits: bool = _option(False, BOUNDS, "Keep every trail between τmin and τmax.")
    bound_lower: str = _option(
        "none", BOUNDS, "The formula for τmin.", when=(_LIMITED,),
        choices={
            "none": "no lower bound",
            "half-n": "τmax/(2n)",
            "p-best": "from the option p-best",
            "ratio": "a set fraction of τmax",
        },
    )  # fmt: skip
    p_best: float = _option(
        0.05, BOUNDS,
        "Sets τmin so that a converged colony without a heuristic rebuilds its best with about this probability. "
        "A heuristic makes it far likelier.",
        low=1e-12, high=1, step=0.01, when=(_LIMITED, When("bound_lower", ("p-best",))),
    )  # fmt: skip
    bound_ratio: float = _option(
        0.01, BOUNDS, "τmin as a fraction of τmax.",
        high=1, step=0.01, when=(_LIMITED, When("bound_lower", ("ratio",))),
    )  # fmt: skip
    restart: str | Function = _option(
        "never", BOUNDS, "When all trails are reset to the same value.", arguments=("tau", "it"),
        choices={
            "never": "never",
            "branching": "when the branching factor is low",
            "convergence": "when the convergence factor is high",
            "distance": "when the ants are nearly alike",
            "stagnation": "whenever the restart best has stood long enough",
        },
    )  # fmt: skip
    restart_after: int = _option(
        250, BOUNDS, "Iterations without a new restart best before a restart is allowed.",
        low=1, high=1e9, step=10, when=(When("restart", ("never",), negated=True),),
    )  # fmt: skip
    restart_branching: float = _option(
        1.01, BOUNDS, "Restart below this branching factor.",
        high=1e6, step=0.05, when=(When("restart", ("branching",)),),
    )  # fmt: skip
    branching_lambda: float = _option(
        0.05, BOUNDS,
        "The branching factor counts the trails above this share of the way from a row's weakest to its strongest.",
        symbol="λ", high=1, step=0.01,
    )  # fmt: skip
    restart_convergence: float = _option(
        0.99, BOUNDS, "Restart above this convergence factor.",
        high=1, step=0.01, when=(When("restart", ("convergence",)),),
    )  # fmt: skip
    restart_distance: float = _option(
        0.05, BOUNDS, "Restart when two ants differ, on average, in less than this share of their components.",
        high=1, step=0.01, when=(When("restart", ("distance",)),),
    )  # fmt: skip

    local_search: str = _option(
        "none", SEARCH, "Improves each ant's solution before the ants are ranked.", open_ended=True,
        choices={
            "none": "no local search",
            "specific": "the problem's own default",
            "generic-transpose": "swap neighbouring items, using only the objective",
            "generic-exchange": "swap any two items, using only the objective",
            "generic-insert": "move one item, using only the objective",
            "generic-2-opt": "reverse a segment, using only the objective",
        },
    )  # fmt: skip
    recombine: bool = _option(
        False, SEARCH, "Put the iteration's best together from the good parts of all ants, and so too the best so far.",
        needs="can_recombine",
    )  # fmt: skip
    slack: float = _option(
        0.0, SEARCH, "By how much a part may be worse and still enter the iteration's best, in usual arc lengths.",
        high=100, step=0.05, needs="can_recombine", when=(When("recombine", (True,)),),
    )  # fmt: skip

    update: str | Function = _option(
        BUILT_IN, OWN, "What gives the new trails in each iteration.", arguments=("tau", "it"),
        choices={BUILT_IN: "evaporation and deposit, as the options say"},
    )  # fmt: skip
    weights: str | Function = _option(
        BUILT_IN, OWN, "What gives the weights by which ants choose.", arguments=("tau", "eta", "it"),
        choices={BUILT_IN: "τ^α·η^β"},
    )  # fmt: skip
    estimate: float | None = _option(
        None, OWN, "The objective value that you expect of a good solution. It sets τ₀.",
        live=False, parser=objective_value, when=(When("init", ("static",), negated=True),),
    )  # fmt: skip
    first_solution: Permutation | None = _option(
        None, OWN, "A solution to start from, in place of the problem's quick one.", live=False, parser=Permutation.of
    )
    heuristic: Matrix | None = _option(
        None, OWN, "A matrix to serve as the heuristic, in place of the problem's.",
        symbol="η", live=False, parser=Matrix.of,
    )  # fmt: skip

    @property
    def has_functions(self) -> bool:
        """Whether any option's value is a function of the user's."""
        return callable(self.update) or callable(self.weights) or callable(self.restart) or callable(self.schedule)

    @property
    def keeps_several_sources(self) -> bool:
        """Whether the option `sources` applies and is above 1."""
        return self.sources > 1 and self.wander > 0 and self.first_decision in FROM_A_SOURCE

    @property
    def can_restart(self) -> bool:
        """Whether the restart rule, the schedule or a cycle of sources may reset the trails."""
        return self.restart != "never" or self.schedule == "interpolation" or self.keeps_several_sources

    @property
    def iterative_decision(self) -> str:
        """The thesis's name for whether the last choice is the next row."""
        return "former" if self.representation == "successor" and self.first_decision != "destroy" else "none"


OPTIONS = {
    item.name: Option(item.name, item.type if isinstance(item.type, type) else str, **item.metadata)
    for item in fields(Settings)
}
#: Those that accept a user's function, and those whose values fit only one instance.
FUNCTION_OPTIONS = tuple(name for name, option in OPTIONS.items() if option.arguments)
INSTANCE_OPTIONS = tuple(name for name, option in OPTIONS.items() if option.parser)


def find_option(name: str) -> Option:
    option = OPTIONS.get(underscored(name))
    if option is None:
        raise FacoError(f"There is no option {quoted(name)}.{suggestion(name, map(dashed, OPTIONS))}")
    return option


def case_of(settings: Settings, option: str, cases: Mapping[Any, Case]) -> Case:
    """The entry for an option's value. A value that was declared but not implemented must not run as another one."""
    if (value := getattr(settings, option)) not in cases:
        raise NotImplementedError(f"The engine has no case for {dashed(option)} = {value}.")
    return cases[value]
