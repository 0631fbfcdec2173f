"""Finds the table in a sheet: below a title, a line of sizes and a header, and above totals and remarks."""

from dataclasses import replace

import numpy as np

from faco.configuration.read_options import ReadOptions
from faco.errors import listed, quoted
from faco.formats.headings import TOTALS, is_only, is_telling
from faco.formats.sheets.sheet import Sheet
from faco.formats.tables import header
from faco.formats.tables.table import Table

_LONGEST_TITLE = 30
_MOST_CLOSING_ROWS = 20


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    """Where `rows` gives the first or the last row, nothing is guessed at that end."""
    wanted, rows = options.row_range, options.rows or "-"
    inside = sheet.within(wanted)
    if not inside.is_number.any() and not _is_list_of_pairs(inside):
        where = f"its {sheet.row_word}s {rows} hold" if options.rows else "this table holds"
        raise sheet.error(None, f"{where} no numbers.")
    if sheet.has_header is not None:
        table = _under(sheet, 0 if sheet.has_header else None, sheet.take(slice(int(sheet.has_header), None)))
        table = _without_units(replace(table, body=table.body.within(wanted)))
    elif rows[0] != "-" and not header.is_row_of_words(inside, 0):
        table = _under(sheet, _header_above(sheet, int(np.searchsorted(sheet.row_numbers, wanted.start))), inside)
    else:
        table = _below_title(inside)
    if rows[-1] == "-":
        table = _without_totals(_without_remarks(table))
    is_used = table.body.filled.any(axis=0) | np.array([bool(heading) for heading in table.headings])
    return table.of_columns(np.flatnonzero(is_used).tolist())


def _is_list_of_pairs(sheet: Sheet) -> bool:
    """Such as winners and losers, whose names come again and again."""
    return sheet.width > 1 and len(sheet) > 3 and len(set(sheet.column_texts(0)) & set(sheet.column_texts(1))) > 1


def _under(sheet: Sheet, header_row: int | None, body: Sheet) -> Table:
    if not len(body) or not body.filled.any():
        raise sheet.error(header_row, "there are no rows below this header.")
    if header_row is None:
        return Table(body, [""] * body.width)
    texts = sheet.row_texts(header_row)
    place = sheet.place(header_row) if sheet.row_numbers[header_row] else None
    return Table(body, texts if sheet.has_header else header.headings_for(body, texts), place)


def _header_above(sheet: Sheet, start: int) -> int | None:
    is_numbered = (
        start and sheet.has_numbers[start - 1] and header.is_numbered_header(sheet.take(slice(start - 1, None)))
    )
    return start - 1 if is_numbered else header.best_header(sheet, start)


def _below_title(sheet: Sheet) -> Table:
    if not sheet.is_number.any():
        has_header = not set(sheet.row_texts(0)) & {*sheet.column_texts(0)[1:], *sheet.column_texts(1)[1:]}
        return _under(sheet, 0 if has_header else None, sheet.take(slice(int(has_header), None)))
    sizes, sheet = _after_sizes(sheet)
    has_numbers, lengths = sheet.has_numbers, sheet.lengths
    start = first_number = int(has_numbers.argmax())
    # A title may hold a number, but is narrower than the header below it.
    for row in range(start + 1, min(start + _LONGEST_TITLE, len(sheet) - 1)):
        if header.is_row_of_words(sheet, row) and lengths[row] > lengths[:row].max() and has_numbers[row:].any():
            start = row + int(has_numbers[row:].argmax())
    if sizes and start == sizes[0] == len(sheet) - start == start - has_numbers[:start].sum() > 2:
        return _with_names(sheet.take(slice(start, None)), sheet.take(slice(start)), sizes)
    table = _from_row(sheet, start)
    if has_numbers[:start].sum() > 2 and sheet.is_number[:start].sum(axis=1).max() > 1:
        place = f"{sheet.row_numbers[first_number]}-{sheet.row_numbers[start - 1] - 1}"
        table = table.with_notes(f"The numbers above the header are left out. To read those, say --rows {place}.")
    return replace(table, sizes=sizes)


