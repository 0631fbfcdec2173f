"""What problems, runs and results show of themselves, and the progress of long calls."""

import io
import runpy
import sys
import urllib.error
import urllib.request

import holoviews as hv
import numpy as np
import pytest

import faco
from faco import plots, progress
from faco.drawing.style import number_text
from tests.support.problems import Displacement, run
from tests.support.processes import ROOT


def test_reprs_are_short_and_tell_the_facts():
    colony = run("example5", faco.preset("as", rho=0.1), 3)
    assert repr(colony.problem) == "<Travelling salesman: example5; size 5, minimises the tour length, best known 20>"
    assert repr(colony) == "<Colony on example5; configuration as (rho 0.1), seed 1, iteration 3, best 20 (gap 0.00%)>"
    result = faco.solve("uniform1000", faco.preset("as", ants=1, first_solution=range(1000)), iterations=2)
    assert f"cost {result.cost:.0f}" in repr(result)
    assert len(repr(result)) < 200
    comparison = faco.compare("example5", ["as", "mmas"], seeds=2, iterations=2)
    assert repr(comparison).endswith(f"mmas median 20 (gap 0.00%). {comparison.verdict}>")


def test_rich_reprs_keep_users_text_as_text():
    problem = Displacement(4)
    problem.name = "<i>mine"
    colony = run(problem, "as", 3)
    for shown in (colony, colony.problem, faco.compare(problem, {"<i>a": "as", "b": "as"}, seeds=2, iterations=1)):
        assert "&lt;i&gt;" in shown._repr_html_()
        assert "<i>" not in shown._repr_html_()
    assert "<svg" in colony._repr_html_()


def drawn(plot, column):
    sources = [renderer.data_source.data for renderer in hv.render(plot, backend="bokeh").renderers]
    return next(data[column] for data in sources if len(data.get(column, [])))


def test_a_solution_is_drawn_for_every_kind_of_problem():
    assert drawn(plots.solution(Displacement(4), [2, 0, 3, 1]), "item").tolist() == [3, 1, 4, 2]
    route = faco.load("village7", open=True, start=2)
    result = faco.solve(route, iterations=5)
    assert drawn(plots.solution(route, result), "x").tolist() == route.coordinates[result.solution, 0].tolist()
    for name in ("europe50", "keyboard26", "ta001", "economy30"):
        debugged = faco.Run(name)
        debugged.step()
        assert hv.render(plots.solution(debugged)).title.text.endswith(number_text(debugged.best.cost))
    assert len(hv.render(plots.solution(debugged) + plots.matrix(debugged)).children) == 2
    with pytest.raises(faco.FacoError, match="no solution to draw"):
        plots.solution(faco.Colony("ta001"))


def test_an_own_problem_brings_its_picture_and_its_faults_name_their_line():
    problem = runpy.run_path(str(ROOT / "docs/examples/tardiness.py"))["Tardiness"](jobs=6)
    first, second = (drawn(plots.solution(problem, order), "image")[0] for order in (range(6), range(5, -1, -1)))
    assert first.shape == second.shape == (350, 380)
    assert not np.array_equal(first, second)
    problem.draw_solution = lambda solution, axes: axes.plott()
    with pytest.raises(faco.FacoError, match=r"draw_solution failed at test_notebook_output.py, line \d+"):
        plots.solution(problem, range(6))


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "variable", "is_shown"), [(Terminal, "1", True), (Terminal, "0", False), (io.StringIO, "1", False)]
)
def test_a_long_call_shows_progress_only_in_a_terminal(stream, variable, is_shown, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_SHOWING", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setenv("FACO_PROGRESS", variable)
    monkeypatch.setenv("TERM", "xterm")
    faco.Run("example5").go_to(4)
    faco.compare("example5", ["as", "acs"], seeds=2, iterations=1)
    assert ("of 4" in sys.stderr.getvalue(), "comparing" in sys.stderr.getvalue()) == (is_shown, is_shown)


def test_a_view_is_served_only_under_its_secret_path():
    view = faco.show("example5", "acs", seed=3)
    assert (view.run.config.preset, view.run.seed) == ("acs", 3)
    home, secret, _ = view.address.rsplit("/", 2)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert b"There is no such view" in direct.open(f"{home}/{secret}/").read()
    for path in ("", "static/js/bokeh.min.js", "ws"):
        with pytest.raises(urllib.error.HTTPError, match="404") as refusal:
            direct.open(f"{home}/{path}")
        assert secret.encode() not in refusal.value.read()
    with pytest.raises(faco.FacoError, match=r"needs a faco\.Run"):
        faco.show(faco.Colony("example5"))
