"""The page's state, without a browser."""

import threading
import time

import numpy as np
import pytest

import faco
from faco.debugger.stop_conditions import Goal
from faco.guarded_problem import trusted
from faco_app.colony.controller import ColonyController
from faco_app.core.instance_list import choice_of
from faco_app.core.run_start import RunStart
from faco_app.core.session_store import SessionStore
from tests.support.problems import Displacement


@pytest.fixture
def open_controller():
    opened = []

    def open_one(start=None, query=None):
        opened.append(ColonyController(start or RunStart.default(), lambda: None))
        opened[-1].begin(query)
        opened[-1].set_speed(float("inf"))
        return opened[-1]

    yield open_one
    for controller in opened:
        controller.close()


def wait_until(controller, condition):
    deadline = time.monotonic() + 120
    while not (controller.latest and condition(controller.latest.snapshot)):
        assert time.monotonic() < deadline, controller.error
        controller.want_frame()
        time.sleep(0.005)
    return controller.latest.snapshot


def test_commands_sent_before_the_run_is_ready_are_carried_out_in_order(open_controller):
    controller = open_controller()
    controller.set_option("ants", 3)
    controller.step()
    controller.set_option("ants", 4)
    controller.step()
    snapshot = wait_until(controller, lambda snapshot: snapshot.iteration == 2)
    assert snapshot.trace["solutions"].tolist() == [3, 7]
    controller.reset()
    snapshot = wait_until(controller, lambda snapshot: snapshot.iteration == 0)
    assert (snapshot.config.options, snapshot.config.changes) == ({"ants": 4}, ())


def test_a_fault_in_the_objective_pauses_the_run_and_it_can_go_on(open_controller):
    problem = Displacement(5)
    controller = open_controller(RunStart(choice_of(trusted(problem))))
    controller.step()
    wait_until(controller, lambda snapshot: snapshot.iteration == 1)
    problem.offset = None
    controller.play()
    wait_until(controller, lambda _: "Displacement.objective failed" in controller.error)
    assert not controller.is_playing
    problem.offset = 0
    controller.step()
    assert len(wait_until(controller, lambda snapshot: snapshot.iteration == 2).trace["best"]) == 2


def test_the_thread_ends_with_the_tab(open_controller):
    controller = open_controller()
    controller.play()
    wait_until(controller, lambda snapshot: snapshot.iteration > 50)
    controller.close()
    controller._run_thread.thread.join(60)
    assert not controller._run_thread.thread.is_alive()


def test_a_change_between_two_jumps_falls_on_the_first(open_controller):
    controller = open_controller()
    for iteration in (80, 30, 20):
        controller.go_to(iteration)
    controller.set_option("rho", 0.3)
    controller.go_to(25)
    snapshot = wait_until(controller, lambda snapshot: snapshot.iteration == 25 and snapshot.config.changes)
    assert snapshot.config == faco.preset("mmas").with_change(21, rho=0.3)


def test_reset_keeps_planned_changes_and_forgets_undone_edits(open_controller):
    planned = faco.preset("mmas").with_change(5, beta=3)
    controller = open_controller(RunStart(RunStart.default().instance, planned))
    for iteration, name in ((10, "alpha"), (20, "q0")):
        controller.go_to(iteration)
        controller.set_option(name, 0.5)
    controller.go_to(15)
    wait_until(controller, lambda snapshot: snapshot.iteration == 15 and len(snapshot.config.changes) == 3)
    controller.reset()
    assert wait_until(controller, lambda snapshot: snapshot.iteration == 0).config == planned.with_options(alpha=0.5)


def test_pause_ends_an_endless_replay_or_wait(open_controller):
    controller = open_controller(query=[("instance", "circle24"), ("iteration", str(10**15))])
    for _ in range(2):
        wait_until(controller, lambda snapshot: controller.is_playing and snapshot.iteration)
        controller.pause()
        wait_until(controller, lambda _: controller.latest.remark == "" and not controller.is_playing)
        controller.play_until(Goal.of(target=0))
        wait_until(controller, lambda _: "running until" in controller.latest.remark)