def _with_names(body: Sheet, lines: Sheet, sizes: tuple[int, ...]) -> Table:
    """The names have a line each, above or below the numbers."""
    names = [" ".join(filter(None, lines.row_texts(row))) for row in range(len(lines))]
    return Table(body.with_names(names), [""] * (body.width + 1), sizes=sizes)


def _from_row(sheet: Sheet, start: int) -> Table:
    """`start` is the first row with a number."""
    rest, below = sheet.take(slice(start, None)), sheet.take(slice(start + 1, None))
    header_row, is_numbered = header.best_header(sheet, start), len(below) and header.is_numbered_header(rest)
    place, number = sheet.place(start).capitalize(), sheet.row_numbers[start]
    only_counts, doubt = (
        len(below) and header.only_counts_columns(rest),
        f"{place} is taken as data. If it is a header, say --rows {number + 1}-.",
    )
    if header_row is not None and not (is_numbered and sheet.lengths[header_row] < sheet.lengths[start + 1]):
        table = _without_units(_under(sheet, header_row, sheet.take(slice(header_row + 1, None))))
        return table.with_notes(doubt) if only_counts and not any(map(is_telling, table.headings)) else table
    if is_numbered:
        return _under(sheet, start, below)
    if only_counts and header.is_unlikely_as_data(rest):
        note = f"{place} only counts the columns, so it is taken as a header. If it is data, say --rows {number}-."
        return _under(sheet, start, below).with_notes(note)
    if only_counts:
        return _under(sheet, None, rest).with_notes(doubt)
    lengths = sheet.lengths[max(start - 1, 0) :]
    if start and header.counts_up(lengths) and len(lengths) > 2:  # the first name of a triangle without its diagonal
        return _under(sheet, None, sheet.take(slice(start - 1, None)))
    if sheet.values[start, :2].tolist() == [len(below), sheet.width] and len(below) > 1:
        rest = rest.with_notes(f"{place} is taken as data, but could give the sizes. If so, say --rows {number + 1}-.")
    return _under(sheet, None, rest)


def _after_sizes(sheet: Sheet) -> tuple[tuple[int, ...], Sheet]:
    """A line of sizes has a few whole numbers, and is shorter than the rows below it."""
    sizes: list[int] = []
    for _ in range(3):  # the numbers of jobs and of machines, or of places and of roads, may have a line each
        row = int(sheet.has_numbers.argmax())
        if not _is_size_line(sheet, row):
            break
        sizes += map(int, sheet.values[row][np.isfinite(sheet.values[row])])
        sheet = sheet.take(slice(row + 1, None)).without_gaps()
    return tuple(sizes), sheet


def _is_size_line(sheet: Sheet, row: int) -> bool:
    numbers, lengths = sheet.values[row][np.isfinite(sheet.values[row])], sheet.lengths[row:]
    rows_below = lengths[1:][sheet.has_numbers[row + 1 :]]
    is_whole = len(numbers) and ((numbers >= 1) & (numbers < 1e9) & (numbers % 1 == 0)).all()
    if not is_whole or len(rows_below) < 2 or lengths[0] > 3 or not sheet.filled[row, : lengths[0]].all():
        return False
    is_under_a_header = row > 0 and sheet.lengths[row - 1] >= rows_below.max() and sheet.separator != " "
    is_in_a_triangle = header.counts_up(lengths[:4] - lengths[0]) and len(lengths) > 2
    if is_under_a_header or is_in_a_triangle:
        return False
    if lengths[0] == 1:
        return bool(rows_below.max() > 1)
    has_words = lengths[0] > len(numbers)
    has_names_below = np.isnan(sheet.values[row + 1 :, 0]).mean() > 0.5
    counts_rows = len(rows_below) in numbers or len(rows_below) - 1 in numbers
    is_narrower = len(numbers) < sheet.is_number[row + 1 :].sum(axis=1).max()
    is_short = (has_words and not has_names_below) or lengths[0] < np.median(rows_below)
    return bool(is_narrower and is_short and (counts_rows or (has_words and not has_names_below)))


