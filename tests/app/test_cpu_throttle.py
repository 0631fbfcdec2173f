import math
from unittest.mock import Mock

import pytest

from faco_app.core import cpu_throttle


@pytest.mark.parametrize(("runs", "gives_way"), [(1, False), (30, True)])
def test_only_a_crowd_gives_way_and_only_to_a_busy_loop(runs, gives_way, monkeypatch):
    clock, loop = Mock(), Mock()
    monkeypatch.setattr(cpu_throttle, "time", clock)
    monkeypatch.setattr(cpu_throttle, "_beat_due", math.inf)
    monkeypatch.setattr(cpu_throttle, "_members", frozenset(Mock(is_playing=True) for _ in range(runs)))
    clock.monotonic.return_value = 0
    cpu_throttle.watch(loop)
    assert not cpu_throttle.seconds_to_sleep()
    clock.monotonic.return_value = 0.5
    assert bool(cpu_throttle.seconds_to_sleep()) == gives_way
    _, beat = loop.call_later.call_args.args
    beat()
    assert not cpu_throttle.seconds_to_sleep()
