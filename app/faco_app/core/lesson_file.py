"""Lessons: Markdown files whose TOML blocks set a page up. They hold no code and no HTML."""

import base64
import mimetypes
import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token

from faco.bridge.double_bridge import DoubleBridge
from faco.bridge.graph import LoopGraph
from faco.bridge.parameters import BRIDGE, GRAPH, checked
from faco.configuration.declaration import whole_number
from faco.drawing.run_plots import INDICATORS
from faco.drawing.view_options import PLOT_TITLES
from faco.errors import FacoError, quoted
from faco.experiments.parameter_map import DEFAULT_SEEDS, GAP, MEASURES, axes_of
from faco.formats.map_link import MapSpec
from faco.formats.run_file import RunSpec, spec_from_table, with_plain_keys
from faco.formats.text import TIDY, decode, read_bytes
from faco_app.core.run_controller import DEFAULT_SPEED, SPEEDS

_BUNDLED = Path(__file__).parents[1] / "teaching" / "lessons" / "texts"
_MODELS: dict[str, Any] = {"bridge": (DoubleBridge, BRIDGE), "graph": (LoopGraph, GRAPH)}
_PAGES = ("colony", "compare", "explore", *_MODELS)
_ANSWER = re.compile(r"\[([ xX])\]\s+")
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class SetUpButton:
    """What a TOML block of a lesson asks of a page."""

    page: str
    #: For the bridge and the graph.
    model: Any = None
    seed: int = 1
    #: One for the Colony page, and two to four for the Compare page.
    runs: tuple[RunSpec, ...] = ()
    indicator: str = "branching"
    speed: float = DEFAULT_SPEED
    #: Those that the Colony page shows.
    plots: tuple[str, ...] = ("solution", "matrix", "costs", "trails", "indicator")
    #: Whether its matrix is in the best solution's order.
    is_ordered: bool = True
    #: For the Explore page.
    map: MapSpec | None = None


@dataclass(frozen=True)
class Lesson:
    #: The end of its address.
    name: str
    title: str
    #: HTML, as are the steps' texts.
    summary: str
    #: Each has a heading and a text.
    steps: tuple[tuple[str, str], ...]
    set_ups: tuple[SetUpButton, ...]


@cache
def bundled_lessons() -> tuple[Lesson, ...]:
    return _in_folder(_BUNDLED)


def all_lessons(folders: Iterable[Path] = ()) -> dict[str, Lesson]:
    """By name. A lecturer's come first, and replace bundled ones of the same name."""
    lessons: dict[str, Lesson] = {}
    for lesson in (*(lesson for folder in folders for lesson in _in_folder(folder)), *bundled_lessons()):
        lessons.setdefault(lesson.name, lesson)
    return lessons


def _in_folder(folder: Path) -> tuple[Lesson, ...]:
    paths = [path for path in folder.glob("*") if path.suffix.lower() == ".md" and not path.name.startswith(".")]
    if not paths:
        raise FacoError(f"{folder} holds no lessons, which are files that end in .md.")
    return tuple(map(read_lesson, sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(9), path.name))))


def read_lesson(path: Path) -> Lesson:
    tokens = _MARKDOWN.parse(decode(read_bytes(path), path.name).translate(TIDY))
    if not tokens or tokens[0].tag != "h1":
        raise FacoError(f'{path.name} must begin with its title, as in "# The short bridge".')
    name = re.sub(r"[\W_]+", "-", re.sub(r"^\d+[\W_]+", "", path.stem)).strip("-").lower() or "lesson"
    set_ups: list[SetUpButton] = []
    parts: list[tuple[str, list[Token]]] = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open" and (token.tag == "h2" or index == 0):
            parts.append((tokens[index + 1].content, []))
        try:
            _adapt(token, path.parent, set_ups)
        except FacoError as error:
            raise FacoError(f"{path.name}, line {(token.map or [0])[0] + 1}: {error}") from None
        parts[-1][1].append(token)
    (title, summary), *steps = ((heading, _html(body[3:])) for heading, body in parts)
    return Lesson(name, title, summary, tuple(steps) or (("Read", summary),), tuple(set_ups))


def _html(tokens: Sequence[Token]) -> str:
    return _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})


