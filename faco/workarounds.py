"""The library's only use of a dependency's private names."""


def keep_loky_worker() -> None:
    """loky would take the loading of numba for a leak, and replace the process along with its instances."""
    import loky.process_executor

    loky.process_executor._MAX_MEMORY_LEAK_SIZE = 2**60
