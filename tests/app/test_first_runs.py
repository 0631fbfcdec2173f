"""The run that the page opens with learns within ten seconds, and watching a run does not change it."""

import numpy as np
import pytest

import faco
from faco.registry import PROBLEM_KINDS
from faco_app.colony.walk import step_watched
from faco_app.core.run_controller import DEFAULT_SPEED
from tests.support.problems import run


@pytest.mark.parametrize("kind", PROBLEM_KINDS.values(), ids=PROBLEM_KINDS)
def test_the_default_run_learns_within_ten_seconds(kind):
    colony = run(faco.load(kind.default_instance), faco.preset("mmas", **kind.page_options), int(10 * DEFAULT_SPEED))
    gaps, trails = colony.trace["gap_percent"], colony.pheromone
    assert gaps[-1] < min(8, gaps[0] / 2)
    assert np.median(trails.max(axis=1)) > 10 * np.median(trails)


@pytest.mark.parametrize("preset", ["as", "acs", "auto"])
@pytest.mark.parametrize("instance", ["circle24", "ta001"])
def test_a_watched_run_is_the_same_run_and_its_ants_are_the_engines(instance, preset):
    watched, plain = faco.Run(faco.load(instance), preset), faco.Colony(faco.load(instance), preset)
    for _ in range(3):
        walk = step_watched(watched, 1)
        built, *_ = (solutions.tolist() for _, solutions in plain.engine.phases())
        if walk.tours:
            assert walk.tours == built
        else:
            assert walk.partials[-1].tolist() == built[0]
    assert np.array_equal(watched.pheromone, plain.pheromone)
