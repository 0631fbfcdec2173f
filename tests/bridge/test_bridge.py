import numpy as np
import pytest

from faco.bridge.parameters import Bridge
from faco.bridge.simulation import LONG, SHORT, history, percent_by_fifth, short_shares

#: From an independent simulation of 20,000 runs: percent of runs in each fifth of the short share.
REFERENCE = {1: [37.2, 9.3, 7.2, 9.3, 37.0], 1.4: [26.3, 8.8, 7.2, 9.5, 48.2], 2: [15.5, 7.1, 6.4, 9.8, 61.2]}


@pytest.mark.parametrize("ratio", REFERENCE)
def test_the_distribution_of_outcomes(ratio):
    assert percent_by_fifth(short_shares(Bridge(ratio), 5000, 1)) == pytest.approx(REFERENCE[ratio], abs=3)


def test_ants_that_ignore_the_pheromone_toss_a_coin():
    shares = short_shares(Bridge(alpha=0), 2000, 1)
    assert (shares.mean(), shares.std()) == pytest.approx((0.5, np.sqrt(0.25 / 500)), abs=0.002)


def test_one_colony_follows_equation_1_1_and_is_the_first_of_many():
    one = history(Bridge(), 4)
    short, long = ((20 + one.pheromone[..., branch]) ** 2 for branch in (SHORT, LONG))
    assert one.short_probability == pytest.approx(short / (short + long))
    assert one.short_share == short_shares(Bridge(), 3, 4)[0]
    assert 1900 < one.pheromone[-1].sum() < 2000  # two marks an ant, less those still walking
