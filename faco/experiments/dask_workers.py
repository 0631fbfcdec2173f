"""Runs on a Dask cluster. Tasks name nothing of faco, so only the workers need it, and they say which they have."""

import pickle
import time
from collections.abc import Callable
from typing import Any

from faco import __version__
from faco.errors import FacoError
from faco.experiments.jobs import Job, Outcome
from faco.experiments.packed_instance import PackedInstance
from faco.experiments.workers import DIED, Work, Workers

_SECONDS_TO_CONNECT = 10
_KEPT = "What was finished is kept, and the same command resumes."


class DaskWorkers(Workers):
    def __init__(self, address: str) -> None:
        super().__init__()
        try:
            from distributed import Client
        except ImportError:
            raise FacoError('A scheduler needs Dask. Install faco with its extra: pip install ".[dask]".') from None
        try:
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise FacoError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        self._task = _new_task()
        self._shipped: dict[str, Any] = {}
        self._room, self._counted = 0, 0.0

    def close(self) -> None:
        self._client.close()

    def _has_room(self, running: int) -> bool:
        if self._client.status != "running":
            raise FacoError(f"The Dask scheduler has gone. {_KEPT}")
        if time.monotonic() - self._counted > 2:
            self._room, self._counted = 4 * sum(self._client.nthreads().values()), time.monotonic()
        return running < max(self._room, 4)

    def _submit(self, job: Job, packed: PackedInstance, work: Work) -> Any:
        digest = packed.instance.fingerprint
        if digest not in self._shipped:
            # A task rather than scattered data, which would be lost with its worker.
            self._shipped[digest] = self._client.submit(bytes, pickle.dumps(packed), pure=False)
        call = pickle.dumps((work, job.packed()))
        return self._client.submit(self._task, __version__, self._shipped[digest], call, pure=False)

    def _collect(self, future: Any) -> Outcome:
        from distributed import KilledWorker

        try:
            outcome = future.result()
        except KilledWorker:
            return {"error": DIED}
        except Exception as error:
            raise FacoError(f"The Dask cluster failed ({type(error).__name__}: {error}). {_KEPT}") from None
        if isinstance(outcome, str):
            raise FacoError(f"The Dask worker at {outcome}. Install faco {__version__} there, as here. {_KEPT}")
        return outcome


def _new_task() -> Callable[[str, bytes, bytes], Outcome | str]:
    """Dask sends a nested function's code. Of any other it sends the name, which the scheduler would have to import."""

    def task(version: str, packed: bytes, call: bytes) -> Any:
        from distributed import get_worker

        try:
            import faco
        except ImportError as error:
            return f"{get_worker().address} cannot import faco ({error})"
        if (found := getattr(faco, "__version__", "of no version")) != version:
            return f"{get_worker().address} has faco {found}"
        function, *arguments = pickle.loads(call)
        return function(pickle.loads(packed), *arguments)

    return task
