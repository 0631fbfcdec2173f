"""The manual's code runs, its links lead somewhere, and its generated page is current."""

import re
import runpy
import shlex

import pytest

import faco as library
from faco import plots
from faco.engine.trace_log import COLUMNS
from faco_app.core.lesson_file import read_lesson
from tests.support.processes import ROOT, faco

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [pytest.param(block, id=page.stem) for page in PAGES for block in pattern.findall(page.read_text())]


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples_run(code):
    names = {}
    exec(code, names)
    assert "faco" in names


@pytest.mark.parametrize("commands", [block for block in blocks("sh") if block.values[0].startswith("faco ")])
@pytest.mark.lengthy
def test_commands_run(commands, tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    for name, page in (("run.toml", "command-line"), ("batch.toml", "experiments")):
        (tmp_path / name).write_text(next(block.values[0] for block in blocks("toml") if block.id == page))
    (tmp_path / "towns.csv").write_text(blocks("csv")[0].values[0])
    for line in commands.splitlines():
        command, _, target = line.partition(" > ")
        _, *arguments = shlex.split(command, comments=True)
        if arguments[0] != "app":
            output = faco(*arguments, cwd=tmp_path).stdout
            assert output
            (tmp_path / (target or "output")).write_text(output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_example_lesson_is_a_lesson(tmp_path):
    (tmp_path / "example.md").write_text(
        (ROOT / "docs/teaching.md").read_text().split("````")[1].removeprefix("markdown")
    )
    assert [run.config.options for run in read_lesson(tmp_path / "example.md").set_ups[0].runs] == [
        {"rho": 0.2},
        {"rho": 0.02},
    ]


def test_the_python_page_names_everything_public():
    text = (ROOT / "docs/python.md").read_text()
    assert [name for name in (*library.__all__, *plots.__all__) if not re.search(rf"`{name}[(`]", text)] == []


def test_the_options_page_is_current():
    writer = runpy.run_path(str(ROOT / "docs/write_options_page.py"))
    assert writer["PAGE"].read_text() == writer["page"](), "run: make docs"


def test_every_indicator_is_explained():
    assert [name for name in COLUMNS if f"`{name}`" not in (ROOT / "docs/algorithm.md").read_text()] == []
