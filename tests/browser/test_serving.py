import socket
import subprocess

from playwright.sync_api import expect

from tests.support.processes import FACO, ROOT, environment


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
