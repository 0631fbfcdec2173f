"""A row for each match. Entry [i, j] of the linear ordering sums the goals of team i against team j."""

from collections.abc import Iterator

import numpy as np

from faco.formats.headings import SCORES, TEAMS, WINNERS, mentions
from faco.formats.tables.fit import Certainty, Fit
from faco.formats.tables.joined_cells import split_columns
from faco.formats.tables.pairs import headed_pair, notes_on_spelling, pair_of_names, pairs_in
from faco.formats.tables.side_columns import id_columns
from faco.formats.tables.table import FROM, ID, TO, VALUE, Table
from faco.problems.lop.problem import LinearOrdering


def fits(table: Table) -> Iterator[Fit]:
    """With one column of numbers, the second team scores nothing. With none, the first has won by 1."""
    numbered = [c for c in table.free(table.number_columns) if not mentions(table.headings[c], SCORES)]
    headed = table.headed(FROM, TEAMS, numbered)
    teams = headed_pair(table) or pair_of_names(table) or (tuple(headed) if len(headed) == 2 else None)
    is_guess = teams is None
    if not (teams := teams or tuple(numbered[:2]))[1:]:
        return
    ids = [column for column in id_columns(table) if column not in teams]
    others = [column for column in table.free(table.other_columns) if column not in (*teams, *ids)]
    stated = table.given_as(VALUE) or split_columns(table) or table.headed(VALUE, SCORES | TEAMS, others)
    scores = (stated or [column for column in others if column > teams[0]])[:2]
    headings = [table.headings[column] for column in teams]
    are_teams = all(mentions(heading, TEAMS) for heading in headings)
    if any(mentions(heading, WINNERS) for heading in headings) and not table.given:
        teams = teams[::-1] if mentions(headings[1], WINNERS) else teams
        scores = scores if len(stated) == 2 and teams[0] < teams[1] else []
    elif len(scores) < 2:
        are_teams = False
    certainty = Certainty.STATED if are_teams else Certainty.POSSIBLE if len(scores) == 2 else Certainty.RARE
    roles = {teams[0]: FROM, teams[1]: TO} | dict.fromkeys(scores, VALUE) | dict.fromkeys(ids, ID)

    def build(no_road: str | None) -> LinearOrdering:
        names, first, second = pairs_in(table, teams[0], teams[1])
        goals = table.numbers(scores, may_lack=True) if scores else np.ones((len(table), 1))
        is_played = np.isfinite(goals).all(axis=1)
        matrix = np.zeros((len(names), len(names)))
        for scored, sides in zip(goals[is_played].T, ((first, second), (second, first)), strict=False):
            np.add.at(matrix, (sides[0][is_played], sides[1][is_played]), scored)
        problem = LinearOrdering(matrix)
        problem.labels, problem.notes = names, notes_on_spelling(names)
        if not is_played.all():
            where = table.body.place(int(is_played.argmin()))
            problem.notes += [f"Matches without a score are left out: {(~is_played).sum()}, the first on {where}."]
        return problem

    yield Fit("matches", "lop", Certainty.ON_REQUEST if is_guess else certainty, roles, build, (len(table),))
