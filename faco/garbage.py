"""Python's garbage collection, for the processes that faco owns. A library call leaves it as it is."""

import gc


def collect_garbage_seldom() -> None:
    """numba and Bokeh make a million objects that live to the end, and frequent collections would only walk them."""
    gc.set_threshold(200_000)
