import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.page import PATIENCE
from tests.support.processes import FACO, ROOT, environment, serving, unused_port


@pytest.mark.lengthy
def test_panel_serve_with_a_cold_cache_says_that_it_compiles(visit, tmp_path):
    port = unused_port()
    line = [FACO.with_name("panel"), "serve", ROOT / "app", "--address", "127.0.0.1", "--port", str(port)]
    variables = environment(FACO_CACHE=str(tmp_path))
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=variables) as server:
        try:
            assert any("running at" in text for text in server.stdout)
            user = visit(f"http://localhost:{port}/app", wait=False)
            expect(user.message).to_contain_text("Compiling the engine")
            user.page.set_default_timeout(3 * PATIENCE)  # it compiles everything, beside the other tests
            user.wait_for_iteration(0)
            expect(user.message).to_be_empty()
            user.page.close()
        finally:
            server.kill()


def test_a_reload_and_a_dropped_connection_bring_the_run_back(visit, server):
    user = visit()
    user.page.add_init_script(
        "WebSocket = class extends WebSocket { constructor(...a) { window.lastSocket = super(...a) } }"
    )
    user.paste("name;x;y\nA;0;0\nB;3;0\nC;3;4\nD;1,5;2")
    user.wait_for_instance("pasted-1")
    user.go_to(40)
    user.go_to(30)
    user.select("Layer", "Heuristic η")
    expect(user.text("matrix-caption")).to_contain_text("heuristic")
    for leave in (user.page.reload, lambda: user.page.evaluate("lastSocket.close()")):
        with user.page.expect_navigation():
            leave()
        expect(user.text("status")).to_contain_text("iteration 30 of 40 · best 12")
        expect(user.text("layer")).to_have_value("heuristic")
        expect(user.field("Instance")).to_have_value("pasted-1 · uploaded")
    assert visit().iteration == 0
    user.page.goto(f"{server}?instance=ta001&iteration=2")
    user.wait_for_iteration(2)


@pytest.mark.lengthy
def test_a_classroom_has_a_password_limits_and_private_results(visit, tmp_path):
    with serving("--classroom", "--address", "127.0.0.1", FACO_PASSWORD="ant hill") as url:

        def enter(place=""):
            user = visit(url + place, wait=False)
            user.type("Password", "wrong")
            expect(user.page.get_by_role("alert")).to_have_text("That is not the password.")
            user.type("Password", "ant hill")
            return user

        one = enter("?instance=ta001&iteration=3")
        one.wait_for_iteration(3)
        one.type("ants", 20_000)
        expect(one.message).to_contain_text("Use 10000 at most")
        (tmp_path / "big.tsp").write_bytes(b"1" * 9 * 2**20)
        one.upload(tmp_path / "big.tsp")
        expect(one.message).to_have_text("big.tsp is larger than the limit of 8 MB for uploads.")
        one.press("Step")
        one.wait_for_iteration(4)
        one.visit_page("Experiments")
        one.field("Seeds").fill("2")
        one.press("Start")
        expect(one.text("standings")).to_contain_text("Wilcoxon")

        other = enter("#experiments")
        expect(other.text("experiments-instances")).to_contain_text("europe50")
        expect(other.text("experiments-earlier")).to_be_disabled()
        for user in (one, other):
            user.page.close()


def test_two_reloads_during_a_slow_iteration_and_a_run_that_has_gone(visit, tmp_path):
    (tmp_path / "slow.py").write_text(
        "import os, threading, time\n"
        "class Slow:\n"
        "    size = 6\n"
        "    def evaluate(self, solutions):\n"
        "        while threading.current_thread().name == 'faco-run' and os.path.exists('hold'):\n"
        "            open('held', 'w').close()\n"
        "            time.sleep(0.05)\n"
        "        return solutions[:, 0] + 1\n"
    )
    with serving("--problem", "slow.py:Slow", cwd=tmp_path) as url:
        user = visit(url)
        user.type("ants", 7)
        user.go_to(2)
        (tmp_path / "hold").touch()
        user.press("Step")
        while not (tmp_path / "held").exists():
            user.page.wait_for_timeout(50)
        for _ in range(2):
            user.page.reload()
            expect(user.message).to_have_text("Preparing the run.")
            expect(user.text("status")).to_contain_text("iteration 0")
        (tmp_path / "hold").unlink()
        user.wait_for_iteration(3)
        expect(user.field("ants")).to_have_value("7")

        user.page.add_init_script("sessionStorage.faco = JSON.stringify({tokens: ['expired'], link: ''})")
        user.page.reload()
        expect(user.message).to_have_text("The server no longer has this tab's earlier run, so this is a new one.")
        user.page.close()
