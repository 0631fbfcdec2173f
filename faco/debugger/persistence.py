"""From a run to a saved run, and back."""

import numpy as np

from faco.debugger.checkpoints import bytes_of
from faco.debugger.exports import spec_of
from faco.debugger.timeline import MOST_GHOSTS, Ghost, Timeline
from faco.engine.trace import COLUMNS
from faco.formats.saved_run import RunHistory, SavedRun, write_saved_run

#: Checkpoints in a file make the first jumps after opening it quick.
_FOR_CHECKPOINTS = 8e6
_MOST_CHECKPOINTS = 32


def saved_run_bytes(run: Timeline) -> bytes:
    """An iteration that is under way is left out."""
    trace, held, now = run.trace, run._checkpoints.states, run._state_at_rest()
    room = min(int(_FOR_CHECKPOINTS // bytes_of(now)), _MOST_CHECKPOINTS)
    spread = held[:: -(len(held) // room + 1)] if room else []
    ghosts = [(ghost.fork, np.column_stack([ghost.trace[name] for name in COLUMNS])) for ghost in run.ghosts]
    history = RunHistory(
        [now, *spread], run.last_iteration, trace._rows.rows, trace._stride, trace._events.rows, ghosts
    )
    return write_saved_run(run.problem, spec_of(run), history)


def restore_history(run: Timeline, file: SavedRun) -> None:
    """`run` is new, with the file's problem, configuration and seed."""
    history, trace = file.history(run.problem, run._state.tau.shape), run.trace
    trace._rows.replace(history.rows)
    trace._events.replace(history.events)
    trace._stride, trace._end = history.stride, history.last_iteration
    for state in reversed(history.states):
        run._checkpoints.add(state)
    run.ghosts = [Ghost(fork, dict(zip(COLUMNS, rows.T, strict=True))) for fork, rows in history.ghosts[-MOST_GHOSTS:]]
    run._restore(history.states[0])