def _adapt(token: Token, folder: Path, set_ups: list[SetUpButton]) -> None:
    """Turns set-ups into buttons, "- [ ]" into answers, and pictures into part of the text."""
    if token.type == "fence" and token.info.strip().lower() == "toml":
        label, set_up = _set_up(token.content)
        token.type = "html_block"
        token.content = (
            f'<button class="primary" data-command="set-up" value="{len(set_ups)}" data-goes="#{set_up.page}">'
            f"{escape(label)}</button>"
        )
        set_ups.append(set_up)
    children = token.children or []
    for child in children:
        if child.type == "image":
            child.attrs["src"] = _embedded(unquote(str(child.attrs["src"])), folder)
        elif child.type == "link_open" and not str(child.attrs["href"]).startswith("#"):
            child.attrs |= {"target": "_blank", "rel": "noreferrer"}
    if children and children[0].type == "text" and (box := _ANSWER.match(children[0].content)):
        children[0].content = children[0].content[box.end() :]
        is_right = str(box[1] != " ").lower()
        start = f'<label class="answer"><input type="radio" name="answer" data-right="{is_right}"> '
        before, after = (Token("html_inline", "", 0, content=html) for html in (start, "</label>"))
        token.children = [before, *children, after]


def _embedded(source: str, folder: Path) -> str:
    path, kind = (folder / source).resolve(), mimetypes.guess_type(source)[0] or ""
    if not (kind.startswith("image/") and path.is_relative_to(folder.resolve()) and path.is_file()):
        raise FacoError(f"the picture {quoted(source)} must be an image file in the lesson's folder, to work offline.")
    return f"data:{kind};base64,{base64.b64encode(read_bytes(path)).decode()}"


def _set_up(text: str) -> tuple[str, SetUpButton]:
    try:
        table = with_plain_keys(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise FacoError(f"this block is not valid TOML: {error}.") from None
    label, compared = str(table.pop("button", "Set it up")), table.pop("compare", None)
    page = str(
        table.pop("page", "explore" if "sweep" in table else "colony" if compared is None else "compare")
    ).lower()
    if page not in _PAGES:
        raise FacoError(f"page must be one of {', '.join(_PAGES)}, not {quoted(page)}.")
    if page in _MODELS:
        seed, (model, parameters) = whole_number("seed", table.pop("seed", 1), 0), _MODELS[page]
        return label, SetUpButton(page, model(**checked(table, parameters)), seed)
    if page == "explore":
        return label, SetUpButton(page, map=_map_spec(table))
    indicator, speed = table.pop("indicator", SetUpButton.indicator), table.pop("speed", SetUpButton.speed)
    for name, value, known in (("indicator", indicator, list(INDICATORS)), ("speed", speed, SPEEDS)):
        if value not in known:
            raise FacoError(f"{name} must be one of {', '.join(map(str, known))}, not {quoted(value)}.")
    plots = table.pop("plots", SetUpButton.plots)
    if not (isinstance(plots, list | tuple) and plots and all(name in list(PLOT_TITLES) for name in plots)):
        raise FacoError(f"plots must be a list of some of {', '.join(PLOT_TITLES)}, not {quoted(plots)}.")
    if not isinstance(is_ordered := table.pop("ordered", True), bool):
        raise FacoError(f"ordered must be true or false, not {quoted(is_ordered)}.")
    if page == "colony":
        compared = [{}]
    elif not (isinstance(compared, list) and 2 <= len(compared) <= 4 and all(isinstance(x, dict) for x in compared)):
        raise FacoError("the Compare page needs two to four configurations, each under a [[compare]] heading.")
    runs = tuple(spec_from_table(table | with_plain_keys(entry)) for entry in compared)
    return label, SetUpButton(
        page, runs=runs, indicator=indicator, speed=speed, plots=tuple(plots), is_ordered=is_ordered
    )


def _map_spec(table: dict[str, Any]) -> MapSpec:
    sweep, measure = table.pop("sweep", None), table.pop("show", GAP)
    if not isinstance(sweep, dict):
        raise FacoError("the Explore page needs one or two options under a [sweep] heading, as in rho = [0.02, 0.1].")
    if measure not in MEASURES:
        raise FacoError(f"show must be one of {', '.join(MEASURES)}, not {quoted(measure)}.")
    seeds = whole_number("seeds", table.pop("seeds", DEFAULT_SEEDS), 1)
    values = {axis.option: list(axis.values.values()) for axis in axes_of(sweep)}
    return MapSpec(spec_from_table(table), values, seeds, measure)
