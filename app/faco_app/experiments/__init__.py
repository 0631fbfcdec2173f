"""The Experiments page: batches and races."""
