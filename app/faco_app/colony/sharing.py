"""What leaves the Colony page: files, a link, and code to paste."""

from faco.debugger import persistence
from faco.debugger.run import Run
from faco.drawing.view_options import ViewOptions
from faco.errors import FacoError
from faco.formats.instances import write_instance
from faco.formats.saved_run import SUFFIX
from faco.problems.tsp.problem import TSP
from faco.problems.tsp.route import Route
from faco.registry import kind_of
from faco_app.core.plot_files import file_stem

_ENDINGS = {
    "toml": ".toml", "trace": "-trace.csv", "matrix": "-matrix.csv", "route": "-route.csv", "geojson": ".geojson",
    "report": ".html", "run": SUFFIX,
}  # fmt: skip
DOWNLOADS = (*_ENDINGS, "solution", "instance")
TEXTS = ("link", "command", "python")


def download(run: Run, kind: str, view: ViewOptions) -> tuple[str, bytes]:
    """A file's name and content."""
    if kind == "instance":
        return _instance_file(run)
    stem = file_stem(f"{run.problem.name}-{run.config.preset}")
    name = stem + (_ENDINGS.get(kind) or kind_of(run.problem).solution_suffix)
    if kind == "run":
        return name, persistence.saved_run_bytes(run)
    if kind == "report":
        from faco.drawing.run_report import run_report

        return name, run_report(run, view).encode()
    return name, run.export(kind).encode()


def _instance_file(run: Run) -> tuple[str, bytes]:
    problem = run.problem.base if isinstance(run.problem, Route) else run.problem
    is_plain_map = getattr(problem, "formula", None) in ("EUC_2D", "CEIL_2D", "ATT", "GEO")
    if not kind_of(problem).writer or (isinstance(problem, TSP) and not is_plain_map):
        raise FacoError("This instance has no benchmark format. Save the run instead: that file serves as an instance.")
    suffix, text = write_instance(problem, "exported from faco")
    return file_stem(problem.name) + suffix, text.encode()


def texts_to_share(run: Run) -> dict[str, tuple[str, str]]:
    """For the link, the command and the Python snippet: the text, or else why there is none."""
    return {kind: _text_or_reason(run, kind) for kind in TEXTS}


def _text_or_reason(run: Run, kind: str) -> tuple[str, str]:
    try:
        return run.export(kind).strip(), ""
    except FacoError as error:
        return "", str(error)
