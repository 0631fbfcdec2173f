"""Finds a Chromium. Run as a module, it installs one if there is none."""

import os
import shutil
import subprocess
import sys

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def on_path():
    """The headless shell comes first: it is the same engine, and opens a page with two thirds of the work."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    """Without one on the PATH, Playwright uses its own."""
    return playwright.chromium.launch(executable_path=on_path(), args=_QUIET)


def install():
    if not on_path() and shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"])
        line = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", "chromium", "fonts-liberation"]
        subprocess.run(line, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
    if not on_path():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__":
    install()
