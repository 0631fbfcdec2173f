"""The Colony page: one run, with the debugger."""
