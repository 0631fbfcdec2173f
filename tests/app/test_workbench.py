"""The page's state, without a browser."""

import time

import pytest

from faco.formats.run_file import RunFile
from faco.guarded_problem import trusted
from faco_app.state import runner
from faco_app.state.shelf import Opening
from faco_app.state.workbench import Workbench
from tests.support.problems import Displacement


@pytest.fixture
def open_workbench():
    opened = []

    def open_one(opening=None):
        opened.append(Workbench(opening or Opening.default(), lambda: None))
        opened[-1].begin()
        opened[-1].set_speed(float("inf"))
        return opened[-1]

    yield open_one
    for workbench in opened:
        workbench.close()


def wait_until(workbench, condition):
    deadline = time.monotonic() + 120
    while not (workbench.latest and condition(workbench.latest.snapshot)):
        assert time.monotonic() < deadline, workbench.error
        workbench.want_snapshot()
        time.sleep(0.005)
    return workbench.latest.snapshot


def test_commands_sent_before_the_run_is_ready_are_carried_out_in_order(open_workbench):
    workbench = open_workbench()
    workbench.set_option("ants", 3)
    workbench.step()
    workbench.set_option("ants", 4)
    workbench.step()
    snapshot = wait_until(workbench, lambda snapshot: snapshot.iteration == 2)
    assert snapshot.trace["solutions"].tolist() == [3, 7]
    workbench.reset()
    snapshot = wait_until(workbench, lambda snapshot: snapshot.iteration == 0)
    assert (snapshot.config.options, snapshot.config.changes) == ({"ants": 4}, ())


def test_a_fault_in_the_objective_pauses_the_run_and_it_can_go_on(open_workbench):
    problem = Displacement(5)
    workbench = open_workbench(Opening.of(trusted(problem), RunFile()))
    workbench.step()
    wait_until(workbench, lambda snapshot: snapshot.iteration == 1)
    problem.offset = None
    workbench.play(True)
    wait_until(workbench, lambda _: "Displacement.objective failed" in workbench.error)
    assert not workbench.is_playing
    problem.offset = 0
    workbench.step()
    assert len(wait_until(workbench, lambda snapshot: snapshot.iteration == 2).trace["best"]) == 2


def test_the_run_stops_at_its_limit_and_its_thread_ends_with_the_tab(open_workbench, monkeypatch):
    monkeypatch.setattr(runner, "MOST_ITERATIONS", 50)
    workbench = open_workbench()
    workbench.play(True)
    wait_until(workbench, lambda snapshot: snapshot.iteration == 50 and "50 iterations at most" in workbench.error)
    workbench.close()
    workbench._runner.thread.join(60)
    assert not workbench._runner.thread.is_alive()
