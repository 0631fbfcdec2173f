import json
import socket
import subprocess

from playwright.sync_api import expect

from tests.support.processes import FACO, ROOT, environment, faco


def test_the_bridge_agrees_with_the_command_and_leaves_the_run_alone(visit):
    user = visit()
    user.press("Step")
    user.wait_for_iteration(1)
    user.page.get_by_role("link", name="Double bridge").click()
    for ratio in (2, 1):
        shares = json.loads(faco("bridge", "--ratio", ratio, "--json").stdout)["short_share"]
        user.type("ratio", ratio)
        expect(user.page.locator("#short-wins")).to_have_text(f"{sum(share > 0.5 for share in shares) / 10:.1f}%")
    expect(user.page.locator("[data-page=bridge] .bk-Figure").locator("visible=true")).to_have_count(3)
    user.type("ratio", 0)
    expect(user.page.locator("#bridge-message")).to_contain_text("ratio must be a number from 1")

    user.page.go_back()
    user.press("Step")
    user.wait_for_iteration(2)


def test_the_bridge_has_its_own_address(visit, server):
    user = visit(f"{server}#bridge", wait=False)
    expect(user.page.locator("#short-wins")).to_be_visible()
    expect(user.page.locator("#matrix-card")).to_be_hidden()


def test_panel_serve_with_a_cold_cache_says_that_it_compiles(visit, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    line = [FACO.with_name("panel"), "serve", ROOT / "app", "--address", "127.0.0.1", "--port", str(port)]
    variables = environment(FACO_CACHE=str(tmp_path))
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=variables) as server:
        try:
            assert any("running at" in text for text in server.stdout)
            user = visit(f"http://localhost:{port}/app", wait=False)
            expect(user.message).to_contain_text("Compiling the engine")
            user.wait_for_iteration(0)
            expect(user.message).to_be_empty()
            user.page.close()
        finally:
            server.kill()
