"""How soon a jump shows in Chromium after 10,000 iterations on 200 cities, and what a long history weighs."""

import random
import tracemalloc

import numpy as np
from playwright.sync_api import sync_playwright

import faco
from tests.benchmarks.report import heading, row
from tests.support import chromium
from tests.support.page import Visitor
from tests.support.processes import serving

#: From the slider's event to the end of the browser's frame that shows the iteration.
TIME_JUMP = """iteration => new Promise(done => {
    const [started, slider] = [performance.now(), document.getElementById("timeline")]
    const observer = new MutationObserver(() => {
        if (Number(document.getElementById("iteration").textContent.replace(/\\D/g, "")) !== iteration) return
        observer.disconnect()
        requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now() - started)))
    })
    observer.observe(document.getElementById("status"), {childList: true})
    slider.value = iteration
    slider.dispatchEvent(new Event("input", {bubbles: true}))
})"""


def jumps():
    heading("Jumps", "Median (ms)", "Worst (ms)")
    with sync_playwright() as playwright, serving("uniform200") as url:
        user = Visitor(chromium.launch(playwright)).open(url)
        user.go_to(10_000)
        times = []
        for iteration in random.Random(1).sample(range(10_000), 100):
            user.page.wait_for_timeout(100)
            times.append(user.page.evaluate(TIME_JUMP, iteration))
        row(len(times), f"{np.median(times):.0f}", f"{max(times):.0f}")


def memory():
    heading("Instance", "Iterations", "Budget (MB)", "Peak (MB)")
    for name, budget, iterations in (("uniform200", 200, 60_000), ("uniform200", 10, 60_000), ("circle24", 1, 200_000)):
        problem = faco.load(name)
        faco.Run(problem).go_to(2)
        run = faco.Run(problem, faco.preset("mmas", ants=5), memory=budget)
        tracemalloc.start()
        run.go_to(iterations)
        row(name, iterations, budget, f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f}")
        tracemalloc.stop()


if __name__ == "__main__":
    jumps()
    memory()
