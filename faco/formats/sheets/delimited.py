"""CSV in any dialect, and pasted text, as a sheet."""

import csv
import itertools
import re
import statistics
from collections.abc import Iterator, Sequence

from faco.errors import FacoError
from faco.formats.sheets.cell_values import NO_VALUE, NUMBER_PATTERNS
from faco.formats.sheets.sheet import Sheet
from faco.formats.text import NUMBER, Text
from faco.limits import check_limit, limits

SEPARATORS = ("\t", ";", ",", "|")

_SAMPLE_LINES = 200
#: The separator is chosen on at most so much text, or on the first few lines if they are longer.
_SAMPLE_CHARACTERS = 100_000
#: A row as programs print it: (1, 2) or [1, 2],
_BRACKETED = re.compile(r"\s*+[\[(]++([-+\d.,eE\s]++)[\])]++,?\s*+")
#: Coordinates in brackets after a name, whose comma separates no cells: Oslo (59.9, 10.7)
_BRACKETED_PAIR = re.compile(r"(?<![^\s,;:=])[\[(] *+([-+\d.eE]++(?:, *+[-+\d.eE]++){1,2}) *+[\])],?\s*+$")
#: A lone # may head a column of numbers, a name may begin with one, and so do a spreadsheet's errors, such as #DIV/0!.
_NO_COMMENT = re.compile(r"#(\s*+[,;\t|]|\w*+[,;\t|]\s*+[-\d]|N/A\b|[A-Z][A-Z/0]++[!?])")
_SCORE = re.compile(r"\d{1,3}[-:]\d{1,3}")


def delimited_sheet(text: Text, no_value: Sequence[str] = ()) -> Sheet:
    """`no_value` lists the user's own words for a cell without a value."""
    check_limit(text.whole.count("\n"), limits().cells, f"lines in {text.name}")
    lines = [_plain(line) for line in text.whole.split("\n")]
    if declared := re.fullmatch(r'"?sep=([^"])"?\s*', lines[0], re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        sample = _sample(lines)
        separator = max((*SEPARATORS, " "), key=lambda candidate: _fit(sample, candidate))
    if separator == " " and (marks := {mark for mark in no_value if not NUMBER.fullmatch(mark)}):
        lines = [" ".join("-" if word in marks else word for word in line.split()) for line in lines]
    try:
        joins_names = separator == " " and not _has_two_names(_sample(lines))
        rows = {number: cells for number, cells in _split(lines, separator, joins_names) if any(cells)}
    except csv.Error as error:
        raise FacoError(f"{text.name} is no readable table: {error}. Is a quotation mark left open?") from None
    return Sheet.of_cells(text.name, list(rows.values()), list(rows), row_word="line", separator=separator)


def _plain(line: str) -> str:
    """Without a comment or brackets."""
    if line.startswith(("#", "```")) and not _NO_COMMENT.match(line):
        return ""
    if ")" not in line and "]" not in line:
        return line
    if row := _BRACKETED.fullmatch(line):
        return row[1]
    return line if '"' in line else _BRACKETED_PAIR.sub(lambda pair: f'"({pair[1]})"', line)


def _sample(lines: Sequence[str]) -> list[str]:
    first = list(itertools.islice(filter(str.strip, lines), _SAMPLE_LINES))
    count = sum(length <= _SAMPLE_CHARACTERS for length in itertools.accumulate(map(len, first)))
    return [line[: _SAMPLE_CHARACTERS // 5] for line in first[: max(count, 5)]]


def _split(lines: Sequence[str], separator: str, joins_names: bool) -> Iterator[tuple[int, list[str]]]:
    spaced = (" ".join(line.split()) for line in lines) if separator == " " else lines
    reader = csv.reader((line + "\n" for line in spaced), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        words = (
            [word[:-1] if len(word) > 1 and word[-1] in ",;:" else word for word in cells]
            if separator == " "
            else cells
        )
        yield reader.line_num, _with_joined_name(words) if joins_names else words


def _has_two_names(sample: Sequence[str]) -> bool:
    """Between spaces, "Oslo Riga 840" is a road if the same names come first and second on other lines."""
    rows = [words for words in map(str.split, sample) if len(words) > 2 and not any(map(_is_value, words[:2]))]
    pairs = [words[:2] for words in rows if _is_value(words[2]) or _SCORE.fullmatch(words[2])]
    firsts, seconds = ({pair[side] for pair in pairs} for side in (0, 1))
    return 2 * len(pairs) > len(sample) and 2 * len(firsts & seconds) >= min(len(firsts), len(seconds))


def _with_joined_name(words: list[str]) -> list[str]:
    """Where spaces separate cells, "New York: 40.7, -74.0" is still a name and two numbers."""
    count = next((index for index, word in enumerate(words) if _is_value(word)), 0)
    has_number = count > 1 and any(_is_value(word) and word.lower() not in NO_VALUE for word in words[count:])
    return [" ".join(words[:count]), *words[count:]] if has_number else words


def _is_value(word: str) -> bool:
    is_number = NUMBER.fullmatch(word) or NUMBER_PATTERNS[","].fullmatch(word)
    return bool(is_number or word.lower() in NO_VALUE or _BRACKETED.fullmatch(word))


def _numbers_in(cell: str) -> int:
    if re.fullmatch(r"(?:POINT )?\(?-?\d++\.\d++(?:, ?|(?<=\d) (?=.*\)))-?\d++\.\d++\)?", cell):
        return 2
    return any(pattern.fullmatch(cell) for pattern in (*NUMBER_PATTERNS.values(), _SCORE))


def _fit(sample: Sequence[str], separator: str) -> tuple[int, bool]:
    """How many numbers it cuts out of a usual line, up to two, and whether it cuts most lines at all."""
    stronger = SEPARATORS[: SEPARATORS.index(separator)][:2] if separator in SEPARATORS else SEPARATORS[:2]
    try:
        rows = [[cell.strip() for cell in cells] for _, cells in _split(sample, separator, separator == " ")]
    except csv.Error:
        return 0, False
    scores = [
        0
        if len(cells) < 2 or any(re.search(rf"\d{other}[-\d]", cell) for other in stronger for cell in cells)
        else min(sum(map(_numbers_in, cells)), 2) - any(map(_is_torn, cells))
        for cells in rows
        if any(sign.isdigit() for cell in cells[:9] for sign in cell)
    ]
    return statistics.median_high(scores or [0]), statistics.median([1, *map(len, rows)]) > 1


def _is_torn(cell: str) -> bool:
    """Commas cut two numbers out of "1,5 2,5" just as spaces do, but leave a cell that is half of each."""
    return bool(re.fullmatch(r"[-\d.]++ [-\d.]++", cell)) and not NUMBER_PATTERNS["."].fullmatch(cell)
