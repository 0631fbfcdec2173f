"""Retakes the manual's pictures by following the tutorial in Chromium: `python docs/take_pictures.py`."""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import FilePayload, Locator, Page, ViewportSize, expect, sync_playwright

DOCS = Path(__file__).parent
PICTURES = DOCS / "pictures"
FACO = (sys.executable, "-m", "faco")
WINDOW = ViewportSize(width=1440, height=900)
_BROWSERS = ("chromium", "chromium-headless-shell", "chromium-browser", "google-chrome")
#: Long enough for a first start, which compiles.
PATIENCE_MS = 180_000


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    """Yields the address of a workbench of our own, which keeps its results in `folder`."""
    line = [*FACO, "app", "--no-browser", "--port", "0", "--results", str(folder)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            if not (address := re.search(r"http://\S+", server.stdout.readline())):
                sys.exit("faco app did not print its address.")
            yield address[0]
        finally:
            server.kill()


def shown(locator: Locator) -> Locator:
    """The pages share names such as Play, and only one page is visible."""
    return locator.locator("visible=true").first


def press(page: Page, name: str) -> None:
    shown(page.get_by_role("button", name=re.compile(rf"^(. )?{re.escape(name)}(?!\w)"))).click()


def visit(page: Page, name: str) -> None:
    page.get_by_role("link", name=name, exact=True).click()
    page.wait_for_function("document.body.dataset.showing === location.hash.slice(1)")


def choose_variant(page: Page, preset: str) -> None:
    field = shown(page.get_by_label("Variant"))
    field.select_option(label=field.locator("option", has_text=re.compile(f"^{preset} ")).text_content())
    expect(page.locator("#iteration")).to_have_text("0")


def go_to(page: Page, iteration: int) -> None:
    field = shown(page.get_by_label("Go to iteration"))
    field.fill(str(iteration))
    field.press("Enter")
    expect(page.locator("#iteration")).to_have_text(f"{iteration:,}".replace(",", "\u202f"))


def save(page: Page, path: Path, part: str | None = None) -> None:
    """Saves the window, or the `part` that a selector names, in 256 colours once it has stopped changing."""
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    before, now = None, b""
    while now != before:
        page.wait_for_timeout(1200)
        before, now = now, (shown(page.locator(part)) if part else page).screenshot()
    picture = Image.open(io.BytesIO(now)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(path, optimize=True)
    print(path.relative_to(DOCS), flush=True)


def tick_plots(page: Page, *titles: str) -> None:
    """Switches each of them on or off."""
    press(page, "Plots")
    for title in titles:
        page.locator("#plots-menu").get_by_label(title).click()
    page.keyboard.press("Escape")


def first_run(page: Page) -> None:
    page.locator("#debugger").check()
    go_to(page, 220)
    save(page, DOCS / "colony.png")
    x, y = page.evaluate("new Overlay('matrix').toScreen(14, 13)")
    page.locator("#matrix-card .plot").click(position={"x": x, "y": y})
    save(page, PICTURES / "working.png", "#history-card")
    press(page, "Close")
    go_to(page, 1400)
    save(page, PICTURES / "every-trail.png", "#every-trail-card")


def animation() -> None:
    options = ["--rho", "0.05", "--iterations", "180", "--frames", "45"]
    subprocess.run([*FACO, "animate", "europe50", *options, "--out", str(DOCS / "colony.gif")], check=True)


def stagnation(page: Page, folder: Path) -> Path:
    """Returns the exported configuration."""
    choose_variant(page, "ras")
    go_to(page, 300)
    tick_plots(page, "Trails over time", "Trails and bounds", "Indicators")
    page.locator("#indicator-choice").select_option("distance")
    expect(page.locator("#diagnosis")).to_contain_text(re.compile("early stagnation", re.IGNORECASE))
    save(page, PICTURES / "stagnation.png")

    for moment, name in ((5, "decision-early"), (300, "decision-late")):
        go_to(page, moment)
        press(page, "Decision")
        save(page, PICTURES / f"{name}.png", "#stage")

    go_to(page, 300)
    page.locator("#diagnosis button").first.click()
    page.wait_for_timeout(1000)
    go_to(page, 600)
    save(page, PICTURES / "remedy.png")

    press(page, "Export")
    with page.expect_download() as download:
        press(page, "Configuration")
    exported = folder / download.value.suggested_filename
    download.value.save_as(exported)
    page.keyboard.press("Escape")
    return exported


def advice(page: Page) -> None:
    press(page, "Reset")
    choose_variant(page, "as")
    go_to(page, 300)
    press(page, "Get advice")
    expect(page.locator("#advice-body")).to_contain_text("Apply")
    save(page, PICTURES / "advice.png", "#advice")
    page.locator("#advice").get_by_role("button", name="Close").click()


def preview(page: Page) -> None:
    """Europe's cities without their header, which leaves open whether the numbers are degrees."""
    rows = (DOCS.parent / "instances/tsp/europe50.csv").read_bytes().partition(b"\n")[2]
    page.locator("#upload").set_input_files(FilePayload(name="cities.csv", mimeType="text/csv", buffer=rows))
    save(page, PICTURES / "preview.png", "#preview")
    press(page, "Cancel")


def other_pages(page: Page) -> None:
    visit(page, "Compare")
    expect(page.locator("#differences")).to_contain_text("rho")
    page.get_by_label("Budget", exact=True).fill("300")
    press(page, "Start")
    expect(page.locator("#verdict")).to_contain_text("p ")
    field = shown(page.get_by_label("Go to iteration"))
    field.fill("60")
    field.press("Enter")
    expect(page.locator("#compare-status")).to_contain_text("60")
    page.evaluate("document.querySelector('[data-page=compare] main').scrollTo(0, 0)")
    save(page, PICTURES / "compare.png")

    visit(page, "Explore")
    expect(page.locator("#explore-status")).to_have_text("180 runs.")
    save(page, PICTURES / "explore.png")

    visit(page, "Experiments")
    press(page, "Trails or distances?")
    expect(page.locator("#experiments-count")).to_have_text("80 runs")
    press(page, "Start")
    expect(page.locator("#get-report")).to_be_visible()
    save(page, PICTURES / "experiments.png")

    visit(page, "Double bridge")
    press(page, "To the end")
    save(page, PICTURES / "bridge.png")


def batch_report(page: Page, exported: Path) -> None:
    """Runs the batch exactly as the tutorial gives it."""
    (command,) = re.findall(r"^faco (batch .*)", (DOCS / "tutorial.md").read_text(encoding="utf-8"), re.MULTILINE)
    subprocess.run([*FACO, *command.split()], cwd=exported.parent, check=True)
    page.goto((exported.parent / command.split()[-1] / "report.html").as_uri())
    expect(page.locator(".bk-Figure").first).to_be_visible()
    save(page, PICTURES / "batch-report.png")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    expect.set_options(timeout=PATIENCE_MS)
    # Without a Chromium on the PATH, Playwright uses its own.
    chromium = next(filter(None, map(shutil.which, _BROWSERS)), None)
    with tempfile.TemporaryDirectory() as name, serving(Path(name)) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-background-networking"]
        )
        page = browser.new_page(viewport=WINDOW)
        page.set_default_timeout(PATIENCE_MS)
        page.goto(address)
        first_run(page)
        exported = stagnation(page, Path(name))
        advice(page)
        preview(page)
        other_pages(page)
        batch_report(page, exported)
    animation()


if __name__ == "__main__":
    main()
