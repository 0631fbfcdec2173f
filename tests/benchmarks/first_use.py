"""A minute after a start from an empty cache: how long the first use of each problem, preset and button takes."""

import sys
import tempfile
import time

from playwright.sync_api import expect, sync_playwright

from faco.configuration.presets import PRESETS
from tests.benchmarks.report import heading, row
from tests.support import chromium
from tests.support.page import Visitor
from tests.support.processes import serving

SECONDS_AFTER_START = 60
PROBLEMS = {"Travelling": "europe50", "Quadratic": "keyboard26", "Flow": "ta001", "Linear": "economy30"}
INSTANCES = {"Travelling": ["uniform1000"], "Quadratic": ["tai100a"], "Flow": ["ta111"], "Linear": []}
NOTE_INPUTS = """() => {
    const note = event => (event.isTrusted || event.type == "input") && (window.lastInput = performance.now())
    for (const type of ["click", "input", "keydown"]) addEventListener(type, note, true)
    const [selects, change] = [HTMLSelectElement.prototype, EventTarget.prototype.dispatchEvent]
    selects.dispatchEvent = function (event) { note(event); return change.call(this, event) }
}"""


def first_uses(user, folder):
    """Yields a name as soon as the page has answered a use."""

    def shows(element, text):
        user.page.wait_for_function(
            "([id, text]) => document.getElementById(id)?.textContent.includes(text)", arg=[element, text]
        )

    def step():
        user.press("Step")
        user.wait_for_iteration(1)

    for problem, instance in PROBLEMS.items():
        if problem != "Travelling":
            user.choose("Problem", problem)
            user.wait_for_instance(instance)
            yield "Problems", instance
        for preset in sorted(PRESETS, key="mmas".__eq__):
            user.choose("Variant", preset)
            user.wait_for_iteration(0)
            yield "Presets", f"{preset} on {instance}"
            if preset in ("mmas", "auto"):
                user.press("Decision")
                shows("status", "construct")
                yield "Buttons", f"Decision with {preset} on {instance}"
            step()
            yield "Presets", f"a step of {preset} on {instance}"
        for name in INSTANCES[problem]:
            user.choose("Instance", name)
            user.wait_for_instance(name)
            yield "Problems", name
    user.press("Phase")
    shows("status", "construct")
    yield "Buttons", "Phase"
    for what in ("Save the run", "Report"):
        user.export(folder, what)
        yield "Buttons", what
    user.page.locator("#matrix-card").get_by_label("Save", exact=True).click()
    user.download(folder, "Save as SVG")
    yield "Buttons", "Save a plot"
    for page, element in (("Double bridge", "short-wins"), ("Graph", "graph-wins"), ("Compare", "compare-iteration")):
        user.visit_page(page)
        shows(element, "")
        yield "Pages", page
    user.on_show(user.page.locator("#study-card [name=seeds]")).fill("2")
    user.on_show(user.page.locator("#study-card [name=amount]")).fill("5")
    user.on_show(user.page.locator("#study-card [name=amount]")).press("Enter")
    shows("verdict", "seeds done")
    yield "Buttons", "Over many seeds, until the progress shows"
    shows("verdict", "too few")
    user.visit_page("Experiments")
    shows("experiments-instances", "economy30")
    yield "Pages", "Experiments"
    user.press("Start")
    shows("experiments-status", "runs")
    yield "Buttons", "Start, until the progress shows"
    expect(user.message).to_be_empty()


if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        user, started, waits = Visitor(chromium.launch(playwright)), time.perf_counter(), {}
        with serving("--results", cache, FACO_CACHE=cache) as url:
            user.open(url)
            print(f"The page is usable after {time.perf_counter() - started:.1f} s.")
            user.page.wait_for_timeout(1000 * max(started + SECONDS_AFTER_START - time.perf_counter(), 0))
            user.page.evaluate(NOTE_INPUTS)
            for kind, name in first_uses(user, cache):
                waits.setdefault(kind, []).append((user.page.evaluate("performance.now() - lastInput") / 1000, name))
            user.page.close()
    heading("First use of", "Uses", "Longest wait (s)", "For")
    for kind, uses in waits.items():
        row(kind, len(uses), f"{max(uses)[0]:.2f}", max(uses)[1])
    if slow := [(name, round(wait, 2)) for uses in waits.values() for wait, name in uses if wait > 1]:
        sys.exit(f"Over a second: {slow}")
