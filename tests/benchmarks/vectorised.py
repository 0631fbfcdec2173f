"""Counts the packed vector instructions in the hottest loops, on x86-64 with AVX2 or AVX-512, and fails at a 0."""

import os
import re
import sys
import tempfile

from tests.benchmarks.report import heading, row

PACKED = re.compile(r"\bv(?:(?:add|sub|mul|max|min|cmp\w*|fn?madd\d+)p[sd]|p(?:add|max|min)\w+)\b.*%[yz]mm")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FACO_CACHE"] = folder  # numba shows no code that it has loaded from a cache

        import faco
        from faco.engine import choice_weights, indicators, trail_updates
        from faco.problems.fsp import search as fsp
        from faco.problems.lop import search as lop
        from faco.problems.qap import exchanges

        for name in ("tai20a", "ta001", "economy30"):
            faco.Colony(faco.load(name), faco.preset("mmas", local_search="specific")).step()

    heading("Kernel", "Packed instructions")
    counts = []
    for kernel in (
        trail_updates.evaporate, trail_updates.clamp, choice_weights.refresh_weights, indicators.trail_extremes,
        indicators.convergence_and_shares, exchanges._fill_placement_costs, exchanges.exchange, exchanges.any_below,
        fsp._best_insertions, lop._best_gains,
    ):  # fmt: skip
        counts.append(len(PACKED.findall(kernel.inspect_asm(kernel.signatures[0]))))
        row(f"`{kernel.__name__}`", counts[-1])
    sys.exit(0 in counts)
