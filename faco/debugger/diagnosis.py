"""What looks wrong with a run, why it looks so, and what to try. These are rules of thumb, not proofs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from faco.configuration.options import OPTIONS
from faco.debugger import choice_faults, remedies, trail_faults
from faco.debugger.recent_iterations import RecentIterations

if TYPE_CHECKING:
    from faco.debugger.run import Run

_LEAST_ITERATIONS = 30
NO_FINDING = "None of the common faults shows, but the run may still be poor."


@dataclass(frozen=True)
class Finding:
    """A likely fault of a run, from `Run.diagnose`.

    Attributes:
        kind: A short name for the fault.
        evidence: What in the run points to it, in words.
        remedy: The option values to try, as a dict.
    """

    kind: str
    evidence: str
    remedy: Mapping[str, Any]

    @property
    def advice(self) -> str:
        """The remedy in words."""
        return remedies.remedy_text(self.remedy)

    @property
    def needs_new_run(self) -> bool:
        """Whether the remedy sets an option that cannot change mid-run. If not, `run.change(**remedy)` applies it."""
        return not all(OPTIONS[name].live for name in self.remedy)


def diagnose(run: "Run") -> list[Finding]:
    recent = RecentIterations(run)
    gap = None if run.best is None else run.problem.gap_percent(run.best.cost)
    if recent.length < _LEAST_ITERATIONS or (gap is not None and gap < 1e-9):
        return []
    findings = []
    for kind, rule in RULES.items():
        if result := rule(recent):
            evidence, options = result
            remedy = {name: value for name, value in options.items() if getattr(recent.settings, name) != value}
            if remedy:
                findings.append(Finding(kind, evidence, remedy))
    return findings


#: Causes come before what they may bring about.
RULES: dict[str, Callable[[RecentIterations], remedies.RuleResult]] = {
    "heuristic drowning the trails": choice_faults.dominant_heuristic,
    "bounds too tight": trail_faults.tight_bounds,
    "restarts too frequent": trail_faults.frequent_restarts,
    "trails not learning": trail_faults.no_learning,
    "trails too faint": choice_faults.faint_trails,
    "evaporation too slow": trail_faults.slow_evaporation,
    "evaporation too fast": trail_faults.fast_evaporation,
    "heuristic unused": choice_faults.unused_heuristic,
    "too few ants": choice_faults.few_ants,
    "every ant rewarded": trail_faults.unselective_deposit,
    "choices too greedy": choice_faults.greedy_choices,
    "early stagnation": trail_faults.early_stagnation,
    "restarts never firing": trail_faults.missing_restarts,
    "bounds never reached": trail_faults.unreached_bounds,
    "best outside the candidate lists": choice_faults.short_candidate_lists,
}
