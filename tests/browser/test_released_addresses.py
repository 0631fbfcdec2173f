"""The addresses of release 439222c, which lecturers have put on their slides."""

import zipfile

from playwright.sync_api import expect

from tests.support.processes import ROOT

PAGES = {
    "colony": "Pheromone matrix",
    "bridge": "1000 colonies",
    "graph": "loop-erasure",
    "compare": "Over many seeds",
    "experiments": "Open earlier results",
    "lessons": "The late shortcut",
}
LESSONS = [
    "equal-bridges", "the-short-bridge", "the-late-shortcut", "loops", "alpha-against-beta", "stagnation",
    "bounds-and-restarts", "the-local-update", "what-a-trail-means", "local-search",
]  # fmt: skip


def test_each_page_and_lesson_is_at_its_address(visit, server):
    user = visit()
    for name, words in PAGES.items():
        user.page.goto(f"{server}#{name}")
        expect(user.page.locator(f"[data-page={name}]:visible", has_text=words)).not_to_have_count(0)
    title = ""
    for name in LESSONS:
        user.page.goto(f"{server}#lessons/{name}")
        expect(user.text("lesson-title")).not_to_have_text(title)
        title = user.text("lesson-title").inner_text()


def test_a_link_with_every_kind_of_key_opens_its_moment(visit, server):
    query = "format=1&instance=uniform30&preset=acs&seed=2&start=3&open=true&ants=7&change=5:rho=0.3&iteration=9"
    user = visit(f"{server}?{query}", wait=False)
    user.wait_for_iteration(9)
    assert user.read("best") == 4720647


def test_a_link_to_the_former_auto_opens_with_that_preset(visit, server):
    query = zipfile.ZipFile(ROOT / "tests/formats/format-1-auto.zip").read("economy30.link").decode()
    user = visit(f"{server}{query}", wait=False)
    user.wait_for_iteration(12)
    assert user.read("best") == 10234
    variants = user.page.get_by_label("Variant").first
    expect(variants.locator("option:checked")).to_contain_text("auto-0.2")
    variants.select_option(label="auto · Tuned for the problem")
    expect(variants).not_to_contain_text("auto-0.2")
