"""The Experiments page's commands without a browser."""

import queue
from dataclasses import replace
from types import SimpleNamespace

import pytest

import faco
from faco.configuration.budget import Budget
from faco.configuration.options import OPTIONS, OWN
from faco_app.core.instance_list import InstanceList
from faco_app.core.run_start import RunStart
from faco_app.experiments import duration
from faco_app.experiments.controller import ExperimentsController, PageLink
from faco_app.experiments.form import EXAMPLES
from faco_app.experiments.form_controller import Workload
from faco_app.experiments.sweep_choices import values_to_offer, values_to_tick
from faco_app.server_context import ServerContext
from tests.support.inline_workers import use_inline_workers

FIELDS = {
    "kind": "batch", "problem": "tsp", "instances": "circle24 · cities on a circle", "configs": "Colony page\nmmas",
    "seeds": "2", "amount": "2", "unit": "iterations",
}  # fmt: skip


class Tab:
    def __init__(self, context, visitor="one"):
        self.html, self.plots, self.news = {}, [], queue.SimpleQueue()
        start = RunStart.default()
        colony = SimpleNamespace(
            visitor=visitor, instance_list=InstanceList(start.instance), wait_for_current_start=lambda: start
        )
        self.controller = ExperimentsController(context, colony, dict, PageLink(id, self.present, print, bool))
        self.controller.runner.watchers.add(lambda: self.news.put(None))
        self.controller.show_again()

    def present(self, html, plots=None):
        self.html |= html
        self.plots += list(plots or ())

    def wait_for_the_end(self):
        while self.controller.runner.running:
            self.news.get(timeout=60)
        self.controller.show_again()


@pytest.fixture
def context(tmp_path, monkeypatch):
    use_inline_workers(monkeypatch)
    monkeypatch.setattr("faco_app.experiments.controller.rough_seconds", lambda *_: None)
    monkeypatch.setattr("faco_app.experiments.runner.write_report", lambda *_: None)
    return ServerContext(results=tmp_path)


def test_every_example_is_ready_to_start(context):
    tab, counts = Tab(context), []
    for name in EXAMPLES:
        tab.controller.take_example(name)
        counts.append(tab.html["experiments-count"])
    assert counts == ["50 runs", "80 runs", "40 runs", "40 runs", "340 runs"]


def test_every_option_offers_values_that_it_accepts():
    problem = faco.load("ta001")
    for option in (option for option in OPTIONS.values() if option.group != OWN):
        offered = {option.parse(value) for value in values_to_offer(option.name, problem)}
        assert len(offered) >= len(values_to_tick(option.name, problem)) >= 2, option.name


def test_the_servers_indicators_are_measured_and_a_view_draws_only_what_changed(context):
    tab = Tab(replace(context, start=replace(context.start, indicators={"<i>seven": lambda tau, it: 7})))
    tab.controller.edit(FIELDS)
    assert tab.html["experiments-count"] == "2 runs"
    assert "mmas equals Colony page" in tab.html["experiments-parts"]
    tab.controller.submit(FIELDS, exports=False)
    tab.wait_for_the_end()
    assert ("<th>&lt;i&gt;seven" in tab.html["rows"], tab.html["rows"].count("<td>7<")) == (True, 4)
    tab.plots.clear()
    tab.controller.show_rows("0")
    tab.controller.show_gap("3 %")
    assert (tab.plots, "a gap of 3%" in tab.html["run-times-caption"]) == (["run-times"], True)


def test_in_a_classroom_visitors_take_turns_and_an_experiment_ends_with_its_tab(context):
    classroom = replace(context, is_shared=True)
    one, other = Tab(classroom), Tab(classroom, "other")
    one.controller.submit(FIELDS | {"seeds": "2000"}, exports=False)
    with pytest.raises(faco.FacoError, match="Somebody else's"):
        other.controller.submit(FIELDS, exports=False)
    running = one.controller.runner.running
    one.controller.close()
    one.wait_for_the_end()
    assert running.done < running.total
    other.controller.submit(FIELDS, exports=False)
    other.wait_for_the_end()
    assert other.html["experiments-earlier"].count("<option value") == 1


def test_the_rough_time_scales_a_trial_to_the_budget(monkeypatch):
    clock = iter([0, 0, 0.5, 0.5])  # a fifth of it is set-up
    monkeypatch.setattr(duration, "search_clock", lambda: next(clock))
    monkeypatch.setattr(duration, "time", SimpleNamespace(thread_time=lambda: next(clock)))
    monkeypatch.setattr(
        duration, "run_to_end", lambda *_, seed: SimpleNamespace(iterations=4, solutions=9, seconds=0.4)
    )
    work = Workload(60, Budget(iterations=100), [faco.load("circle24")], [faco.preset("as")])
    assert duration.rough_seconds(work, 2, bool) == pytest.approx(30 * 10.1, rel=0.01)
    assert duration.rough_seconds(replace(work, budget=Budget(time=4)), 4, bool) == pytest.approx(60, rel=0.01)
    assert list(map(duration.duration_text, (3, 43, 303, 9000))) == [
        "a few seconds", "roughly 40 seconds", "roughly 5 minutes", "roughly 2 hours",
    ]  # fmt: skip
