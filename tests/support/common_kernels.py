"""Fills the cache as a server does: `python -m tests.support.common_kernels LIST...` for lists of its jobs."""

import sys

from faco_app.core import precompile

if __name__ == "__main__":
    for jobs in sys.argv[1:]:
        precompile.compile_in_process(jobs)
