"""Imports HoloViews before any page is built. Needed with Panel 1.9 and 1.11.

Panel imports parts of HoloViews as soon as that is in `sys.modules`. If another thread is still importing it, one of
the two fails with an ImportError.
"""

from importlib import import_module


def import_holoviews_first() -> None:
    import_module("holoviews")