def test_a_link_that_replays_differently_says_so(open_controller):
    controller = open_controller(query=[("instance", "circle24"), ("iteration", "3"), ("best", "1")])
    wait_until(controller, lambda snapshot: snapshot.iteration == 3 and "another version" in controller.latest.remark)


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        (("rho", "9"), "rho must be a number"),
        (("instance", "europe5"), "Did you mean europe50"),
        (("instance", "berlin52"), "no intact copy of berlin52. Pick it under “Find an instance”"),
        (("instance", "instances/tsp/circle24.tsp"), "There is no instance"),
        (("schedule", "docs/examples/tardiness.py:Tardiness"), "a file or a link never runs code"),
        (("schedule", "often"), "schedule must be one of"),
        (("format", "3"), "Upgrade faco"),
    ],
)
def test_a_bad_link_is_explained_over_the_usual_run(open_controller, pair, message):
    controller = open_controller(query=[pair])
    assert wait_until(controller, lambda _: True).problem.name == "europe50"
    assert message in controller.error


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
def stalled(open_controller):
    """A controller in the middle of its third iteration, and the function that lets it go on."""
    problem = Stalling()
    controller = open_controller(RunStart(choice_of(trusted(problem)), faco.preset("mmas", rho=0.3)))
    controller.go_to(2)
    wait_until(controller, lambda snapshot: snapshot.iteration == 2)
    problem.may_go_on.clear()
    controller.step()
    assert problem.is_stalled.wait(120)
    yield controller, problem.may_go_on.set
    problem.may_go_on.set()


@pytest.mark.parametrize("reloads", [1, 2, 4])
@pytest.mark.parametrize("is_noticed", [False, True])
def test_reloads_during_a_slow_iteration_keep_the_run_and_its_edits(reloads, is_noticed, stalled, open_controller):
    controller, go_on = stalled
    for ants in range(3, 3 + reloads):
        controller.set_option("ants", ants)
        if is_noticed:
            controller.close()
        old, controller = controller, open_controller()
        controller.continue_from(old)
    go_on()
    wait_until(controller, lambda snapshot: snapshot.problem.name == "Stalling")
    old.close()
    controller.step()
    snapshot = wait_until(controller, lambda snapshot: snapshot.iteration == 4)
    assert snapshot.config == faco.preset("mmas", rho=0.3).with_change(4, ants=2 + reloads)


def test_a_load_whose_claim_never_arrived_is_passed_over(open_controller):
    sessions, benches = SessionStore(), [open_controller(), open_controller()]
    tokens = [sessions.add(controller) for controller in benches]
    assert [sessions.claim(tokens) for _ in range(3)] == [*benches, None]


@pytest.mark.parametrize("edit", [("rho", 9), ("schedule", "nonsense"), ("local_search", "3-opt")])
@pytest.mark.parametrize(
    "restart",
    [ColonyController.reset, lambda controller: controller.set_seed(5), lambda one: one.pick_instance("Stalling")],
)
def test_a_refused_edit_does_not_cancel_the_new_run_asked_for_after_it(edit, restart, stalled):
    controller, _ = stalled
    controller.set_option("ants", 4)
    controller.set_option(*edit)
    restart(controller)
    snapshot = wait_until(controller, lambda snapshot: snapshot.iteration == 0)
    assert snapshot.config == faco.preset("mmas", rho=0.3, ants=4)


def test_a_refused_edit_leaves_the_run_playing(open_controller):
    controller = open_controller()
    controller.play()
    controller.set_option("local_search", "tabu")
    refused_at = wait_until(controller, lambda _: "local-search" in controller.error).iteration
    wait_until(controller, lambda snapshot: snapshot.iteration > refused_at + 100)


@pytest.mark.parametrize("way", ["phase", "decision", "jump"])
def test_fine_steps_after_playing_flat_out_measure_every_indicator(way, open_controller):
    controller = open_controller(query=[("instance", "circle24"), ("ants", "2")])
    controller.play()
    wait_until(controller, lambda snapshot: snapshot.iteration > 5000)
    controller.pause()
    paused = []
    controller.with_run(lambda run: paused.append(run.iteration))
    wait_until(controller, lambda _: paused)
    for iteration in range(paused[0] + 1, paused[0] + 4):
        if way == "jump":
            controller.go_to(iteration)
        else:
            if way == "decision":
                controller.step_decision(0)
            for _ in range(6):
                controller.step_phase()
        branching = wait_until(controller, lambda snapshot: snapshot.iteration == iteration).trace["branching"]  # noqa: B023
    assert np.isnan(branching[: paused[0]]).any()
    assert np.isfinite(branching[paused[0] :]).tolist() == [True] * 3
