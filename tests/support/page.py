"""The Colony page, as a user works it."""

import re
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

PLOTS = ("matrix", "solution", "costs", "trails", "indicator")
#: Long enough for a cold compile on a busy machine.
PATIENCE = 120_000

expect.set_options(timeout=PATIENCE / 2)


class Visitor:
    def __init__(self, browser, size=(1440, 900)):
        self.page = page = browser.new_page(viewport={"width": size[0], "height": size[1]})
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

    def button(self, name):
        return self.page.get_by_role("button", name=name).locator("visible=true").first

    def press(self, name):
        self.button(name).click()

    def field(self, label):
        return self.page.get_by_label(re.compile(rf"^{re.escape(label)}( \(.+\))?( ●)?$")).locator("visible=true")

    def choose(self, label, start):
        field = self.field(label)
        option = field.locator("option").filter(has_text=re.compile(rf"^{re.escape(start)}( |$)")).first
        field.select_option(label=option.text_content())

    def type(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")

    def upload(self, path):
        self.page.locator("input[type=file]").set_input_files(path)

    def flat_out(self):
        handle = self.page.get_by_role("slider")
        for _ in range(4):
            handle.press("ArrowRight")
        expect(self.page.get_by_text("flat out")).to_be_visible()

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
        exported = "[...Bokeh.documents[0].all_models]"
        exported += ".some(m => m.type.endsWith('FileDownload') && m.filename.startsWith(name + '-'))"
        self.page.wait_for_function(f"name => {exported}", arg=name)
        self.wait_for_iteration(0)

    def pause(self):
        """Also waits for the frames that were under way."""
        self.press("Pause")
        expect(self.button("Play")).to_be_visible()
        self.settle()

    def settle(self):
        before = None
        while before != (before := (self.iteration, self.pictures())):
            self.page.wait_for_timeout(500)

    def pictures(self):
        """What each plot's canvas shows."""
        return {
            plot: self.page.locator(f"#{plot}-card canvas").first.evaluate("canvas => canvas.toDataURL()")
            for plot in PLOTS
        }

    def export(self, folder):
        with self.page.expect_download() as download:
            self.page.get_by_text("Export TOML").click()
        path = Path(folder, download.value.suggested_filename)
        download.value.save_as(path)
        return path
