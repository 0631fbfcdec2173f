"""Reads figures and code out of the manual's pages."""

import re

from tests.support.processes import ROOT


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def table(text, first_heading):
    """The cells of each row under the header, of the one table whose header starts so."""
    (lines,) = re.findall(rf"^\| {re.escape(first_heading)} \|.*\n\|[-|]+\n((?:\|.*\n)+)", text, re.MULTILINE)
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines.splitlines()]


def block(text, language):
    """The one block of code in a language."""
    (code,) = re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return code


def stated(text, sentence):
    """What stands in the place of each {} in the one such sentence, however its lines are broken."""
    (found,) = re.findall(re.escape(sentence).replace(r"\{\}", r"([\w. ]+?)"), " ".join(text.split()))
    return found


def rounds_to(value, figure):
    """Whether a figure shows this value, to as many decimals as it has."""
    return f"{value:.{len(figure.partition('.')[2])}f}" == figure
