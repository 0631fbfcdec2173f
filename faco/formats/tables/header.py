"""Tells a row of headings from a row of data."""

import re

import numpy as np

from faco.formats.headings import UNITS, UNKNOWN_RANK, is_only, is_telling, name_rank
from faco.formats.sheets.sheet import Sheet


def is_row_of_words(sheet: Sheet, row: int) -> bool:
    return not sheet.is_number[row].any() and np.isnan(sheet.values[row]).sum() >= 2


def best_header(sheet: Sheet, start: int) -> int | None:
    """Of the rows of words just above the first number, the one that most looks like headings for the rows below."""
    widest = int(sheet.lengths[start:].max())
    scores = {}
    for row in range(max(start - 3, 0), start):
        texts = [text for text in sheet.row_texts(row) if text]
        telling = sum(map(is_telling, texts[:50]))
        is_a_sentence = sheet.separator == " " and len(texts) > widest and telling < 2
        if is_row_of_words(sheet, row) and (len(texts) >= widest - 1 or telling >= 2) and not is_a_sentence:
            are_units = all(is_only(text, UNITS) or text[0] in "([°" for text in texts[1:]) and len(texts) > 1
            scores[row] = (not are_units, len(texts) >= widest - 1, telling, row)
    return max(scores, key=scores.__getitem__, default=None)


def counts_up(values: np.ndarray) -> bool:
    return len(values) > 0 and values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def is_numbered_header(sheet: Sheet) -> bool:
    """Whether the first row has numbers as headings, beside a corner or under words that show it."""
    first, below = sheet.values[0], sheet.values[1:]
    numbers, corner = first[np.isfinite(first)], sheet.text(0, 0)
    names_the_rows = len(numbers) > 0 and np.array_equal(numbers, below[: len(numbers), 0])
    counts = counts_up(numbers) and len(numbers) > 1
    if np.isnan(first[0]):
        names_a_column = name_rank(corner) < UNKNOWN_RANK and not re.search(r"\d", corner)
        is_over_numbers = np.isfinite(below[:, 0]).all() and len(below) > 1
        return (counts_up(numbers) and names_a_column) or (counts and is_over_numbers) or names_the_rows
    if not corner:
        # A symmetric matrix's first row is its first column too, but then its diagonal is as empty as its corner.
        has_diagonal = bool(sheet.filled[1:, 1:].diagonal().all())
        return bool(np.isnan(below[0, 0])) or counts or (names_the_rows and has_diagonal)
    is_over_a_matrix = len(below) == sheet.width > 3 and not np.nan_to_num(below.diagonal(), posinf=0).any()
    if is_over_a_matrix and (np.diff(numbers) > 0).all() and np.array_equal(first, np.rint(numbers)):
        return True
    is_short = not sheet.filled[0, -1] and len(numbers) == sheet.width - 1
    return is_short and (counts or names_the_rows) and bool(sheet.filled[1:].all()) and len(numbers) <= len(below)


def only_counts_columns(sheet: Sheet) -> bool:
    """Whether the first row is 0, 1, 2 and so on, as pandas heads a table, or 1, 2, 3. It could still be data."""
    is_a_matrix = len(sheet) == sheet.width and not sheet.values.diagonal().any()
    starts_the_ids = len(sheet) > 2 and counts_up(sheet.values[:, 0])
    numbers = sheet.values[0, int(np.isnan(sheet.values[0, 0])) :]
    return counts_up(numbers) and len(numbers) > 1 + numbers[0] and not (is_a_matrix or starts_the_ids)


def is_unlikely_as_data(sheet: Sheet) -> bool:
    """For a first row that only counts the columns."""
    rest = sheet.values[1:]
    if sheet.is_number[0].sum() > 3 or (
        len(rest) == sheet.width > 2 and not np.nan_to_num(rest.diagonal(), posinf=0).any()
    ):
        return True
    return sheet.values[0, 0] == 0 and (sheet.separator != " " or not np.array_equal(rest, np.rint(rest)))


def headings_for(body: Sheet, texts: list[str]) -> list[str]:
    """One for each column of the body. Text separated by spaces has no empty corner, and its headings fall apart."""
    words = [text for text in texts if text]
    used = int(np.flatnonzero(body.filled.any(axis=0))[-1]) + 1
    if body.separator == " " and len(words) > used:
        words = re.split(r" (?![\d(\[])", " ".join(words))
        surplus = max(len(words) - used, 0) + 1
        words = [" ".join(words[:surplus]), *words[surplus:]]
        texts = words + [""] * (len(texts) - len(words))
    is_short = len(words) == used - 1 and all(texts[: len(words)])
    # R leaves the corner out too. An unheaded last column looks the same, unless names or numbers show the rows.
    has_names = np.isnan(body.values[0, 0]) or (counts_up(body.values[:, 0]) and len(body) > 1)
    if is_short and has_names and (name_rank(words[0]) >= UNKNOWN_RANK - 1 or re.search(r"\d| \w$", words[0])):
        return ["", *texts[:-1]]
    return texts
