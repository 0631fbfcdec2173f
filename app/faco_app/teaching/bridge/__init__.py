"""The Double bridge page."""
