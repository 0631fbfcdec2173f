import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from faco.garbage import collect_garbage_seldom
from tests.support.processes import ROOT, TEST_CACHE, environment

collect_garbage_seldom()
# Before numba loads. Processes that tests start inherit it, so that each kernel compiles once.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ["FACO_CACHE"] = str(TEST_CACHE)
os.environ["FACO_RESULTS"] = str(TEST_CACHE / "results")
# Most tests' servers live for a few seconds, which they would spend on preparing what the test does not use.
os.environ["FACO_PRECOMPILE"] = "0"
# No test may reach a real mirror: this is no URL, so a download fails before it connects.
os.environ["FACO_MIRROR"] = "no-mirror"


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since browser tests spend part of their time waiting."""
    return min((os.cpu_count() or 1) + 1, 4)


def pytest_xdist_setupnodes():
    """Compiles the kernels once, as a server does, since each worker's servers would do so at the same time."""
    if is_past_deadline():
        return
    line = [sys.executable, "-m", "tests.support.common_kernels"]
    with subprocess.Popen([*line, "engine"], cwd=ROOT, env=environment()):
        subprocess.run([*line, "problems", "real-numbers"], cwd=ROOT, env=environment())


def is_past_deadline():
    """CI sets one, in seconds since 1970, for the tests that it runs last."""
    return time.time() > float(os.environ.get("FACO_TEST_DEADLINE", "inf"))


def pytest_runtest_setup():
    if is_past_deadline():
        pytest.skip("CI has used up its time on this machine; `make test` runs this test")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("FACO_DATA")
    if not folder:
        pytest.skip("FACO_DATA does not name the folder of public benchmark files")
    assert Path(folder, "tsplib").is_dir(), f"FACO_DATA={folder} holds no benchmark files"
    return Path(folder).resolve()
