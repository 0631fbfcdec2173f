"""An instance packed for a worker that shares no disk with us, and what results need to know of it."""

import hashlib
import pickle
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from faco.errors import FacoError
from faco.formats.run_file import RunSpec
from faco.formats.saved_run import SUFFIX, SavedRun, write_saved_run
from faco.formats.stored_instance import arrays_of
from faco.problem import TrustedProblem
from faco.problems.tsp.route import Route
from faco.user_code import MODULE_PREFIX, is_users_file


@dataclass(frozen=True)
class InstanceSummary:
    #: Unique in its experiment.
    name: str
    fingerprint: str
    problem: str
    size: int
    maximise: bool
    best_known: float | None
    #: What `faco run` needs for it, in the experiment's folder.
    arguments: Sequence[str]
    #: What was guessed or left out when it was read.
    notes: Sequence[str] = ()

    def described(self, with_notes: bool = True) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if key != "notes" or (value and with_notes)}

    @property
    def file(self) -> str:
        """Safe in any file system and any shell."""
        stem = re.sub(r"[^A-Za-z0-9]+", "-", self.name).strip("-")[:40] or "instance"
        return f"{stem}-{self.fingerprint[:8]}{SUFFIX}"


@dataclass(frozen=True)
class PackedInstance:
    instance: InstanceSummary
    content: bytes
    #: Then the content is a pickle. It goes to our own workers, and is never stored or read from a user.
    is_code: bool

    def unpack(self) -> TrustedProblem:
        return _unpacked(self.content, self.is_code)


@lru_cache(maxsize=32)
def _unpacked(content: bytes, is_code: bool) -> TrustedProblem:
    return pickle.loads(content) if is_code else SavedRun(content, "The instance").problem()


def pack(problems: Sequence[TrustedProblem]) -> list[PackedInstance]:
    """An instance that is given twice counts once. Different ones with one name are numbered."""
    packed_instances: dict[str, PackedInstance] = {}
    for problem in problems:
        if (digest := fingerprint(problem)) not in packed_instances:
            stem, taken = problem.name or problem.key, {packed.instance.name for packed in packed_instances.values()}
            names = (stem if number == 1 else f"{stem} ({number})" for number in range(1, len(taken) + 2))
            packed_instances[digest] = _packed(problem, next(name for name in names if name not in taken), digest)
    return list(packed_instances.values())


def fingerprint(problem: TrustedProblem) -> str:
    """Of its numbers or, for a user's own problem, of what some solutions are worth."""
    arrays = arrays_of(problem)
    if not arrays:
        places = np.arange(problem.size)
        orders = np.array([np.argsort(places * step % 10_007, kind="stable") for step in (1, 2503, 4391, 7919, 10_006)])
        arrays = {"values": problem.evaluate(orders.astype(np.int32))}
    digest = hashlib.sha256(f"{problem.key} {problem.size} {getattr(problem, 'formula', '')}".encode())
    digest.update(str(problem.ends.given if isinstance(problem, Route) else "").encode())
    for array in arrays.values():
        digest.update(np.ascontiguousarray(array, "<f8").tobytes())
    return digest.hexdigest()[:16]


def _packed(problem: TrustedProblem, name: str, digest: str) -> PackedInstance:
    about = (name, digest, problem.key, problem.size, problem.maximise, problem.best_known)
    origin, is_code = problem.origin, not arrays_of(problem)
    if is_code:
        arguments = origin.arguments(problem.key) if origin.code else []
        return PackedInstance(InstanceSummary(*about, arguments), pickled(problem, problem.key), True)
    is_named = origin.is_catalogued and not origin.ends
    arguments = [origin.instance or name] if is_named else [f"instances/{InstanceSummary(*about, []).file}"]
    summary = InstanceSummary(*about, arguments, tuple(problem.notes))
    return PackedInstance(summary, write_saved_run(problem, RunSpec(), None), False)


def pickled(value: Any, subject: str, functions: Iterable[Any] = ()) -> bytes:
    """With the code of users' files and of the modules that hold these `functions`, which a worker may not find."""
    import cloudpickle

    homes = {getattr(function, "__module__", None) for function in functions}
    for name, module in list(sys.modules.items()):
        if name.startswith(MODULE_PREFIX) or (name in homes and is_users_file(getattr(module, "__file__", None) or "")):
            cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(value)
    except Exception as error:
        raise FacoError(f"{subject} cannot be sent to a worker process: {error}") from error
