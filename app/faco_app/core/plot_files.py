"""Draws figures and animations for visitors to save, off the event loop."""

import re
from concurrent.futures import ThreadPoolExecutor

#: Each is one thread for the whole server, so that many visitors cannot crowd the runs out.
FIGURE_THREAD = ThreadPoolExecutor(1, "faco-figures")
ANIMATION_THREAD = ThreadPoolExecutor(1, "faco-animations")

_LONGEST_STEM = 80


def file_stem(text: str) -> str:
    """Fit for a file's name on any system."""
    return re.sub(r"[^\w.-]+", "-", text).strip(".-")[:_LONGEST_STEM] or "faco"
