"""Every page, in the middle of a run: it fits the window, passes axe-core, and plays in Firefox too."""

import itertools
import re
import shutil
from collections import Counter

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.test_showing import SQUARE_FROM
from tests.support.page import PATIENCE

WINDOWS = [(1280, 650), (1440, 900), (1920, 1080), (820, 1180)]
BOXES = """selector => [...document.querySelectorAll(selector)]
    .filter(element => element.checkVisibility() && !element.closest("[popover]"))
    .map(element => [element.id || element.innerText.slice(0, 30), element.getBoundingClientRect().toJSON()])"""


def faults_of_layout(user, width):
    """The page may scroll down, but never sideways."""
    boxes = user.page.evaluate(
        BOXES, "header :is(h1, a, button), main :is(section, .bar button, .bar select, .status, .track)"
    )
    faults = [f"{name} is cut off" for name, box in boxes if box["right"] > width + 1]
    for (one, a), (other, b) in itertools.combinations(boxes, 2):
        if (
            min(a["right"], b["right"]) - max(a["left"], b["left"])
            > 1
            < min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        ):
            faults.append(f"{one} overlaps {other}")
    plots = user.page.evaluate(BOXES, "main .plot")
    return faults + [f"a plot is squashed to {box}" for _, box in plots if box["height"] < 120 or box["width"] < 200]


def check(user):
    for width, height in WINDOWS:
        user.page.set_viewport_size({"width": width, "height": height})
        assert faults_of_layout(user, width) == [], (width, height)
    user.page.set_viewport_size({"width": 1280, "height": 650})
    found = Axe().run(user.page, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [one for one in found if one["impact"] in ("serious", "critical")]
    assert [(one["id"], [node["html"][:120] for node in one["nodes"][:3]]) for one in serious] == []


@pytest.mark.lengthy
def test_the_colony_page(visit):
    user = visit(size=WINDOWS[0], is_new=True)
    check(user)
    user.press("Play")
    user.wait_for_iteration(35, ">")
    user.press("Pause")
    user.text("debugger").check()
    user.page.wait_for_function(f"({SQUARE_FROM})(250)")
    for name in ("solution", "matrix"):
        assert user.page.locator(f"#{name}-card .plot").bounding_box()["height"] >= 300
    assert user.page.evaluate("(main => main.scrollHeight - main.clientHeight)(document.querySelector('main'))") == 0
    user.press("Construct")
    check(user)
    user.page.mouse.click(*user.place_in("matrix", 2, 1))
    expect(user.text("trail-update")).to_contain_text("Evaporate")
    check(user)
    user.press("Decision")
    user.paste("1 2\n3 4\n5 7")
    expect(user.text("preview")).to_be_visible()
    check(user)


@pytest.mark.lengthy
def test_the_other_pages(visit):
    user = visit(is_new=True)
    ids = user.page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    assert [name for name, count in Counter(ids).items() if count > 1] == []
    for page in ("Double bridge", "Graph", "Compare"):
        user.visit_page(page)
        user.press("Step")
        user.page.wait_for_timeout(500)
        check(user)
    user.visit_page("Experiments")
    check(user)
    user.visit_page("Lessons")
    user.page.get_by_role("link", name=re.compile("One iteration")).click()
    expect(user.text("lesson")).to_be_visible()
    check(user)


@pytest.mark.skipif(not shutil.which("firefox-esr"), reason="firefox-esr is not installed")
@pytest.mark.lengthy
def test_a_run_plays_in_firefox(server, tmp_path):
    from marionette_driver import Wait
    from marionette_driver.marionette import Marionette

    firefox = Marionette(
        bin=shutil.which("firefox-esr"), headless=True, port=0, workspace=str(tmp_path), gecko_log=str(tmp_path / "log")
    )
    try:
        firefox.start_session()
        firefox.navigate(server)

        def until(condition):
            Wait(firefox, timeout=PATIENCE / 1000).until(
                lambda _: firefox.execute_script(f"return {condition}", sandbox=None)
            )

        iteration = "Number(document.getElementById('iteration')?.textContent)"
        until(f"{iteration} === 0")
        firefox.execute_script(
            "window.faults = []; addEventListener('error', event => faults.push(event.message))", sandbox=None
        )
        firefox.find_element("css selector", "[data-command=watch]").click()
        until("document.getElementById('walk').textContent.includes('25 ants on the way')")
        firefox.find_element("id", "speed-100").click()
        until(f"{iteration} > 100 && ({SQUARE_FROM})(200)")
        parts = "plotViewIn(document.getElementById('solution-card')).model.renderers"
        until(f"{parts}.find(part => part.name === 'tour').data_source.length === 51")
        assert firefox.execute_script("return faults", sandbox=None) == []
    finally:
        firefox.cleanup()
