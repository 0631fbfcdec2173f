"""QAPLIB, LOLIB and flow-shop files are all a line of sizes and then numbers: a block. A file may hold several."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from faco.errors import listed, quoted, suggestion
from faco.formats.text import Line, Text

_OR_LIBRARY_HEADING = re.compile(r"instance\s*+[:#]?\s*+(?<!instance)([^\s,;:]++):?", re.IGNORECASE)
_TAILLARD_HEADING = re.compile(r"number of jobs", re.IGNORECASE)
_TAILLARD_TIMES = re.compile(r"processing times\s*:?", re.IGNORECASE)
_RULE = re.compile(r"\+{5}|EOF$", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    header_line: Line
    header: np.ndarray
    body: list[Line]
    #: Its headings say that it is a flow shop.
    is_flow_shop: bool
    #: The first line of numbers after the rule or EOF that ends it.
    left_out: Line | None


def member_names(text: Text) -> list[str]:
    """What can follow # in `FILE#member`; empty for a file of one instance."""
    members = _members(text)
    return list(members) if len(members) > 1 else []


def find_block(text: Text, member: str | None) -> tuple[str | None, Block]:
    """The block, with the member's own name if it has one."""
    members = _members(text)
    names = list(members)
    if member is None and len(members) > 1:
        raise text.error(
            None, f"it holds {len(names)} instances. Pick one, from {text.name}#{names[0]} to {text.name}#{names[-1]}."
        )
    by_key = {str(index): name for index, name in enumerate(names, 1)} | {name.lower(): name for name in names}
    name = by_key.get((member or "1").lower())
    if name is None:
        hint = suggestion(str(member), names)
        raise text.error(None, f"it has no instance {quoted(member)}, only {listed(names, most=40)}.{hint}")
    lines = members[name]
    is_flow_shop = lines is not text.lines and bool(
        _TAILLARD_HEADING.match(lines[0].text) or _RULE.match(lines[1].text)
    )
    # Titles may hold digits, so the sizes are on the first line of numbers alone.
    start = next((index for index, line in enumerate(lines) if line.is_numeric), None)
    if start is None:
        raise text.error(lines[0], "this is no TSPLIB, QAPLIB, LOLIB or flow-shop file, and no table of numbers.")
    end = next((index for index in range(start, len(lines)) if _RULE.match(lines[index].text)), len(lines))
    body = [line for line in lines[start + 1 : end] if not _TAILLARD_TIMES.fullmatch(line.text)]
    left_out = next((line for line in lines[end:] if line.is_numeric), None)
    block = Block(lines[start], text.numbers([lines[start]]), body, is_flow_shop, left_out)
    return None if name.isdigit() else name, block


def _members(text: Text) -> dict[str, list[Line]]:
    starts, without_rules = {}, {}
    for index, (line, following) in enumerate(itertools.pairwise(text.lines)):
        heading = _OR_LIBRARY_HEADING.fullmatch(line.text)
        if heading and _RULE.match(following.text):
            starts[index] = heading[1]
        elif heading:
            without_rules[index] = heading[1]
        elif _TAILLARD_HEADING.match(line.text) and following.is_numeric:
            starts[index] = str(len(starts) + 1)
    starts = starts or (without_rules if len(without_rules) > 1 else {})
    if not starts:
        return {"1": text.lines}
    ends = [*list(starts)[1:], len(text.lines)]
    return {name: text.lines[start:end] for (start, name), end in zip(starts.items(), ends, strict=True)}
