"""The Compare page's timeline, link and reload, without a browser."""

import queue
import threading
import time
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

import faco
from faco.configuration.budget import Budget
from faco.configuration.route_ends import RouteEnds
from faco.formats.compare_link import read_compare_link, write_compare_link
from faco.formats.instances import Request
from faco.formats.link import read_link
from faco.formats.run_file import RunSpec
from faco.limits import limits
from faco_app.compare.controller import MATRICES, CompareController
from faco_app.core import run_thread, session_store
from faco_app.core.instance_list import InstanceList, choice_of_upload
from faco_app.core.run_start import RunStart
from faco_app.core.upload import Upload

FORMAT_1 = (
    "compare.format=1&compare.instance=uniform30&compare.seed=7&compare.start=3&compare.iteration=12"
    "&a.preset=mmas&a.rho=0.1&a.best=4000.5&b.preset=acs&b.change=5:beta=0&c.preset=as"
)
CONFIGS = [faco.preset("mmas", rho=0.1), faco.preset("acs").with_change(5, beta=0), faco.preset("as")]


@pytest.fixture
def open_controller():
    opened = []

    def open_one(query="", earlier=None, usual=RunStart.default):
        opened.append(CompareController(InstanceList(RunStart.default().instance), lambda: None))
        opened[-1].begin(lambda: earlier, parse_qsl(query), usual)
        return opened[-1]

    yield open_one
    for controller in opened:
        controller.close()


def frame_when(controller, condition):
    deadline = time.monotonic() + 120
    while not ((frame := controller.latest) and condition(frame)):
        assert time.monotonic() < deadline, controller.error
        controller.want_frame()
        time.sleep(0.002)
    return frame


def frame_at(controller, iteration):
    def has_arrived(frame):
        return {one.iteration for one in frame.snapshots} == {iteration} and "going" not in frame.remark

    return frame_when(controller, has_arrived)


def assert_like_fresh_colonies(frame):
    for config, snapshot in zip(frame.compared.configs, frame.snapshots, strict=True):
        colony = faco.Colony(frame.compared.problem, config, seed=frame.compared.seed)
        for _ in range(frame.iteration):
            colony.step()
        assert np.array_equal(snapshot.trails.tau, colony.pheromone)
        assert (snapshot.best and snapshot.best.cost) == (colony.best and colony.best.cost)


def shared(controller):
    answers = queue.Queue()
    controller.share(lambda link, reason: answers.put((link, reason)))
    return answers.get(timeout=60)


def test_a_link_of_format_1_opens_and_the_colony_page_ignores_it():
    common = RunSpec(instance="uniform30", seed=7, budget=Budget(12), ends=RouteEnds(3))
    runs = [replace(common, config=config) for config in CONFIGS]
    runs[0] = replace(runs[0], expected_best=4000.5)
    assert write_compare_link(runs) == FORMAT_1
    read = read_compare_link(parse_qsl(f"{FORMAT_1}&utm_source=mail&a.unknown=1&d.unknown=1&seed=9"))
    assert [replace(run, ends=RouteEnds(int(run.ends.start))) for run in read] == runs
    assert read_link(parse_qsl(FORMAT_1)) is None
    assert read_compare_link(parse_qsl("format=1&instance=ta001&preset=as")) is None


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (FORMAT_1.replace("format=1", "format=3"), "it has format 3"),
        (FORMAT_1.partition("&b.")[0], "fewer than two configurations"),
        (FORMAT_1.replace("rho=0.1", "rho=7"), "rho"),
        (FORMAT_1.replace("uniform30", "/etc/hosts"), "There is no instance"),
    ],
)
def test_a_bad_link_leaves_the_usual_comparison_under_its_cause(open_controller, query, cause):
    controller = open_controller(query)
    assert frame_at(controller, 0).compared.names == ["A (mmas)", "B (acs)"]
    assert cause in controller.error


