"""The advice panel's commands, without a browser."""

import pytest

import faco
from faco.errors import FacoError
from faco.experiments import workers
from faco.limits import CLASSROOM, Limits, set_limits
from faco_app.colony.advice_commands import AdviceCommands
from faco_app.colony.controller import ColonyController
from faco_app.core.instance_list import choice_of
from faco_app.core.run_start import RunStart
from faco_app.core.tab import Tab
from faco_app.server_context import ServerContext
from tests.support.local_workers import LocalWorkers


@pytest.fixture
def classroom(monkeypatch):
    """Yields the commands, what they have written, the server's context and its one worker."""
    local, shown, problem = LocalWorkers(), {}, faco.load("uniform30")
    problem.name = "<b>mine"
    problem.origin = type(problem.origin)()
    monkeypatch.setattr(workers, "start_workers", lambda count: local)
    set_limits(CLASSROOM)
    context = ServerContext(RunStart(choice_of(problem), faco.preset("mmas", ants=5)), is_shared=True)
    controller = ColonyController(context.start, lambda: None)
    controller.begin()
    yield AdviceCommands(Tab(None, context, []), controller, shown.update, lambda call: call()), shown, context, local
    controller.close()
    set_limits(Limits())


def test_a_classroom_limits_each_run_and_lets_one_visitor_ask_at_a_time(classroom):
    commands, shown, context, local = classroom
    with context.workers.borrowed():
        commands.on_ask("control")
        commands.job.join()
    assert "Somebody else" in commands.job.error
    commands.on_ask_again("5")
    commands.job.join()
    assert {(job.budget.iterations, job.budget.time) for job in local.jobs} == {(5, CLASSROOM.run_seconds)}
    assert shown["advice-subject"] == "mmas (ants 5) on &lt;b&gt;mine"


def test_a_new_question_replaces_the_one_that_holds_the_worker(classroom):
    commands, shown, *_ = classroom
    commands.on_ask("advice")
    commands.on_ask_again("1000000")
    commands.on_ask_again("3")
    commands.job.join()
    assert (commands.job.error, "local-search = 3-opt" in shown["advice-body"]) == ("", True)


def test_cancelled_trials_offer_nothing(classroom):
    commands, shown, *_ = classroom
    commands.on_ask("advice")
    commands.on_cancel_advice()
    commands.job.join()
    assert "cancelled" in shown["advice-body"]
    with pytest.raises(FacoError, match="no longer on offer"):
        commands.on_apply_advice("0")
    with pytest.raises(FacoError, match="must be a number"):
        commands.on_ask_again("many")
