"""From a run to a saved run, and back."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from faco.configuration.read_options import ReadOptions
from faco.debugger.checkpoints import bytes_of
from faco.debugger.exports import spec_of
from faco.debugger.timeline import MOST_GHOSTS, Ghost
from faco.engine.trace_log import COLUMNS
from faco.formats.saved_run import RunHistory, SavedRun, write_saved_run

if TYPE_CHECKING:
    from faco.debugger.run import Run

#: Checkpoints in a file make the first jumps after opening it quick.
_FOR_CHECKPOINTS = 8e6
_MOST_CHECKPOINTS = 32


def saved_run_bytes(run: "Run") -> bytes:
    """An iteration that is under way is left out."""
    log, held, now = run.engine.log, run.timeline.checkpoints.states, run.stepper.last_whole_state()
    room = min(int(_FOR_CHECKPOINTS // bytes_of(now)), _MOST_CHECKPOINTS)
    spread = held[:: -(len(held) // room + 1)] if room else []
    ghosts = [(ghost.fork, np.column_stack([ghost.trace[name] for name in COLUMNS])) for ghost in run.ghosts]
    history = RunHistory([now, *spread], run.last_iteration, log.rows.array, log.stride, log.events.array, ghosts)
    # The file holds the instance's numbers, so there is no table left to read.
    return write_saved_run(run.problem, replace(spec_of(run), read_options=ReadOptions()), history)


def restore_history(run: "Run", file: SavedRun) -> "Run":
    """`run` is new, with the file's problem, configuration and seed. It is returned."""
    if not file.has_history:
        return run
    history, log = file.history(run.problem, run.engine.state.tau.shape), run.engine.log
    log.rows.replace(history.rows)
    log.events.replace(history.events)
    log.stride, log.end = history.stride, history.last_iteration
    for state in reversed(history.states):
        run.timeline.checkpoints.add(state)
    run.ghosts = [Ghost(fork, dict(zip(COLUMNS, rows.T, strict=True))) for fork, rows in history.ghosts[-MOST_GHOSTS:]]
    run.engine.restore(history.states[0])
    return run
