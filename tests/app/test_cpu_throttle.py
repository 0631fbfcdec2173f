import math
from unittest.mock import Mock

import pytest

from faco_app.core import cpu_throttle


@pytest.mark.parametrize(("runs", "sleeps"), [(1, False), (30, True)])
def test_only_many_runs_sleep_and_only_for_a_busy_loop(runs, sleeps, monkeypatch):
    clock, loop = Mock(), Mock()
    monkeypatch.setattr(cpu_throttle, "time", clock)
    monkeypatch.setattr(cpu_throttle, "_heartbeat_due", math.inf)
    monkeypatch.setattr(cpu_throttle, "_playing_runs", frozenset(Mock(is_playing=True) for _ in range(runs)))
    clock.monotonic.return_value = 0
    cpu_throttle.watch(loop)
    assert not cpu_throttle.seconds_to_sleep()
    clock.monotonic.return_value = 0.5
    assert bool(cpu_throttle.seconds_to_sleep()) == sleeps
    _, beat = loop.call_later.call_args.args
    beat()
    assert not cpu_throttle.seconds_to_sleep()
