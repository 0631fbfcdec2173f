"""Finds changes that improve a configuration: some seeds choose them, and other seeds confirm them."""

import math
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from faco.advice.candidates import Candidate, Candidates
from faco.advice.reasons import reason_for
from faco.advice.trials import Report, Sample, Trials, mean_text
from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.debugger.diagnosis import Finding
from faco.debugger.remedies import remedy_text
from faco.debugger.run import Run
from faco.experiments.contrasts import p_value_text
from faco.experiments.plan import seeds_from
from faco.experiments.workers import Stopped, Workers
from faco.problem import TrustedProblem
from faco.summaries import Summarised, Summary

CHOOSING_SEEDS, CONFIRMING_SEEDS = 3, 8
_SEMIFINALISTS, _FINALISTS = 5, 3
#: About so many runs in all.
USUAL_RUNS = 80
#: A new local search gets this part of the budget, since it makes an iteration several times slower.
_LOCAL_SEARCH_DIVISOR = 10
#: It is also stopped when it has taken as long as a run without it, but no sooner than this.
_LEAST_SECONDS = 1.0
#: Smaller ratios of times are common between two runs that do the same work.
_NOTABLY_SLOWER = 2
_MEGABYTES_FOR_SYMPTOMS = 10
_SUBJECT = "your configuration"
NO_ADVICE = "No change that was tried did clearly better with this budget. Others still might."


@dataclass(frozen=True, repr=False)
class Suggestion(Summarised):
    """A change that did better in trials, from `faco.advise`. `config.with_options(**suggestion.remedy)` applies it.

    Attributes:
        remedy: The option values to set from the start of a run, as a dict.
        reason: What they do to the trails, in words. If they cost more work, it says how that was allowed for.
        before: The mean best objective value without the change, over seeds that had no part in choosing it.
        after: The same with the change.
        evidence: These two in words, with their gaps and the test between them.
    """

    remedy: Mapping[str, Any]
    reason: str
    before: float
    after: float
    evidence: str

    @property
    def advice(self) -> str:
        """The remedy in words."""
        return remedy_text(self.remedy)

    def _summary(self) -> Summary:
        facts = {"before": f"{self.before:.6g}", "after": f"{self.after:.6g}"}
        return Summary(f"Try {self.advice}", facts, remarks=[self.reason, self.evidence])


def find_advice(
    problem: TrustedProblem, config: Config, budget: Budget, seed: int, workers: Workers,
    report: Report = lambda share: None,
) -> list[Suggestion]:  # fmt: skip
    """The best first. It raises `Stopped` when the workers are told to stop."""
    seeds, budget = seeds_from(seed, CHOOSING_SEEDS + CONFIRMING_SEEDS), budget.bounded()
    trials = Trials(problem, workers, USUAL_RUNS, report)
    with ThreadPoolExecutor(1) as thread:
        warming = thread.submit(workers.warm_up)
        findings = _symptoms(problem, config, budget, seeds[0], workers, report)
        warming.result()
    search = _Search(problem, config, budget, trials, seeds[:CHOOSING_SEEDS])
    return search.confirmed(search.finalists(findings), seeds[CHOOSING_SEEDS:])


def _symptoms(
    problem: TrustedProblem, config: Config, budget: Budget, seed: int, workers: Workers, report: Report
) -> list[Finding]:
    """The diagnosis at the end of one run."""
    run = Run(problem, config, seed=seed, memory=_MEGABYTES_FOR_SYMPTOMS)
    run.step()  # it may have to compile, which is no part of the budget
    deadline = time.monotonic() + (budget.time or math.inf)
    while (
        run.iteration < (budget.iterations or math.inf)
        and run.engine.state.solutions < (budget.solutions or math.inf)
        and time.monotonic() < deadline
    ):
        if workers.is_stopped():
            raise Stopped
        run.step()
        report(0.0)
    return run.diagnose()


