"""What a visitor is told when something fails."""

import logging
from html import escape

from faco.errors import FacoError


def explained(error: Exception) -> str:
    """A plain message. The traceback of an unexpected error goes to the log."""
    if isinstance(error, FacoError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Use fewer ants, candidate lists or a smaller instance."
    logging.getLogger("faco").error("Unexpected failure", exc_info=error)
    return f"faco failed unexpectedly ({type(error).__name__}). The server's log has the details."


def error_html(message: str) -> str:
    return f'<p class="error">{escape(message)}</p>' if message else ""
