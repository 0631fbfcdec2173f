"""How long the Explore page's first map takes in Chromium, from the click, with workers that have yet to start."""

import sys
import time

from playwright.sync_api import expect, sync_playwright

from tests.benchmarks.report import heading, row
from tests.browser.test_explore_page import CELLS
from tests.support import chromium
from tests.support.page import Visitor
from tests.support.processes import serving

MOST_SECONDS = 5
IS_FILLED = f"plotViewIn(document.getElementById('map-card')) && {CELLS}.data_source.get_column('text').every(Boolean)"


def measure(browser):
    with serving(FACO_PRECOMPILE="0") as address:
        user = Visitor(browser).open(address)
        started = time.perf_counter()
        user.visit_page("Explore")
        user.page.wait_for_function(IS_FILLED, polling=100)
        filled = time.perf_counter() - started
        expect(user.text("explore-status")).to_have_text("180 runs.")
        whole = time.perf_counter() - started
        user.page.close()
    return filled, whole


if __name__ == "__main__":
    with sync_playwright() as playwright:
        started_browser = chromium.launch(playwright)
        measure(started_browser)  # compiles
        times = sorted(measure(started_browser) for _ in range(3))
    heading("Every cell has a run (s)", "All five seeds (s)")
    for pair in times:
        row(*(f"{seconds:.1f}" for seconds in pair))
    sys.exit(f"The median is not under {MOST_SECONDS} s." if times[1][0] >= MOST_SECONDS else 0)