class _Search:
    def __init__(self, problem: TrustedProblem, config: Config, budget: Budget, trials: Trials, seeds: range) -> None:
        self._problem, self._config, self._budget, self._trials, self._seeds = problem, config, budget, trials, seeds
        self._candidates = Candidates(problem, config)
        self._present = trials.run([(config, budget)], seeds)[0].checked(_SUBJECT)

    def finalists(self, findings: list[Finding]) -> list[Candidate]:
        """All get one seed. The best of them and their combinations get the others."""
        gap = self._problem.gap_percent(self._present.mean)
        if gap is not None and abs(gap) < 1e-9:
            return []
        iterations = round(self._present.median("iterations"))
        first, rest = self._seeds[:1], self._seeds[1:]
        samples = self._tried(self._candidates.first(findings, iterations, bool(self._budget.iterations)), first)
        samples = self._ranked(samples | self._tried(self._combinations(samples), first))
        shortest = [one for one in samples if len(one.remedy) == 1][:2]
        chosen = list(dict.fromkeys([*list(samples)[:_SEMIFINALISTS], *shortest]))
        leaders = self._promising({one: samples[one] + more for one, more in self._tried(chosen, rest).items()})
        # A change of one option is the easiest to understand, so the best such one is always among them.
        simplest = [one for one in leaders if len(one.remedy) == 1][:1]
        searches = self._promising(self._tried(self._candidates.local_searches(), rest))
        return [*list(dict.fromkeys([*simplest, *leaders]))[:_FINALISTS], *searches[:1]]

    def confirmed(self, finalists: list[Candidate], seeds: range) -> list[Suggestion]:
        if not finalists:
            return []
        trials = self._trials
        trials.expected = max(trials.expected, trials.done + (1 + len(finalists)) * len(seeds))
        before = trials.run([(self._config, self._budget)], seeds)[0].checked(_SUBJECT)
        kept: dict[Candidate, Sample] = {}
        for one, after in self._tried(finalists, seeds).items():
            if trials.beats(after, before) and not any(one.repeats(better) for better in kept):
                kept[one] = after
        return [self._suggestion(one, before, after) for one, after in kept.items()]

    def _combinations(self, samples: dict[Candidate, Sample]) -> list[Candidate]:
        """The leader with each of the next two changes that touch none of its options, and with both."""
        to_beat = self._trials.loss(self._present)
        helpful = [one for one, sample in samples.items() if self._trials.loss(sample) < to_beat]
        parts: list[Candidate] = []
        for one in helpful:
            if not parts or (len(one.remedy) == 1 and all(one.remedy.keys().isdisjoint(p.remedy) for p in parts)):
                parts.append(one)
        pairs = [parts[0].joined(other) for other in parts[1:3]]
        return self._candidates.usable([*pairs, *(pairs[0].joined(third) for third in parts[2:3])])

    def _tried(self, candidates: list[Candidate], seeds: range) -> dict[Candidate, Sample]:
        """The best first, and without those that failed."""
        entries = [(self._config.with_options(**one.remedy), self._equal_work(one)[0]) for one in candidates]
        samples = zip(candidates, self._trials.run(entries, seeds), strict=True)
        return self._ranked({one: sample for one, sample in samples if not sample.error})

    def _ranked(self, samples: dict[Candidate, Sample]) -> dict[Candidate, Sample]:
        return dict(sorted(samples.items(), key=lambda item: (self._trials.loss(item[1]), len(item[0].remedy))))

    def _promising(self, samples: dict[Candidate, Sample]) -> list[Candidate]:
        to_beat = self._trials.loss(self._present)
        return [one for one, sample in self._ranked(samples).items() if self._trials.loss(sample) < to_beat]

    def _equal_work(self, candidate: Candidate) -> tuple[Budget, str]:
        """The candidate's budget, and why if it is not the usual one."""
        budget, present = self._budget, self._present
        if "local_search" in candidate.remedy and (budget.iterations or budget.solutions):
            iterations = math.ceil(present.median("iterations") / _LOCAL_SEARCH_DIVISOR)
            seconds = min(max(present.median("seconds"), _LEAST_SECONDS), budget.time or math.inf)
            why = f"It costs more work in each iteration, so it was given at most {iterations:,} of them, a tenth."
            return replace(budget, iterations=iterations, time=seconds), why
        if budget.iterations and (ants := candidate.remedy.get("ants", 0)) > self._candidates.settings.ants:
            iterations = max(int(present.median("solutions") // ants), 1)
            why = f"More ants cost more work, so they were given as many solutions, which is {iterations:,} iterations."
            return replace(budget, iterations=min(iterations, budget.iterations)), why
        return budget, ""

    def _suggestion(self, candidate: Candidate, before: Sample, after: Sample) -> Suggestion:
        old, new = (mean_text(self._problem, sample.mean) for sample in (before, after))
        p_value = p_value_text(self._trials.contrast(after, before).p_value)
        evidence = f"The mean of {len(after.outcomes)} runs went from {old} to {new}, {p_value}."
        if (ratio := after.median("seconds") / max(before.median("seconds"), 0.01)) >= _NOTABLY_SLOWER:
            evidence += f" A run took {ratio:.1f} times as long."
        evidence += before.cut_short_text(self._budget)
        effect = reason_for(candidate.remedy, self._candidates.settings)
        reason = f"{candidate.symptom} {effect} {self._equal_work(candidate)[1]}".strip()
        return Suggestion(candidate.remedy, reason, before.mean, after.mean, evidence)
