"""A flow shop with a row for each operation: its job, its machine and its time."""

from collections.abc import Iterator

import numpy as np

from faco.errors import quoted
from faco.formats.headings import JOB_DETAILS, JOBS, MACHINES, mentions, words_of
from faco.formats.tables.fit import Certainty, Fit
from faco.formats.tables.layouts.shop import in_numbered_order, shop_of
from faco.formats.tables.side_columns import ids_by_heading
from faco.formats.tables.table import MACHINE, NAME, VALUE, Table
from faco.limits import check_limit, limits
from faco.problems.fsp.problem import FlowShop

_TIME = frozenset(("time", "duration", "processing", "dauer", "tiempo", "tempo", "durée", "czas", "время", "时间"))


def fits(table: Table) -> Iterator[Fit]:
    single = [column for column in range(table.width) if column not in table.series]
    jobs, machines = table.headed(NAME, JOBS, single), table.headed(MACHINE, MACHINES, single)
    is_headed = bool(jobs and machines) and jobs[0] != machines[0] and len(table.given_as(MACHINE)) < 2
    if not is_headed and table.width != 3:
        return
    job, machine = (jobs[0], machines[0]) if is_headed else (0, 1)
    others = [c for c in table.free(table.number_columns) if c not in (job, machine, *ids_by_heading(table))]
    others = [column for column in others if not mentions(table.headings[column], JOB_DETAILS)]
    if not (times := table.headed(VALUE, _TIME, others) or others[-1:]):
        return
    job_count, machine_count = (len(set(table.body.column_texts(column))) for column in (job, machine))
    is_full = job_count * machine_count == len(table) > job_count > 1
    if is_headed:
        certainty = Certainty.STATED if job_count < len(table) else Certainty.ON_REQUEST
    else:
        is_likely = job_count != machine_count and len(table) > 5 and not any(map(words_of, table.headings))
        certainty = (Certainty.LIKELY if is_likely else Certainty.POSSIBLE) if is_full else Certainty.ON_REQUEST
    roles = {job: NAME, machine: MACHINE, times[0]: VALUE}
    sizes = (job_count, machine_count, len(table))
    yield Fit("operations", "fsp", certainty, roles, lambda no_road: _build(table, job, machine, times[0]), sizes)


def _build(table: Table, job: int, machine: int, time: int) -> FlowShop:
    (jobs, rows), (machines, columns) = (_numbered(table.names(column)) for column in (job, machine))
    check_limit(len(jobs) * len(machines), limits().cells, "operations")
    values, times = table.numbers([time]), np.zeros((len(jobs), len(machines)))
    table.check(values >= 0, [time], "expected a time of 0 or more")
    counts = np.zeros(times.shape, dtype=int)
    np.add.at(counts, (rows, columns), 1)
    if (counts != 1).any():
        row, column = np.argwhere(counts != 1)[0]
        found = f"job {quoted(jobs[row])} has {counts[row, column]} times for machine {quoted(machines[column])}"
        raise table.body.error(None, f"{found}. In a flow shop, each job visits each machine once.")
    times[rows, columns] = values[:, 0]
    visits = columns[np.argsort(rows, kind="stable")].reshape(times.shape)
    problem = shop_of(in_numbered_order(times, machines), jobs)
    if (visits != visits[0]).any():
        problem.notes = ["The jobs list their machines in different orders. They are read as if all had one order."]
    return problem


def _numbered(texts: list[str]) -> tuple[list[str], np.ndarray]:
    place = {text: index for index, text in enumerate(dict.fromkeys(texts))}
    return list(place), np.array([place[text] for text in texts])
