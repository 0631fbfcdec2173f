"""Does the background jobs, then uses what the page offers, and prints the kernels that this still needed."""

import gc

from numba.core.dispatcher import Dispatcher

import faco
from faco.catalogue.entries import catalogue
from faco.configuration.compatibility import local_search_names
from faco.configuration.presets import PRESETS
from faco.debugger.layers import LAYERS
from faco_app.core import precompile


def kernels():
    found = (one for one in gc.get_objects() if isinstance(one, Dispatcher) and one.__module__.startswith("faco"))
    return {(one.__module__, one.__name__, str(types)) for one in found for types in one.signatures}


if __name__ == "__main__":
    precompile.compile_first_run()
    for jobs in precompile.JOBS.values():
        for job in jobs:
            job()
    before = kernels()

    for entry in {
        (entry.problem, entry.size, entry.file): entry for entry in catalogue().values() if entry.is_bundled
    }.values():
        faco.solve(faco.load(entry.name), faco.preset("mmas", ants=1, local_search="specific"), iterations=1)
    for name, ends in (
        ("europe50", {}),
        ("europe50", {"open": True}),
        ("uniform1000", {}),
        ("tai12a", {}),
        ("ta001", {}),
        ("economy30", {}),
    ):
        problem = faco.load(name, **ends)
        searches = local_search_names(problem) if problem.size < 40 else problem.local_searches()
        for config in (*map(faco.preset, PRESETS), *(faco.preset("mmas", local_search=search) for search in searches)):
            run = faco.Run(problem, config.with_options(ants=2))
            run.step_decision(), run.step_phase(), run.go_to(2), run.diagnose()
            for layer in LAYERS:
                run.layer(layer)
    faco.DoubleBridge().run(), faco.LoopGraph(memory=True).run()
    assert len(before) > 50
    for kernel in sorted(kernels() - before):
        print(kernel)
