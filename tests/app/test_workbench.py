"""The page's state, without a browser."""

import threading
import time

import numpy as np
import pytest

import faco
from faco.debugger.goals import Goal
from faco.guarded_problem import trusted
from faco_app.state.cloakroom import Cloakroom
from faco_app.state.openings import Opening
from faco_app.state.shelf import item_of
from faco_app.state.workbench import Workbench
from tests.support.problems import Displacement


@pytest.fixture
def open_workbench():
    opened = []

    def open_one(opening=None, query=None):
        opened.append(Workbench(opening or Opening.default(), lambda: None))
        opened[-1].begin(query)
        opened[-1].set_speed(float("inf"))
        return opened[-1]

    yield open_one
    for workbench in opened:
        workbench.close()


def wait_until(workbench, condition):
    deadline = time.monotonic() + 120
    while not (workbench.latest and condition(workbench.latest.snapshot)):
        assert time.monotonic() < deadline, workbench.error
        workbench.want_frame()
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
    workbench = open_workbench(Opening(item_of(trusted(problem))))
    workbench.step()
    wait_until(workbench, lambda snapshot: snapshot.iteration == 1)
    problem.offset = None
    workbench.play()
    wait_until(workbench, lambda _: "Displacement.objective failed" in workbench.error)
    assert not workbench.is_playing
    problem.offset = 0
    workbench.step()
    assert len(wait_until(workbench, lambda snapshot: snapshot.iteration == 2).trace["best"]) == 2


def test_the_thread_ends_with_the_tab(open_workbench):
    workbench = open_workbench()
    workbench.play()
    wait_until(workbench, lambda snapshot: snapshot.iteration > 50)
    workbench.close()
    workbench._pacer.thread.join(60)
    assert not workbench._pacer.thread.is_alive()


def test_a_change_between_two_jumps_falls_on_the_first(open_workbench):
    workbench = open_workbench()
    for iteration in (80, 30, 20):
        workbench.go_to(iteration)
    workbench.set_option("rho", 0.3)
    workbench.go_to(25)
    snapshot = wait_until(workbench, lambda snapshot: snapshot.iteration == 25 and snapshot.config.changes)
    assert snapshot.config == faco.preset("mmas").with_change(21, rho=0.3)


def test_reset_keeps_planned_changes_and_forgets_undone_edits(open_workbench):
    planned = faco.preset("mmas").with_change(5, beta=3)
    workbench = open_workbench(Opening(Opening.default().item, planned))
    for iteration, name in ((10, "alpha"), (20, "q0")):
        workbench.go_to(iteration)
        workbench.set_option(name, 0.5)
    workbench.go_to(15)
    wait_until(workbench, lambda snapshot: snapshot.iteration == 15 and len(snapshot.config.changes) == 3)
    workbench.reset()
    assert wait_until(workbench, lambda snapshot: snapshot.iteration == 0).config == planned.with_options(alpha=0.5)


def test_pause_ends_an_endless_replay_or_wait(open_workbench):
    workbench = open_workbench(query=[("instance", "circle24"), ("iteration", str(10**15))])
    for _ in range(2):
        wait_until(workbench, lambda snapshot: workbench.is_playing and snapshot.iteration)
        workbench.pause()
        wait_until(workbench, lambda _: workbench.latest.remark == "" and not workbench.is_playing)
        workbench.play_until(Goal.of(target=0))
        wait_until(workbench, lambda _: "running until" in workbench.latest.remark)


def test_a_link_that_replays_differently_says_so(open_workbench):
    workbench = open_workbench(query=[("instance", "circle24"), ("iteration", "3"), ("best", "1")])
    wait_until(workbench, lambda snapshot: snapshot.iteration == 3 and "another version" in workbench.latest.remark)


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        (("rho", "9"), "rho must be a number"),
        (("instance", "europe5"), "Did you mean europe50"),
        (("instance", "berlin52"), "faco download berlin52"),
        (("instance", "instances/tsp/circle24.tsp"), "There is no instance"),
        (("schedule", "docs/examples/tardiness.py:Tardiness"), "schedule must be one of"),
        (("format", "2"), "Upgrade faco"),
    ],
)
def test_a_bad_link_is_explained_over_the_usual_run(open_workbench, pair, message):
    workbench = open_workbench(query=[pair])
    assert wait_until(workbench, lambda _: True).problem.name == "europe50"
    assert message in workbench.error