def test_the_timeline_is_exact_for_all_and_shares_the_memory(open_controller):
    controller = open_controller(FORMAT_1)
    assert "not the link's runs" in frame_at(controller, 12).remark
    for iteration in (90, 33, 0, 61):
        controller.go_to(iteration)
        assert_like_fresh_colonies(frame_at(controller, iteration))
    controller.back()
    assert_like_fresh_colonies(frame := frame_at(controller, 60))
    assert frame.last_iteration == 90
    assert sum(run.timeline.megabytes for run in controller.hand_over().runs) == pytest.approx(
        limits().history_megabytes
    )


def test_pause_during_a_replay_leaves_all_at_one_iteration(open_controller, monkeypatch):
    monkeypatch.setattr(run_thread, "_SECONDS_UNTIL_OVERDUE", 0)
    controller = open_controller()
    controller.go_to(200)
    frame_at(controller, 200)
    thread, paused = controller._running, threading.Event()
    first, advance = thread.runs[0].timeline, thread.runs[0].timeline.advance
    first.checkpoints.forget_after(0)  # so that it replays from further back than the other

    def advance_and_pause(**details):
        advance(**details)
        if thread.runs[0].iteration == 20 and not paused.is_set():
            thread.pause()  # the controller would pause twice, and so could cut the lining up short too
            paused.set()

    monkeypatch.setattr(first, "advance", advance_and_pause)
    monkeypatch.setattr(first.checkpoints, "offer", lambda *_: None)
    controller.go_to(150)
    assert paused.wait(60)
    assert_like_fresh_colonies(frame_at(controller, 20))


def test_a_shared_link_repeats_the_moment(open_controller):
    controller = open_controller(FORMAT_1)
    controller.choose("C")
    controller.set_option("alpha", 2)
    controller.add()
    controller.go_to(25)
    controller.back()
    before = frame_at(controller, 24)
    link = urlsplit(shared(controller)[0])
    after = frame_at(open_controller(link.query), 24)
    assert (link.fragment, after.remark, after.instance.title) == ("compare", "", "uniform30 · from 3")
    assert after.compared.configs == before.compared.configs
    assert len(after.snapshots) == 4
    assert [one.best.cost for one in after.snapshots] == [one.best.cost for one in before.snapshots]


def test_an_upload_gets_a_reason_instead_of_a_link_but_survives_a_reload(open_controller):
    mine = choice_of_upload(Upload(b"x,y\n0,0\n3,0\n3,4\n1,2\n0,5\n", "mine.csv", Request()))
    old = open_controller(usual=lambda: RunStart(mine))
    old.instance_list.add([mine])
    assert shared(old) == (
        "",
        "A link cannot carry an instance of your own. Pick one from the list to share a comparison.",
    )
    old.go_to(9)
    old.back()
    old.choose("B")
    old.set_display(pictures=MATRICES)
    frame_at(old, 8)
    old.close()
    new = open_controller(FORMAT_1, earlier=old)
    assert frame_at(new, 8).last_iteration == 9
    assert (new.chosen, new.display.pictures, new.instance_list.find("mine.csv")) == (1, MATRICES, mine)
    new.step()
    assert_like_fresh_colonies(frame_at(new, 9))


def test_a_comparison_is_kept_over_loads_that_do_not_open_it_and_counts_for_the_limit():
    class Kept:
        def __init__(self, bytes_held=0):
            self.bytes_held = bytes_held

    store, comparison = session_store.SessionStore(), Kept(300e6)
    token = store.add(Kept())
    assert store.swap_comparison(token, comparison) is None
    for _ in range(2):
        store.leave(earlier := token)
        token = store.add(Kept())
        store.inherit_comparison(token, ["expired", earlier])
        assert store.claim([earlier])
    assert store.swap_comparison(token, Kept(300e6)) is comparison

    other = store.add(Kept(300e6))
    store.leave(token)
    store.leave(other)
    store.inherit_comparison(last := store.add(Kept()), [token])
    assert (store.claim([token]), store.swap_comparison(last, Kept())) == (None, None)
