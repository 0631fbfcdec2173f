import numpy as np
import pytest

import faco
from faco.configuration.compatibility import REQUIREMENTS
from faco.configuration.declaration import dashed
from faco.configuration.resolution import applicable
from faco.configuration.timetable import Timetable
from tests.support.problems import run

MAP = faco.load("uniform30")


def settings(preset, problem=MAP, **options):
    return Timetable(faco.preset(preset, **options), problem).at(1)


def test_values_keep_following_the_ants():
    followed = settings("eas", ants=7)
    assert (followed.rank, followed.weight_elitist) == (7, 7)
    assert settings("as", faco.load("tai12a")).rank == 5
    assert settings("eas", ants=7, rank=2).rank == 2


def test_presets_follow_the_local_search():
    plain, searching = settings("mmas"), settings("mmas", local_search="2-opt")
    assert (plain.rho, plain.schedule, plain.bound_lower) == (0.02, "static", "p-best")
    assert (searching.rho, searching.schedule, searching.bound_lower) == (0.2, "adaptive", "half-n")
    assert (settings("acs").q0, settings("acs", local_search="2-opt").q0) == (0.9, 0.98)


def test_options_without_effect_do_not_apply():
    shop = faco.load("ta001")
    assert {"beta", "candidates", "xi"} <= applicable(settings("acs"), MAP).keys()
    assert not {"beta", "candidates", "xi", "p_best", "weight_elitist"} & applicable(settings("as", shop), shop).keys()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rho": 0}, "rho must be a number from 1e-06 to 1, not 0"),
        ({"alpha": np.nan}, "alpha must be"),
        ({"ants": 2.5}, "ants must be a whole number from 1 to 100000"),
        ({"ants": True}, "ants must be"),
        ({"limits": "perhaps"}, "limits must be true or false"),
        ({"schedule": "adaptiv"}, "Did you mean adaptive"),
        ({"restart_afer": 3}, "Did you mean restart-after"),
        ({"local_search": "tabu"}, "does not exist for this problem.*3-opt, 2-opt, or-opt"),
        ({"first_decision": "destroy", "destroy_size": 31}, "destroy-size = 31.*30 or less"),
        ({"bound_upper": "ras"}, "bound-upper = ras.*Raise weight-elitist"),
        ({"evaporation": "neighbour", "upgrade": "symmetric"}, "evaporation = neighbour.*Set upgrade to neighbour"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(faco.FacoError, match=message):
        settings("mmas", **options)


@pytest.mark.parametrize(("name", "value"), REQUIREMENTS)
def test_an_invalid_mix_names_both_options_and_a_way_out_that_works(name, value):
    other, allowed = REQUIREMENTS[name, value]
    wrong = {"successor": "position", "position": "successor", "neighbour-random": "random", True: False}[allowed[0]]
    with pytest.raises(
        faco.FacoError, match=f"{dashed(name)} = {value} does not work with {dashed(other)}.*Set {dashed(other)} to"
    ):
        settings("mmas", **{name: value, other: wrong})
    assert getattr(settings("mmas", **{name: value, other: allowed[0]}), name) == value


def test_switches_and_ramps():
    config = faco.preset("as", rho=0.1).with_change(3, rho=0.5).with_change(5, until=9, rho=0.1, ants=5)
    timetable = Timetable(config.with_change(11, rho="default"), MAP)
    assert [timetable.at(t).rho for t in range(2, 12)] == pytest.approx(
        [0.1, 0.5, 0.5, 0.5, 0.4, 0.3, 0.2, 0.1, 0.1, 0.5]
    )
    assert [timetable.at(t).rank for t in (5, 6, 9, 99)] == [25, 20, 5, 5]


def test_a_later_change_takes_over_from_a_ramp():
    config = faco.preset("as", alpha=0).with_change(1, until=11, alpha=10).with_change(5, until=7, alpha=0)
    assert [Timetable(config, MAP).at(t).alpha for t in range(4, 9)] == [3, 4, 2, 0, 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"at": 0, "rho": 0.1}, "'at' must be"),
        ({"at": 5, "until": 5, "rho": 0.1}, "'until' must be a whole number of 6 or more"),
        ({"at": 5}, "names no option"),
        ({"at": 5, "candidates": 3}, "candidates shapes the trails"),
        ({"at": 5, "until": 9, "schedule": "best"}, "Only numbers can ramp"),
        ({"at": 900, "schedule": "interpolation"}, "At iteration 900: schedule = interpolation"),
    ],
)
def test_a_bad_change_is_refused_before_the_run(change, message):
    with pytest.raises(faco.FacoError, match=message):
        faco.Colony(MAP, faco.preset("as").with_change(**change))


def test_a_change_by_hand_becomes_part_of_the_configuration():
    colony = run(MAP, "mmas", 5)
    colony.change(local_search="2-opt", beta=1)
    with pytest.raises(faco.FacoError):
        colony.change(bound_upper="ras")
    for _ in range(5):
        colony.step()
    assert colony.settings.rho == 0.2
    assert np.array_equal(colony.pheromone, run(MAP, colony.config, 10).pheromone)
