"""The built-in problems, with one entry for each.

Classes and functions are named as "module:name" and imported on first use, so that `faco --help` loads neither numba
nor Bokeh.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, NamedTuple

from faco.errors import FacoError, quoted


class Generator(NamedTuple):
    """A class of random instances, for `faco generate`."""

    #: In the module `generators` of the problem's package. It takes a size and a seed.
    function: str
    about: str
    largest: int = 5000


@dataclass(frozen=True)
class ProblemKind:
    title: str = ""
    #: A subclass of TrustedProblem, whose `key` is that of this entry.
    problem_class: str = ""
    #: The attributes that a saved run stores, in the order in which the constructor takes them.
    stored_arrays: tuple[str, ...] = ()
    #: The endings of its files. The first is the one that is written.
    suffixes: tuple[str, ...] = ()
    #: `read(text, block)` gives a problem, and `write(problem)` gives text.
    reader: str = ""
    writer: str = ""
    solution_suffix: str = ".txt"
    #: The name in the catalogue of the instance that the page opens with.
    default_instance: str = ""
    #: What the page changes in mmas for that instance, if the preset would learn too slowly to watch.
    page_options: Mapping[str, Any] = field(default_factory=dict)
    picture: str = "faco.drawing.solutions.generic:PermutationPicture"
    item_word: str = "item"
    objective_word: str = "objective"
    generators: Mapping[str, Generator] = field(default_factory=dict)


PROBLEM_KINDS = {
    # Its files have keywords instead of a block of numbers, and it stores either coordinates or distances.
    "tsp": ProblemKind(
        "Travelling salesman", "faco.problems.tsp.problem:TSP", suffixes=(".tsp", ".atsp"), solution_suffix=".tour",
        writer="faco.formats.tsplib:write_tsplib", picture="faco.drawing.solutions.tour:TourPicture",
        default_instance="europe50", item_word="city", objective_word="tour length",
        generators={
            "uniform": Generator("uniform", "cities spread evenly over a square", 1_000_000),
            "clustered": Generator("clustered", "cities around random centres", 1_000_000),
            "circle": Generator("circle", "cities on a circle; known optimum", 100_000),
            "grid": Generator("grid", "cities on a grid; known optimum", 1_000_000),
        },
    ),
    "qap": ProblemKind(
        "Quadratic assignment", "faco.problems.qap.problem:QAP", ("a", "b"), (".dat", ".qap"),
        "faco.formats.block_formats:read_qap", "faco.formats.block_formats:write_qap", solution_suffix=".sln",
        picture="faco.drawing.solutions.assignment:AssignmentPicture", default_instance="keyboard26",
        objective_word="cost", page_options={"ants": 50, "rho": 0.1},
        generators={
            "unstructured": Generator("unstructured", "uniform random distances and flows"),
            "structured": Generator("structured", "clustered places and a few heavy flows"),
        },
    ),
    "fsp": ProblemKind(
        "Flow shop", "faco.problems.fsp.problem:FlowShop", ("times",), (".fsp",),
        "faco.formats.block_formats:read_fsp", "faco.formats.block_formats:write_fsp", default_instance="ta001",
        picture="faco.drawing.solutions.gantt:GanttPicture", item_word="job", objective_word="makespan",
        generators={"random": Generator("random_shop", "times from 1 to 99, as Taillard's")},
    ),
    "lop": ProblemKind(
        "Linear ordering", "faco.problems.lop.problem:LinearOrdering", ("table",), (".lop", ".mat"),
        "faco.formats.block_formats:read_lop", "faco.formats.block_formats:write_lop", default_instance="economy30",
        picture="faco.drawing.solutions.ordering:OrderingPicture", objective_word="upper sum",
        generators={
            "random": Generator("random_table", "uniform random entries"),
            "planted": Generator("planted", "a hidden order wins every pair; known optimum"),
            "economy": Generator("economy", "like an input-output table"),
        },
    ),
}  # fmt: skip

#: What holds for a user's own problem.
OWN_KIND = ProblemKind()
#: By the names that `faco generate` takes, such as tsp-uniform.
GENERATORS = {f"{key}-{name}": one for key, kind in PROBLEM_KINDS.items() for name, one in kind.generators.items()}


def kind_of(problem: Any) -> ProblemKind:
    kind = PROBLEM_KINDS.get(problem.key)
    return kind if kind and isinstance(problem, resolve_name(kind.problem_class)) else OWN_KIND


def checked_key(text: str) -> str:
    """The key of the built-in problem that a user has named."""
    if (key := text.strip().lower()) not in PROBLEM_KINDS:
        raise FacoError(f"problem must be one of {', '.join(PROBLEM_KINDS)}, not {quoted(text)}.")
    return key
