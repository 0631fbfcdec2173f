"""The app under a sub-path, behind a real nginx and a real jupyter-server-proxy. Both listen on loopback."""

import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from playwright.sync_api import expect

import faco
from tests.support.page import PICTURE, Visitor
from tests.support.processes import ROOT, environment, serving, unused_port

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
WITHOUT_NETWORK = (
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
)  # fmt: skip
CELLS = (
    "import faco\nrun = faco.Run('europe50', faco.preset('mmas', restart=lambda tau, it: False))\nfaco.show(run)",
    "print('at', run.iteration, run.best.cost == faco.solve('europe50', iterations=run.iteration).cost)",
    "run.go_to(7)\nrun",
    "print('alpha', run.settings.alpha, 'at', run.iteration)",
)
LINK = "?instance=uniform30&seed=4&iteration=3"


@contextmanager
def running(line, port, **details):
    with subprocess.Popen(line, **details) as process:
        try:
            deadline = time.monotonic() + 120
            while socket.socket().connect_ex(("127.0.0.1", port)):
                assert process.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.1)
            yield process
        finally:
            for member in (process, *psutil.Process(process.pid).children(recursive=True)):
                member.kill()


def play_share_and_download(user, home, folder):
    user.wait_for_iteration(3)
    assert user.page.url.startswith(home + LINK)
    user.press("Play")
    user.wait_for_iteration(10, ">")
    user.pause()
    iteration = user.iteration
    assert faco.Run.open(user.export(folder, "Save the run")).iteration == iteration
    user.press("Share")
    expect(user.text("share-link")).not_to_have_value("")
    link = user.text("share-link").input_value()
    assert link.startswith(f"{home}?")
    user.page.goto(link)
    user.wait_for_iteration(iteration)
    assert user.read("best") == faco.solve(faco.load("uniform30"), seed=4, iterations=iteration).cost


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
@pytest.mark.parametrize("drops_path", [False, True])
@pytest.mark.lengthy
def test_behind_nginx_with_a_password(drops_path, visit, tmp_path):
    """With the location block of the manual."""
    port = unused_port()
    flags = ["--origin", f"ants.localhost:{port}", "--password", "ant hill", *["--prefix", "/ants"] * (not drops_path)]
    with serving(*flags) as url:
        location = (ROOT / "docs/serving.md").read_text(encoding="utf-8").split("```nginx")[1].split("```")[0]
        location = location.replace(":5006", f":{urlsplit(url).port}{'/' * drops_path}")
        folders = "".join(f"{kind}_temp_path {tmp_path};" for kind in ("client_body", "fastcgi", "uwsgi", "scgi"))
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; events {{}} http {{ access_log off; {folders}"
            f"proxy_temp_path {tmp_path}; server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        with running([NGINX, "-e", "stderr", "-c", tmp_path / "nginx.conf"], port):
            home = f"http://ants.localhost:{port}/ants/"
            user = visit(f"{home.rstrip('/')}{LINK}#colony", wait=False)
            user.type("Password", "wrong")
            expect(user.page.get_by_role("alert")).to_have_text("That is not the password.")
            user.type("Password", "ant hill")
            user.page.wait_for_url(f"{home}{LINK}#colony")
            play_share_and_download(user, home, tmp_path)
            user.page.close()


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory):
    """A real JupyterLab under a user's path, as on a JupyterHub: its address, its process and its folder."""
    port, folder = unused_port(), tmp_path_factory.mktemp("jupyter")
    settings = {
        "ip": "127.0.0.1", "port": port, "port_retries": 0, "base_url": "/user/a.b/", "allow_root": True,
        "allow_remote_access": True, "root_dir": folder,
    }  # fmt: skip
    line = [sys.executable, "-m", "jupyterlab", "--no-browser", "--IdentityProvider.token=secret", *WITHOUT_NETWORK]
    line += [f"--ServerApp.{name}={value}" for name, value in settings.items()]
    variables = environment(**{f"JUPYTER_{kind}_DIR": str(folder) for kind in ("CONFIG", "DATA", "RUNTIME")})
    with running(line, port, env=variables, stderr=subprocess.DEVNULL) as process:
        yield f"http://hub.localhost:{port}/user/a.b/", process, folder


@pytest.mark.lengthy
def test_through_jupyter_server_proxy_under_a_users_path(jupyter, visit, tmp_path):
    base, process, _ = jupyter
    user = visit(f"{base}login?token=secret&next=/user/a.b/api", wait=False)
    user.faults.clear()  # Jupyter's own
    user.page.goto(f"{base}faco/{LINK}")
    play_share_and_download(user, f"{base}faco/", tmp_path)

    # Another user of the same computer meets the password.
    [app] = [child for child in psutil.Process(process.pid).children() if "app" in child.cmdline()]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert b'type="password"' in direct.open(f"http://localhost:{app.cmdline()[-1]}/").read()
    user.page.close()


def test_the_view_in_jupyterlab_takes_turns_with_the_cells(jupyter, browser, tmp_path):
    base, _, folder = jupyter
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / "show.ipynb")
    page = Visitor(browser, is_new=True).page
    page.goto(f"{base}lab/tree/show.ipynb?token=secret")
    page.get_by_text("| Idle").wait_for()

    def run_cell(index):
        cell = page.locator(".jp-Notebook .jp-CodeCell").filter(has_text=CELLS[index].splitlines()[0][:11]).first
        cell.locator(".cm-content").click()
        page.keyboard.press("Control+Enter")
        return cell.locator(".jp-OutputArea")

    view = run_cell(0).frame_locator("iframe")
    iteration, matrix = view.locator("#iteration"), view.locator("#matrix-card canvas:not(.overlay)").first
    expect(iteration).to_have_text("0")
    before = matrix.evaluate(PICTURE)
    view.locator("#play").click()
    expect(iteration).to_have_text(re.compile(r"\d\d"))
    assert matrix.evaluate(PICTURE) != before
    page.screenshot(path=tmp_path / "jupyterlab.png")
    for width in (1280, 900, 1440):
        page.set_viewport_size({"width": width, "height": 900})
        assert view.locator("header").evaluate("header => header.scrollHeight <= header.clientHeight")

    printed = run_cell(1)
    expect(printed).to_have_text(re.compile(r"at \d+ True"))
    expect(view.locator("#play")).to_have_text("Play")
    expect(iteration).to_have_text(re.search(r"\d+", printed.inner_text())[0])
    expect(run_cell(2).locator("table")).to_contain_text("iteration7")
    expect(iteration).to_have_text("7")

    view.get_by_role("button", name="Reset").first.click()
    expect(iteration).to_have_text("0")
    view.locator("#option-alpha").fill("3")
    view.locator("#option-alpha").press("Enter")
    view.get_by_role("button", name="Step").first.click()
    expect(iteration).to_have_text("1")
    expect(run_cell(3)).to_have_text("alpha 3.0 at 1")
    page.close()
