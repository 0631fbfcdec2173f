import pytest
from playwright.sync_api import sync_playwright

from tests.support import chromium
from tests.support.page import Visitor
from tests.support.processes import serving


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all of a worker's tests, since each takes ten seconds of work to start and to prepare."""
    log = tmp_path_factory.mktemp("server") / "log"
    with log.open("w") as file, serving("--results", log.parent / "results", log=file, FACO_PRECOMPILE="1") as url:
        yield url
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def visit(browser, server):
    """Every visit must end without a console error and without a request to another host."""
    visitors = []

    def open_tab(url=server, wait=True, **details):
        visitors.append(Visitor(browser, **details))
        return visitors[-1].open(url, wait)

    yield open_tab
    faults = [fault for visitor in visitors for fault in visitor.faults]
    for visitor in visitors:
        visitor.page.close()
    assert faults == []
