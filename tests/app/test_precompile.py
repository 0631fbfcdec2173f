"""After the background jobs, nothing that the page offers needs another kernel."""

import subprocess
import sys
import time

import psutil

from tests.support.processes import ROOT, environment, serving


def test_no_bundled_instance_preset_or_step_needs_a_further_kernel():
    done = subprocess.run(
        [sys.executable, "-m", "tests.support.use_everything"],
        cwd=ROOT,
        env=environment(),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_a_cold_server_compiles_at_the_lowest_priority_and_not_beyond_its_own_end(tmp_path):
    with serving(cwd=ROOT, FACO_CACHE=str(tmp_path), FACO_PRECOMPILE="1"):
        deadline, compilers = time.monotonic() + 120, []
        while not compilers:
            assert time.monotonic() < deadline
            time.sleep(0.1)
            children = psutil.Process().children(recursive=True)
            compilers = [
                child for child in children if "faco_app.core.precompile" in child.cmdline() and child.nice() == 19
            ]
    while any(child.is_running() and child.status() != psutil.STATUS_ZOMBIE for child in compilers):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert not list(tmp_path.glob("kernels/compiled-*"))
