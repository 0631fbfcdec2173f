"""Maps on a server that a class shares."""

import threading
from dataclasses import replace

import pytest

from faco.configuration.budget import Budget
from faco.experiments import workers
from faco_app.core.instance_list import InstanceList
from faco_app.core.run_start import RunStart
from faco_app.core.worker_pool import WorkerPool
from faco_app.explore.map_jobs import MapJobs
from faco_app.explore.map_request import USUAL_SPEC, MapRequest
from tests.support.inline_workers import InlineWorkers

START = RunStart.default()
SMALL = replace(MapRequest.of(USUAL_SPEC, InstanceList(START.instance), START), seeds=range(1, 2), budget=Budget(2))


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(workers, "start_workers", lambda count: InlineWorkers())
    return WorkerPool(is_shared=True)


class Viewer:
    def __init__(self, jobs, name):
        self._news = threading.Semaphore(0)
        self.job = jobs.watch(SMALL, name, self.hear, lambda: None)

    def hear(self):
        self._news.release()

    def wait(self):
        while self.job.is_running:
            assert self._news.acquire(timeout=120)


def test_a_map_waits_for_its_turn_and_serves_all_who_ask_for_it(pool):
    jobs = MapJobs(pool)
    with pool.borrowed():
        first, second = Viewer(jobs, "a"), Viewer(jobs, "b")
        first.job.leave(first.hear)
        assert (second.job, second.job.is_waiting, second.job.done) == (first.job, True, 0)
    second.wait()
    assert (second.job.done, Viewer(jobs, "c").job) == (36, second.job)


def test_a_map_that_all_have_left_is_made_anew(pool):
    jobs = MapJobs(pool)
    with pool.borrowed():
        first = Viewer(jobs, "a")
        first.job.leave(first.hear)
        second = Viewer(jobs, "a")
    second.wait()
    assert (first.job.done, second.job.done) == (0, 36)
