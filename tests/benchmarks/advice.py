"""Whether advice and the diagnosis's remedies help new runs of random plausible settings, on seeds of their own.

python -m tests.benchmarks.advice [--draw N] [--settings N] [--keep FILE]
"""

import argparse
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.stats import mannwhitneyu

import faco
from faco.advice.search import find_advice
from faco.configuration.budget import Budget
from faco.configuration.text_codec import config_text
from tests.benchmarks.plausible_settings import INSTANCES, RememberingWorkers, draw_cases
from tests.benchmarks.report import heading, row

#: Advice uses the seeds 1 to 11, and the diagnosis the seed 1.
FRESH_SEEDS = range(1001, 1009)


class Effect(NamedTuple):
    remedy: dict
    cuts_a_fifth: bool
    is_clearly_worse: bool


class Judged(NamedTuple):
    instance: str
    gap: float
    advice: list
    remedies: list
    is_diagnosed: bool


def effect(case, remedy, workers):
    """More ants get fewer iterations, and a new local search a tenth, so that no change wins by working more."""
    problem, config, iterations = case
    changed = config.with_options(**remedy)
    ants, new_ants = (faco.Colony(problem, one).settings.ants for one in (config, changed))
    share = 0.1 if "local_search" in remedy else min(ants / new_ants, 1)
    before = workers.gaps(problem, config, iterations, FRESH_SEEDS)
    after = workers.gaps(problem, changed, max(round(share * iterations), 1), FRESH_SEEDS)
    is_worse = np.mean(after) > 1.1 * np.mean(before) + 0.1
    if is_worse and share < 1:  # harm is judged as a user would meet it, with all the iterations
        after_all = workers.gaps(problem, changed, iterations, FRESH_SEEDS)
        return Effect(remedy, False, is_clearly_worse(before, after_all))
    return Effect(remedy, np.mean(after) <= 0.8 * np.mean(before), is_clearly_worse(before, after))


def is_clearly_worse(before, after):
    is_larger = np.mean(after) > 1.1 * np.mean(before) + 0.1
    return bool(is_larger and mannwhitneyu(after, before, alternative="greater").pvalue < 0.05)


def judge(case, workers):
    problem, config, iterations = case
    run, remedies = faco.Run(problem, config), {}
    for iteration in (iterations // 3, iterations):
        run.go_to(iteration)
        remedies |= {finding.advice: finding.remedy for finding in run.diagnose()}
    advice = find_advice(problem, config, Budget(iterations), 1, workers)
    judged = Judged(
        problem.name,
        np.mean(workers.gaps(problem, config, iterations, FRESH_SEEDS)),
        [effect(case, suggestion.remedy, workers) for suggestion in advice],
        [effect(case, remedy, workers) for remedy in remedies.values()],
        bool(run.diagnose()),
    )
    for found in judged.advice + judged.remedies:
        if found.is_clearly_worse:
            print(f"Worse: {config_text(config)} on {problem.name} with {found.remedy}", flush=True)
    return judged


def share(flags):
    flags = list(flags)
    return f"{sum(flags)} of {len(flags)} ({sum(flags) / max(len(flags), 1):.1%})"


def first_helps(effects):
    return bool(effects) and effects[0].cuts_a_fifth


def summarise(results):
    best = defaultdict(lambda: np.inf)
    for one in results:
        best[one.instance] = min(best[one.instance], one.gap)
    poor = [one for one in results if one.gap > 2 * best[one.instance] + 2]
    heading("Measure", "Result")
    row("Poor settings", share(one in poor for one in results))
    row("Of those, the first suggestion cuts the gap by a fifth", share(first_helps(one.advice) for one in poor))
    plain = [[found for found in one.advice if "local_search" not in found.remedy] for one in poor]
    row("The same for the first that is no local search", share(map(first_helps, plain)))
    row("Poor settings with a finding at the end", share(one.is_diagnosed for one in poor))
    for title, effects in (("Suggestions", "advice"), ("Instant remedies", "remedies")):
        flags = (found.is_clearly_worse for one in results for found in getattr(one, effects))
        row(f"{title} that make a new run clearly worse", share(flags))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draw", type=int, default=1, help="the seed of the settings")
    parser.add_argument("--settings", type=int, default=200)
    parser.add_argument("--keep", default=":memory:", help="a file that keeps the runs for the next time")
    arguments = parser.parse_args()
    remembering = RememberingWorkers(arguments.keep)
    summarise([judge(case, remembering) for case in draw_cases(arguments.draw, arguments.settings, INSTANCES)])