class Stalling(Displacement):
    """Its iterations last for as long as a test holds them."""

    def __init__(self):
        super().__init__(6)
        self.may_go_on, self.is_stalled = threading.Event(), threading.Event()
        self.may_go_on.set()

    def objective(self, solution):
        if threading.current_thread().name == "faco-run" and not self.may_go_on.is_set():
            self.is_stalled.set()
            self.may_go_on.wait()
        return super().objective(solution)


@pytest.fixture
def stalled(open_workbench):
    """A workbench in the middle of its third iteration, and the function that lets it go on."""
    problem = Stalling()
    workbench = open_workbench(Opening(item_of(trusted(problem)), faco.preset("mmas", rho=0.3)))
    workbench.go_to(2)
    wait_until(workbench, lambda snapshot: snapshot.iteration == 2)
    problem.may_go_on.clear()
    workbench.step()
    assert problem.is_stalled.wait(120)
    yield workbench, problem.may_go_on.set
    problem.may_go_on.set()


@pytest.mark.parametrize("reloads", [1, 2, 4])
@pytest.mark.parametrize("is_noticed", [False, True])
def test_reloads_during_a_slow_iteration_keep_the_run_and_its_edits(reloads, is_noticed, stalled, open_workbench):
    workbench, go_on = stalled
    for ants in range(3, 3 + reloads):
        workbench.set_option("ants", ants)
        if is_noticed:
            workbench.close()
        old, workbench = workbench, open_workbench()
        workbench.take_over(old)
    go_on()
    wait_until(workbench, lambda snapshot: snapshot.problem.name == "Stalling")
    old.close()
    workbench.step()
    snapshot = wait_until(workbench, lambda snapshot: snapshot.iteration == 4)
    assert snapshot.config == faco.preset("mmas", rho=0.3).with_change(4, ants=2 + reloads)


def test_a_load_whose_claim_never_arrived_is_passed_over(open_workbench):
    cloakroom, benches = Cloakroom(), [open_workbench(), open_workbench()]
    tickets = [cloakroom.check_in(workbench) for workbench in benches]
    assert [cloakroom.claim(tickets) for _ in range(3)] == [*benches, None]


@pytest.mark.parametrize("edit", [("rho", 9), ("schedule", "nonsense"), ("local_search", "3-opt")])
@pytest.mark.parametrize(
    "restart", [Workbench.reset, lambda workbench: workbench.set_seed(5), lambda bench: bench.pick_instance("Stalling")]
)
def test_a_refused_edit_does_not_cancel_the_new_run_asked_for_after_it(edit, restart, stalled):
    workbench, _ = stalled
    workbench.set_option("ants", 4)
    workbench.set_option(*edit)
    restart(workbench)
    snapshot = wait_until(workbench, lambda snapshot: snapshot.iteration == 0)
    assert snapshot.config == faco.preset("mmas", rho=0.3, ants=4)


def test_a_refused_edit_leaves_the_run_playing(open_workbench):
    workbench = open_workbench()
    workbench.play()
    workbench.set_option("local_search", "tabu")
    refused_at = wait_until(workbench, lambda _: "local-search" in workbench.error).iteration
    wait_until(workbench, lambda snapshot: snapshot.iteration > refused_at + 100)


@pytest.mark.parametrize("way", ["phase", "decision", "jump"])
def test_fine_steps_after_playing_flat_out_measure_every_indicator(way, open_workbench):
    workbench = open_workbench(query=[("instance", "circle24"), ("ants", "2")])
    workbench.play()
    wait_until(workbench, lambda snapshot: snapshot.iteration > 5000)
    workbench.pause()
    paused = []
    workbench.with_run(lambda run: paused.append(run.iteration))
    wait_until(workbench, lambda _: paused)
    for iteration in range(paused[0] + 1, paused[0] + 4):
        if way == "jump":
            workbench.go_to(iteration)
        else:
            if way == "decision":
                workbench.step_decision(0)
            for _ in range(6):
                workbench.step_phase()
        branching = wait_until(workbench, lambda snapshot: snapshot.iteration == iteration).trace["branching"]  # noqa: B023
    assert np.isnan(branching[: paused[0]]).any()
    assert np.isfinite(branching[paused[0] :]).tolist() == [True] * 3
