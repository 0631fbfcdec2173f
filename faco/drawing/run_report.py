"""The Colony page's five plots, with the diagnosis and the configuration, as a report."""

from dataclasses import replace

from faco.debugger.diagnosis import NO_FINDING
from faco.debugger.run import Run
from faco.debugger.snapshot import Snapshot
from faco.drawing.matrix import MatrixView
from faco.drawing.report import Card, report_html
from faco.drawing.run_plots import RunPlots
from faco.drawing.solutions.view import SolutionView
from faco.drawing.style import number_text
from faco.drawing.view_options import ViewOptions
from faco.errors import FacoError


def run_report(run: Run, view: ViewOptions) -> str:
    view = replace(view, cell=None)
    snapshot, problem = Snapshot.of(run, view.layer), run.problem
    matrix, solution, curves = MatrixView(), SolutionView(), RunPlots()
    html = matrix.draw(snapshot, view) | solution.draw(snapshot, view) | curves.draw(snapshot, view)

    def over_time(title: str, name: str) -> Card:
        plot = getattr(curves, name).plot
        return Card(title, "third", plot, legend=html[f"{name}-legend"], caption=html[f"{name}-caption"])

    findings = [f"{found.kind.capitalize()}. {found.evidence} Try {found.advice}." for found in run.diagnose()]
    cards = [
        Card(f"Matrix: {view.layer}", "half", matrix.plot, html["colour-bar"], caption=html["matrix-caption"]),
        Card(f"Solution {html['solution-cost']}", "half", solution.plot, caption=html["solution-caption"]),
        over_time("Convergence", "costs"),
        over_time("Trails and bounds", "trails"),
        over_time(view.indicator.capitalize(), "indicator"),
        Card("Diagnosis", "whole", points=findings or [NO_FINDING]),
        *([Card("How the instance was read", "whole", points=problem.notes)] if problem.notes else []),
        Card("Configuration", "half", code=_export_or_why_not(run, "toml")),
        Card("To repeat it", "half", code="\n".join(_export_or_why_not(run, kind) for kind in ("command", "python"))),
    ]
    summary = f"Seed {run.seed}, iteration {number_text(run.iteration)}"
    if run.best:
        gap = problem.gap_percent(run.best.cost)
        summary += f", best {number_text(run.best.cost)}" + ("" if gap is None else f" (gap {gap:.2f}%)")
    return report_html(f"{run.config.preset} on {problem.name or problem.key}", f"{summary}.", cards)


def _export_or_why_not(run: Run, kind: str) -> str:
    try:
        return run.export(kind)
    except FacoError as error:
        return f"# {error}\n"
