"""How quickly the page starts, draws and pauses in headless Chromium.

Arguments: the instances to watch, each perhaps with a preset, as in pr2392:auto. With any, the start is not timed.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import faco
from tests.benchmarks.report import heading, row
from tests.support import chromium
from tests.support.page import Visitor
from tests.support.processes import serving

SECONDS = 8
TIMED_SERVER = (sys.executable, "-m", "tests.benchmarks.timed_server", "app", "--no-browser")

COUNT_FRAMES = """async seconds => {
    let frames = 0
    const observer = new MutationObserver(() => frames++)
    const read = () => Number(document.getElementById("iteration").textContent.replace(/\\D/g, ""))
    const [first, started] = [read(), performance.now()]
    observer.observe(document.getElementById("status"), {childList: true})
    await new Promise(done => setTimeout(done, 1000 * seconds))
    observer.disconnect()
    const elapsed = (performance.now() - started) / 1000
    return [frames / elapsed, (read() - first) / elapsed]
}"""
#: From the click until the button reads Play and the iteration count has moved for the last time.
TIME_PAUSE = """async button => {
    const started = performance.now()
    let last = started
    const observer = new MutationObserver(() => last = performance.now())
    observer.observe(document.getElementById("status"), {childList: true})
    observer.observe(button.getRootNode(), {childList: true, subtree: true, characterData: true})
    button.click()
    await new Promise(done => setTimeout(done, 1500))
    observer.disconnect()
    return last - started
}"""


def seconds_to_start(browser, cache):
    """From the command, with a tab already open: until the run shows, and until a first step has."""
    user = Visitor(browser, is_new=True)
    user.page.wait_for_timeout(1000)
    started = time.perf_counter()
    with serving("uniform200", FACO_CACHE=cache) as url:
        user.open(url)
        shown = time.perf_counter() - started
        user.button("Step").evaluate("button => button.click()")
        user.wait_for_iteration(1)
        stepped = time.perf_counter() - started
        user.page.close()
    return shown, stepped


def watch(browser, cache, instance, preset="mmas"):
    log = Path(cache, "frames")
    problem = faco.load(instance)
    unwatched = faco.solve(problem, preset, time=SECONDS)
    # The compiling of the first minute would share the two cores with the browser.
    with serving(
        instance, "--preset", preset, command=TIMED_SERVER, FACO_CACHE=cache, FRAME_LOG=str(log), FACO_PRECOMPILE="0"
    ) as url:
        user = Visitor(browser, is_new=True).open(url)
        for speed in ("30 a second", "flat out"):
            if speed == "flat out":
                user.flat_out()
            user.press("Play")
            user.wait_for_iteration(user.iteration + 5, ">")
            skipped = len(log.read_text().split())
            frames, iterations = user.page.evaluate(COUNT_FRAMES, SECONDS)
            server = np.diff(np.array(log.read_text().split()[skipped:], dtype=float)).mean()
            pauses = []
            for _ in range(5):
                pauses.append(user.button("Pause").evaluate(TIME_PAUSE))
                user.press("Play")
                user.page.wait_for_timeout(500)
            user.pause()
            share = f"{iterations * unwatched.seconds / unwatched.iterations:.0%}" if speed == "flat out" else ""
            row(problem.name, speed, f"{frames:.1f}", f"{1000 * server:.1f}", f"{max(pauses):.0f}", share)
        user.page.close()


if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = chromium.launch(playwright)
        if not sys.argv[1:]:
            heading("Start", "Page usable (s)", "First step shown (s)")
            row("cold", *np.round(seconds_to_start(browser, folder), 1))
            row("warm, median of 5", *np.median([seconds_to_start(browser, folder) for _ in range(5)], axis=0).round(1))
        heading(
            "Instance", "Speed", "Frames a second", "Server ms a frame", "Pause, worst of 5 (ms)", "Of unwatched speed"
        )
        for name in sys.argv[1:] or ["uniform200"]:
            watch(browser, folder, *name.split(":"))
