"""Spreads ants over threads. numba's own parallel loops can abort a server that calls them twice at once."""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


class Crew:
    def __init__(self, size: int) -> None:
        self.size = size
        self._pool = ThreadPoolExecutor(size - 1, "faco-ant") if size > 1 else None

    def for_each(self, count: int, job: Callable[[int], None]) -> None:
        """Run job(0) .. job(count − 1). The calling thread works too."""
        if self._pool is None:
            for index in range(count):
                job(index)
            return
        tickets = itertools.count()

        def work() -> None:
            while (index := next(tickets)) < count:
                job(index)

        others = [self._pool.submit(work) for _ in range(min(self.size, count) - 1)]
        try:
            work()
        finally:
            for other in others:
                other.result()
