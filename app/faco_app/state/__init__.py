"""One browser tab's run, without any widget."""
