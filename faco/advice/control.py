"""What the trails are worth: the same colony, run with them and without."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from faco.advice.trials import Report, Sample, Trials, mean_text
from faco.configuration.budget import Budget
from faco.configuration.config import Change, Config
from faco.configuration.own_functions import functions_in
from faco.engine.main_loop import check_start
from faco.experiments.contrasts import p_value_text
from faco.experiments.plan import seeds_from
from faco.experiments.workers import Workers
from faco.problem import TrustedProblem

CONTROL_SEEDS = 10


@dataclass(frozen=True)
class ControlResult:
    control: Config
    with_trails: Sample
    without_trails: Sample
    #: "Yes", and so on.
    answer: str
    #: How much of the result is owed to the trails.
    share: str
    #: The two means, and the test between them.
    evidence: str


def without_trails(config: Config) -> Config:
    """α = 0 throughout. The user's own weights need not heed α, so with those all trails stay equal instead."""
    options: dict[str, Any] = {"alpha": 0.0}
    if any(name == "weights" for name, _ in functions_in(config)):
        options, config = {"update": equal_trails, "schedule": "none"}, replace(config, edits=())
    rests = [(one, {name: one.options[name] for name in one.options if name not in options}) for one in config.changes]
    changes = tuple(Change(one.at, rest, one.until) for one, rest in rests if rest)
    return replace(config, changes=changes).with_options(**options)


def equal_trails(tau: np.ndarray, it: Any) -> np.ndarray:
    return np.full_like(tau, it.tau0)


def run_control(
    problem: TrustedProblem, config: Config, budget: Budget, seed: int, workers: Workers,
    report: Report = lambda share: None,
) -> ControlResult:  # fmt: skip
    """It raises `Stopped` when the workers are told to stop."""
    check_start(config, problem)
    control, budget = without_trails(config), budget.bounded()
    trials = Trials(problem, workers, 2 * CONTROL_SEEDS, report)
    usual, blind = trials.run([(config, budget), (control, budget)], seeds_from(seed, CONTROL_SEEDS))
    usual, blind = usual.checked("your configuration"), blind.checked("the control")
    how = "with all trails equal" if control.options.get("update") is equal_trails else "with α = 0"
    evidence = (
        f"The mean of {CONTROL_SEEDS} runs is {mean_text(problem, usual.mean)} with the trails, and "
        f"{mean_text(problem, blind.mean)} {how}, {p_value_text(trials.contrast(usual, blind).p_value)}."
    )
    evidence += usual.cut_short_text(budget)
    if trials.beats(usual, blind):
        answer, share = "Yes.", _owed(problem, usual.mean, blind.mean)
    elif trials.beats(blind, usual):
        answer, share = "They do harm.", "The ants find better solutions when they ignore the trails."
    elif control == config:
        answer, share = "No.", "This colony ignores its trails already."
    else:
        answer, share = "Not that these runs show.", "The difference is no larger than chance would make it."
    return ControlResult(control, usual, blind, answer, share, evidence)


def _owed(problem: TrustedProblem, usual: float, blind: float) -> str:
    gain = abs(usual - blind)
    # A share of the objective value means nothing where that value passes through 0.
    amount = f"{100 * gain / abs(blind):.3g}%" if usual * blind > 0 else f"{gain:.5g}"
    text = f"The trails improve the result by {amount}."
    if problem.best_known is not None and gain <= (left := abs(blind - problem.best_known)) * (1 + 1e-9):
        text += f" They close {gain / left:.0%} of the gap that the ants leave without them."
    return text
