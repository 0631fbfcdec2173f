"""Runs faco as a user does."""

import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
TEST_CACHE = ROOT / ".faco_cache"
FACO = Path(sys.executable).with_name("faco")
EXAMPLE = f"{ROOT}/docs/examples/tardiness.py:Tardiness"


def environment(**extra):
    return {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"} | extra


def unused_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def faco(*arguments, status=0, cwd=None, command=FACO, **variables):
    done = subprocess.run(
        [command, *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=environment(**variables),
        timeout=300,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


@contextmanager
def serving(*arguments, log=None, cwd=None, command=(FACO, "app", "--no-browser"), **variables):
    """Yields the app's address."""
    line = [*command, "--port", "0", *map(str, arguments)]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=log, text=True, cwd=cwd, env=environment(**variables)
    ) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.kill()
