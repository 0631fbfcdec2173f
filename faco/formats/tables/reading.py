"""How a table is read: the layout that fits it best, the roles of its columns, and notes on what was guessed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from faco.configuration.read_options import LAYOUT_TITLES, ReadOptions
from faco.errors import FacoError, listed
from faco.formats.sheets.sheet import Sheet
from faco.formats.tables.chosen_columns import with_chosen_columns
from faco.formats.tables.finding import find_table
from faco.formats.tables.fit import Certainty, Fit, roles_as_text
from faco.formats.tables.joined_cells import with_cells_split
from faco.formats.tables.layouts import LAYOUTS
from faco.formats.tables.roads import marks_of
from faco.formats.tables.table import FROM, SKIP, TO, Table
from faco.formats.tables.units import without_units
from faco.problem import TrustedProblem

_MOST_RIVALS = 3
_OTHERWISE = "If it is something else, say so with --layout and --columns."


@dataclass(frozen=True, eq=False)
class Reading:
    #: With all its columns, also those that are left out.
    table: Table
    #: None if no layout could be chosen.
    layout: str | None
    #: One for each column of the table.
    roles: Sequence[str]


class TableError(FacoError):
    """A table was found, but could not be read. `reading` is as far as faco came."""

    def __init__(self, message: str, reading: Reading | None = None, is_unclear: bool = False) -> None:
        super().__init__(message)
        self.reading = reading
        #: Otherwise the layout is certain, and a cell is at fault.
        self.is_unclear = is_unclear


def table_in(sheet: Sheet, options: ReadOptions) -> Table:
    if not len(sheet):
        raise FacoError(f"{sheet.name} is empty.")
    return find_table(with_cells_split(without_units(sheet.without_values(marks_of(options.no_road)))), options)


def read_table(
    whole: Table, options: ReadOptions, kind: str | None, likely_kind: str | None
) -> tuple[TrustedProblem, Reading]:
    """`kind` is binding. `likely_kind` only settles what the content leaves open."""
    reading, is_unclear = Reading(whole, None, [SKIP] * whole.width), True
    try:
        table = with_chosen_columns(whole, options.columns) if options.columns else whole
        fit, rivals = _choose(table, options, kind, likely_kind)
        role_of = {table.key(column): role for column, role in fit.roles.items()}
        reading = Reading(whole, fit.layout, [role_of.get(key, SKIP) for key in whole.body.column_keys])
        is_guess = _is_guess(fit, rivals, options, kind)
        size_notes = _check_sizes(table, fit, is_guess)
        is_unclear = is_guess or bool(options)
        problem = fit.build(options.no_road)
    except FacoError as error:
        raise TableError(str(error), reading, is_unclear) from None
    is_settled = bool(options.columns)
    guesses = [_guess_note(table, fit, rivals)] * is_guess + list(fit.doubts)
    left_out = [] if is_settled else _left_out_notes(table, fit)
    problem.notes = [*guesses, *table.body.notes, *size_notes, *left_out, *problem.notes]
    return problem, reading


def _choose(table: Table, options: ReadOptions, kind: str | None, likely_kind: str | None) -> tuple[Fit, list[Fit]]:
    """The best fit, and the others that are worth a mention."""
    every_fit = [fit for layout in LAYOUTS for fit in layout.fits(table)]
    fits = [fit for fit in every_fit if kind in (None, fit.kind) and _obeys(table, fit)]
    fits = [fit for fit in fits if options.layout in (None, fit.layout)]

    def rank(fit: Fit) -> tuple[int, bool]:
        # The page starts with a TSP, so to expect one says less than to expect another problem.
        is_expected = fit.kind == likely_kind and fit.certainty == Certainty.POSSIBLE
        if is_expected and (fit.kind, fit.layout) == ("lop", "matrix"):
            return Certainty.STATED, True
        is_promoted = is_expected and likely_kind != "tsp"
        return fit.certainty + is_promoted, is_expected or (fit.kind == likely_kind != "tsp")

    fits.sort(key=rank, reverse=True)
    if fits:
        best = fits[0]
        is_asked_for = (kind and best.certainty >= Certainty.RARE) or options.layout
        is_expected = best.certainty == Certainty.POSSIBLE and (best.kind == likely_kind or options.columns)
        if best.certainty >= Certainty.LIKELY or is_asked_for or is_expected:
            used = {column for column, role in best.roles.items() if role in (FROM, TO)}
            return best, [fit for fit in fits[1:] if fit.certainty >= Certainty.POSSIBLE and used <= {*fit.roles}]
    raise _refusal(table, options, kind, [fit for fit in fits or every_fit if fit.certainty >= Certainty.POSSIBLE])


def _obeys(table: Table, fit: Fit) -> bool:
    has_given_roles = all(fit.roles.get(column) == role for column, role in table.given.items())
    return has_given_roles and all(column in fit.roles for column in table.picked & {*table.other_columns})


def _is_guess(fit: Fit, rivals: Sequence[Fit], options: ReadOptions, kind: str | None) -> bool:
    if fit.certainty >= Certainty.CLEAR:
        return any(rival.certainty >= fit.certainty for rival in rivals)
    is_settled_by_kind = kind and fit.layout in ("matrix", "two-matrices")
    return bool(rivals) or not (is_settled_by_kind or options.layout)


def _title(fit: Fit) -> str:
    if fit.layout == "matrix":
        return "a matrix of distances" if fit.kind == "tsp" else "the matrix of a linear ordering"
    if fit.layout == "points":
        return "places by x, y and z" if "z" in fit.roles.values() else "places by x and y"
    return LAYOUT_TITLES[fit.layout]


def _offers(fits: Sequence[Fit]) -> str:
    """Whoever chooses a flow shop by jobs is then offered the one by machines."""
    shown = [fit for fit in fits if fit.layout != "machines" or not any(other.layout == "jobs" for other in fits)]
    return " ".join(f"For {_title(fit)}, say {fit.flags}." for fit in shown[:_MOST_RIVALS])


def _guess_note(table: Table, fit: Fit, rivals: Sequence[Fit]) -> str:
    cause = "No heading says what the table holds" if any(table.headings) else "The table has no header"
    if fit.certainty == Certainty.STATED:
        cause = "The headings fit more than one layout"
    if fit.layout in ("edges", "arcs") and {rival.layout for rival in rivals[:1]} <= {"edges", "arcs"} and rivals:
        cause = "The table does not say if its roads go both ways"
    has_no_other_kind = all(rival.kind == fit.kind == "fsp" for rival in rivals)
    sentences = (f"{cause}, so it is read as {_title(fit)}.", _offers(rivals), _OTHERWISE * has_no_other_kind)
    return " ".join(filter(None, sentences))


def _left_out_notes(table: Table, fit: Fit) -> list[str]:
    is_filled = np.any(table.body.filled, axis=0)
    columns = [column for column in range(table.width) if column not in fit.roles and is_filled[column]]
    if not columns:
        return []
    subject = f"Column{'s' * (len(columns) > 1)} {listed([table.title(column) for column in columns])}"
    in_use = roles_as_text(table, sorted(fit.roles.items()))
    return [f"{subject} {'are' if len(columns) > 1 else 'is'} left out. To use others, change --columns {in_use}."]


def _check_sizes(table: Table, fit: Fit, is_guess: bool) -> list[str]:
    """What a line above the table says must be true of it."""
    odd = [size for size in table.sizes if size not in fit.sizes]
    if not odd:
        return []
    first_row = f"--rows {table.body.row_numbers[0]}-"
    is_cut_short = fit.kind == "fsp" and len(table.sizes) == 2
    if len(odd) == len(table.sizes) or is_cut_short:
        cause = f"the size above the table is {odd[0]}, but as {_title(fit)} it has {fit.sizes[0]} items."
        way_out = f"If none is missing, say {first_row} to leave that line out."
        raise table.body.error(None, f"{cause} {f'{_OTHERWISE} ' * is_guess}{way_out}")
    return [f"The number {odd[0]} above the table is no size of it, and is left out. {first_row} says the same."]


def _refusal(table: Table, options: ReadOptions, kind: str | None, fits: Sequence[Fit]) -> FacoError:
    if len(unsaved := np.argwhere(table.body.is_number & np.isnan(table.body.values))):
        return table.fault(unsaved[0, 0], unsaved[0, 1], "expected a number")
    shape = f"{len(table)} × {len(table.number_columns)} numbers"
    if options.layout or options.columns or kind:
        asked = [f"--problem {kind}"] * bool(kind) + [f"--layout {options.layout}"] * bool(options.layout)
        cause = f"this table, with {shape}, does not fit {listed(asked + ['--columns'] * bool(options.columns))}."
        cause += " A QAP needs two square matrices of one size, one below the other or on two sheets." * (kind == "qap")
    elif kinds := list(dict.fromkeys(fit.kind for fit in fits)):
        subject = "this square table" if fits[0].layout == "matrix" else "no heading says what this table holds. It"
        cause = f"{subject} could be {listed(kinds, 'or')}." + " Say which with --problem." * (len(kinds) > 1)
    else:
        cause = f"this table, with {shape}, is in no layout that faco knows."
    others = f"The layouts are {', '.join(LAYOUT_TITLES)}. Choose with --layout, --columns and --rows."
    return table.body.error(None, f"{cause} {_offers(fits) or others}")
