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
    ghosts = [(ghost.fork, np.column_stack([ghost.column(name) for name in log.columns])) for ghost in run.ghosts]
    # A rule's memory may hold any object, and a file holds no pickles. So such states are replayed instead.
    states = [state for state in (now, *spread) if not state.memory]
    history = RunHistory(
        states, now.iteration, run.last_iteration, log.columns, log.rows.array, log.stride, log.events.array, ghosts
    )
    # The file holds the instance's numbers, so there is no table left to read.
    return write_saved_run(run.problem, replace(spec_of(run), read_options=ReadOptions()), history)


def restore_history(run: "Run", file: SavedRun) -> int:
    """`run` is new, with the file's problem, configuration and seed.

    Returns the iteration at which it was saved. If the run is not there yet, it must be replayed to there.
    """
    if not file.has_history:
        return 0
    log = run.engine.log
    history = file.history(run.problem, run.engine.state.tau.shape, list(run.engine.own.indicators))
    log.start_with(history.columns[len(COLUMNS) :])
    log.rows.replace(history.rows)
    log.events.replace(history.events)
    log.stride, log.end = history.stride, history.last_iteration
    for state in reversed(history.states):
        run.timeline.checkpoints.add(state)
    ghosts = history.ghosts[-MOST_GHOSTS:]
    run.ghosts = [Ghost(fork, dict(zip(log.columns, rows.T, strict=True))) for fork, rows in ghosts]
    if history.states and history.states[0].iteration == history.iteration:
        run.engine.restore(history.states[0])
    return history.iteration
