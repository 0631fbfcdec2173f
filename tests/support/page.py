"""The Colony page, as a user works it."""

import os
import re
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from faco_app.colony.sliders import SLIDERS

PLOTS = ("matrix", "solution", "costs", "trails", "indicator")
#: What the browser of someone who uses the debugger remembers.
DEBUGGING = f"localStorage['faco-colony'] ??= JSON.stringify({{debugs: true, usual: {list(PLOTS)}}})"
#: Long enough for a cold compile on a busy machine.
PATIENCE = 1000 * int(os.environ.get("FACO_TEST_PATIENCE", 120))

#: Without the outermost pixels, which darken at each repaint.
PICTURE = """canvas => {
    if (!canvas.checkVisibility()) return null
    const copy = Object.assign(document.createElement("canvas"), {width: canvas.width - 2, height: canvas.height - 2})
    copy.getContext("2d").drawImage(canvas, -1, -1)
    return copy.toDataURL()
}"""

#: The pages switch a moment after the address. The login page and reports have no pages.
PAGE_HAS_SWITCHED = """() => {
    const named = location.hash.slice(1).split("/")[0] || "colony"
    return (document.body?.dataset.showing ?? named) === named
}"""

expect.set_options(timeout=PATIENCE)


class Visitor:
    def __init__(self, browser, size=(1440, 900), is_new=False, **settings):
        """A new visitor sees the page as it is at first. The others have the debugger and its plots on show."""
        self.page = page = browser.new_page(viewport={"width": size[0], "height": size[1]}, **settings)
        if not is_new:
            page.add_init_script(f"try {{ {DEBUGGING} }} catch {{}}")
        page.set_default_timeout(PATIENCE)
        self.faults = []

    def open(self, url, wait=True):
        page, host = self.page, urlsplit(url).netloc

        def check_host(request):
            parts = urlsplit(request.url)
            if parts.scheme not in ("data", "blob") and parts.netloc != host:
                self.faults.append(f"request to {request.url}")

        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", check_host)
        page.on("websocket", check_host)
        page.goto(url)
        if wait:
            self.wait_for_iteration(0)
        return self

    def on_show(self, locator):
        """Pages share names such as Step, and Playwright keeps to the element it found even if that then hides."""
        self.page.wait_for_function(PAGE_HAS_SWITCHED, polling=20)
        return locator.locator("visible=true")

    def button(self, name):
        start = re.compile(rf"^(. )?{re.escape(name)}(?!\w)")
        return self.on_show(self.page.get_by_role("button", name=start)).first

    def press(self, name):
        self.button(name).click()

    def field(self, label):
        """An option that has a slider goes by its name here."""
        if label in SLIDERS and self.page.evaluate("location.hash") in ("", "#colony"):
            label = SLIDERS[label].label
        return self.on_show(self.page.get_by_label(re.compile(rf"^{re.escape(label)}( \(.+\))?( ●)?\s*$")))

    def choose(self, label, start):
        field = self.field(label)
        option = field.locator("option").filter(has_text=re.compile(rf"^{re.escape(start)}( |$)")).first
        field.select_option(label=option.text_content())

    def type(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")

    def upload(self, path):
        self.page.locator("#upload").set_input_files(path)

    def paste(self, text):
        self.press("Paste a table")
        self.text("paste-text").fill(text)
        self.press("Use this table")

    def place_in(self, plot, x, y):
        """Where a point in a plot's own coordinates is on the screen."""
        return self.page.evaluate(
            """([name, x, y]) => {
                const view = Bokeh.index.query_one(view => view.model.name === name && view.frame)
                const {left, top} = view.el.getBoundingClientRect()
                return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
            }""",
            [plot, float(x), float(y)],
        )

    def select(self, label, option):
        self.on_show(self.page.get_by_label(label, exact=True)).select_option(label=option)

    def flat_out(self):
        self.select("Speed", "flat out")

    def go_to(self, iteration):
        self.type("Go to iteration", iteration)
        self.wait_for_iteration(iteration)

    def visit_page(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()

    def text(self, element_id):
        return self.page.locator(f"#{element_id}")

    def read(self, name):
        return float(self.page.locator(f"#{name}").inner_text().replace("\u202f", ""))

    @property
    def iteration(self):
        return int(self.read("iteration"))

    @property
    def message(self):
        return self.page.locator("#message")

    def wait_for_iteration(self, number, comparison="==="):
        shown = "Number(document.getElementById('iteration')?.textContent.replace(/\\D/g, ''))"
        self.page.wait_for_function(f"{shown} {comparison} {number}")

    def wait_for_instance(self, name):
        expect(self.page).to_have_title(re.compile(f"^{re.escape(name)}"))
        self.wait_for_iteration(0)

    def pause(self):
        """Also waits for the frames that were under way."""
        self.press("Pause")
        expect(self.button("Play")).to_be_visible()
        self.settle()

    def settle(self):
        before = None
        while before != (before := (self.iteration, self.pictures())):
            self.page.wait_for_timeout(800)

    def pictures(self):
        """What each plot's canvas shows."""
        return {plot: self.page.locator(f"#{plot}-card canvas:not(.overlay)").first.evaluate(PICTURE) for plot in PLOTS}

    def wait_for_another(self, plot, picture):
        canvas = self.page.locator(f"#{plot}-card canvas:not(.overlay)").first.element_handle()
        self.page.wait_for_function(
            f"([canvas, old]) => ({PICTURE})(canvas) !== old", arg=[canvas, picture], polling=100
        )

    def export(self, folder, what="Configuration"):
        self.press("Export")
        return self.download(folder, what)

    def download(self, folder, what):
        with self.page.expect_download() as download:
            self.press(what)
        path = Path(folder, download.value.suggested_filename)
        download.value.save_as(path)
        return path