def _without_units(table: Table) -> Table:
    """Rows without a number between the header and the data, unless they begin a matrix."""
    body = table.body
    count = int(body.has_numbers.argmax()) if table.has_words and body.has_header is not False else 0
    is_named_above = count and body.text(0, 0) in filter(None, table.headings)
    are_dashes = all(set(body.row_texts(row)) <= {"", "-", "–"} for row in range(min(count, 3)))
    if not 0 < count <= 3 or is_named_above or not (are_dashes or np.isnan(body.values[:count, 1:]).any()):
        return table
    note = f"{_rows_in_words(body, 0, count)} below the header {_holds(count)} no numbers, and {_is(count)} left out."
    return replace(table, body=body.take(slice(count, None))).with_notes(note)


def _without_remarks(table: Table) -> Table:
    """Short rows without a number after the data. After a line of sizes, also what follows that many rows."""
    body = table.body
    has_numbers, lengths, end = body.has_numbers, body.lengths, len(body)
    if table.sizes and 2 < (size := table.sizes[0]) < end and (lengths[:size] == lengths[0]).all():
        if end == 2 * size and not has_numbers[size:].any():
            return _with_names(body.take(slice(size)), body.take(slice(size, None)), table.sizes)
        begins_another_part = not has_numbers[size] and (len(table.sizes) > 1 or lengths[0] - size not in (0, 1))
        if begins_another_part or ((lengths[size:] != lengths[0]).all() and end - size <= _MOST_CLOSING_ROWS):
            end = size
    while has_numbers.any() and len(body) - end < _MOST_CLOSING_ROWS and not has_numbers[end - 1]:
        texts = [text for text in body.row_texts(end - 1) if text]
        is_short = len(texts) == 1 or body.separator == " "
        is_in_a_triangle = header.counts_up(lengths[:end][::-1]) and end > 2
        if not is_short or is_in_a_triangle or texts[0] in table.headings:
            break
        end -= 1
    kept, count = replace(table, body=body.take(slice(end))), len(body) - end
    if not count or (count == 1 and "".join(body.row_texts(end)).upper() in ("EOF", "END")):
        return kept
    note = f"{_rows_in_words(body, end, count)} after the data {_is(count)} left out. {_to_keep(body)}"
    return kept.with_notes(note)


def _without_totals(table: Table) -> Table:
    body, end = table.body, len(table)
    while end > 1 and len(body) - end < 3 and _is_total(body, end - 1):
        end -= 1
    if count := len(body) - end:
        note = f"{_rows_in_words(body, end, count)} {_holds(count)} totals, and {_is(count)} left out."
        return replace(table, body=body.take(slice(end))).with_notes(f"{note} {_to_keep(body)}")
    for row in np.flatnonzero(np.isnan(body.values[:, 0]))[: 50 * (table.width > 1)]:
        if is_only(label := body.text(row, 0), TOTALS) and label not in table.headings:
            note = f"{body.place(row).capitalize()} is called {quoted(label)}, and is read like any other."
            return table.with_notes(f"{note} If it holds totals, remove it or choose others with --rows.")
    return table


def _is_total(body: Sheet, row: int) -> bool:
    """By its label, or because its numbers are the sums of those above. Its first may be an id instead."""
    if any(is_only(body.text(row, column), TOTALS) for column in np.flatnonzero(np.isnan(body.values[row]))[:3]):
        return True
    columns = np.flatnonzero(np.isfinite(body.values[row]))
    if row < 3 or len(columns) < 2 or body.has_header is False:
        return False
    sums = np.nan_to_num(body.values[:row, columns], posinf=0).sum(axis=0)
    is_sum = np.isclose(body.values[row, columns], sums, rtol=1e-6, atol=0) & (sums != 0)
    return bool(is_sum[len(columns) > 2 :].all())


def _rows_in_words(sheet: Sheet, first: int, count: int) -> str:
    shown = listed([str(number) for number in sheet.row_numbers[first : first + count]], most=4)
    words = f"{sheet.row_word}{'s' * (count > 1)} {shown}"
    return words[0].upper() + words[1:]


def _to_keep(body: Sheet) -> str:
    return f"To read all, say --rows -{body.row_numbers[-1]}."


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _holds(count: int) -> str:
    return "holds" if count == 1 else "hold"
