"""`faco app`, with the processor time of its event loop and its snapshots written to the file FRAME_LOG."""

import os
import time

from faco.cli.main import main
from faco_app.colony.colony_thread import ColonyThread
from faco_app.colony.page import ColonyPage

if __name__ == "__main__":
    take_snapshot, draw, in_snapshots = ColonyThread.frame, ColonyPage._draw, [0.0]

    def timed_snapshot(runner):
        started = time.thread_time()
        snapshot = take_snapshot(runner)
        in_snapshots[0] += time.thread_time() - started
        return snapshot

    def logged_draw(*arguments):
        # The loop's whole time from frame to frame: drawing, serialising, sending and the acknowledgement.
        print(time.thread_time() + in_snapshots[0], file=log, flush=True)
        return draw(*arguments)

    ColonyThread.frame, ColonyPage._draw = timed_snapshot, logged_draw
    with open(os.environ["FRAME_LOG"], "w") as log:
        main()
