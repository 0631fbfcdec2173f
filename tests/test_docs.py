"""The manual's code runs, its links lead somewhere, and its generated page is current."""

import re
import runpy
import shlex

import pytest

from faco.engine.trace import COLUMNS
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
def test_commands_run(commands, tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    (tmp_path / "run.toml").write_text(blocks("toml")[0].values[0])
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
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_options_page_is_current():
    writer = runpy.run_path(str(ROOT / "docs/write_options_page.py"))
    assert writer["PAGE"].read_text() == writer["page"](), "run: make docs"


def test_every_indicator_is_explained():
    assert [name for name in COLUMNS if f"`{name}`" not in (ROOT / "docs/algorithm.md").read_text()] == []
