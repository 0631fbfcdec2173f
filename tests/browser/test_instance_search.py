"""Finding and downloading an instance, from a mirror that the test serves on loopback."""

import sys

from playwright.sync_api import expect

from tests.app.test_instance_downloads import CHECKSUM, CONTENT, serving_mirror
from tests.support.page import Visitor
from tests.support.processes import serving

#: faco, with the stand-in's checksum for two entries and a folder of its own for downloads.
PROGRAM = f"""
import pathlib, runpy
from dataclasses import replace
from faco.catalogue import downloads, entries
for name in ("berlin52", "eil51"):
    entry = entries.catalogue()[name]
    entries.catalogue()[name] = replace(entry, source=replace(entry.source, sha256="{CHECKSUM}"))
downloads.cache_folder = pathlib.Path.cwd
runpy.run_module("faco", run_name="__main__")
"""


def find(user, words):
    user.press("Find an instance")
    expect(user.text("finder-search")).to_be_focused()
    user.page.keyboard.type(words)
    return user.page.locator("#finder-list b")


def test_search_download_and_failure(browser, tmp_path):
    command = (sys.executable, "-c", PROGRAM, "app", "--no-browser")
    with (
        serving_mirror() as mirror,
        serving(command=command, cwd=tmp_path, FACO_MIRROR=mirror.url, NO_PROXY="127.0.0.1") as url,
    ):
        user = Visitor(browser).open(f"{url}?instance=eil51")
        user.wait_for_instance("eil51")
        keyboard = user.page.keyboard

        expect(find(user, "flow 500 20")).to_have_text([f"ta{number}" for number in range(111, 121)])
        keyboard.press("Escape")
        expect(user.button("Find an instance")).to_be_focused()

        mirror.content = CONTENT.lower()
        expect(find(user, "in berlin")).to_have_text(["berlin52"])
        expect(user.text("finder-list")).to_contain_text("download")
        keyboard.press("Enter")
        expect(user.text("finder-message")).to_contain_text("wrong checksum")

        mirror.content = CONTENT
        mirror.may_finish.clear()
        user.press("Play")
        find(user, "").first.click()
        expect(user.text("finder-download")).to_contain_text("Downloading berlin52")
        expect(user.text("finder-message")).to_be_empty()
        expect(user.text("finder-download-amount")).to_have_text("2 of 4 kB")
        user.wait_for_iteration(user.iteration + 2, ">")
        user.press("Pause")
        expect(user.button("Play")).to_be_visible()
        mirror.may_finish.set()
        user.wait_for_instance("berlin52")
        expect(user.field("Instance")).to_have_value("berlin52 · size 52")
        expect(user.text("finder-download")).to_be_hidden()

        assert len(mirror.asked) == 3
        assert user.faults == []
        user.page.close()
