"""The Colony page inside a notebook, on the user's own run."""
