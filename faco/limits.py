"""How much faco takes on. Each is checked before the memory is asked for."""

from dataclasses import dataclass

from faco.errors import FacoError

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limits:
    file_bytes: int = 256 * MEGABYTE
    upload_bytes: int = 64 * MEGABYTE
    #: Of a saved run or a workbook.
    unpacked_bytes: int = 2048 * MEGABYTE
    #: Of a CSV file or a workbook.
    cells: int = 10_000_000
    items: int = 1_000_000
    #: A side of a full matrix: 800 MB.
    matrix_items: int = 10_000
    #: 800 MB, and as much again for the heuristic.
    trails: int = 100_000_000
    #: Ants × items: 400 MB of solutions.
    placements: int = 100_000_000
    changes: int = 10_000
    #: Runs in a batch, a race or a comparison.
    runs: int = 1_000_000
    #: Of one such run.
    run_seconds: float | None = None
    history_megabytes: float = 200
    #: Simulated seconds or moves, over all colonies of a teaching model.
    model_steps: int = 20_000_000_000


#: For each visitor of a server that others can reach.
CLASSROOM = Limits(
    upload_bytes=8 * MEGABYTE, unpacked_bytes=64 * MEGABYTE, cells=300_000, items=3000, matrix_items=1000,
    trails=1_100_000, placements=200_000, changes=500, runs=2000, run_seconds=5, history_megabytes=25,
    model_steps=50_000_000,
)  # fmt: skip

_in_force = Limits()


def limits() -> Limits:
    return _in_force


def set_limits(new: Limits) -> None:
    """For the whole process."""
    global _in_force
    _in_force = new


def check_limit(amount: float, limit: float, what: str, way_out: str = "") -> None:
    if amount > limit:
        raise FacoError(f"{amount:,.0f} {what} are more than the limit of {limit:,.0f}. {way_out}".strip())


def check_items(count: float, needs_matrix: bool = False) -> None:
    check_limit(count, limits().items, "items")
    if needs_matrix:
        check_limit(count, limits().matrix_items, "items with a full matrix")
