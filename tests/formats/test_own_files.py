"""Small invented files in forms that people use, each with its optimum, which is found here by brute force."""

import csv
import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import faco
from faco.configuration.declaration import underscored
from faco.configuration.read_options import FLAG

FOLDER = Path(__file__).with_name("own_files")
ROWS = {row["file"]: row for row in csv.DictReader((FOLDER / "expected.csv").read_text().splitlines())}
#: Of the files that are not read rightly at once, the advice that a note must give and that must then be right.
ADVICE = {
    "lat_lon_no_header.csv": "--layout degrees",
    "zero_no_road.csv": "--no-road 0",
    "points_3d.csv": "--layout points",
    "two_points_per_line.txt": "--layout point-pairs",
}
REFUSALS = {
    "distances_by_origin.xlsx": "The layouts are points, degrees",
    "unsaved_formulas.xlsx": r"the formula in cell [A-Z]\d has no stored value",
}
NOTES = {
    "edge_list_names.tsv": r"Column 4 \('seconds'\) is left out",
    "shop_due_date.csv": r"Column 5 \('Due date'\) is left out",
    "minus_one_no_road.csv": "-1 is taken to mean that there is no road.* --no-road none",
    "coord_section_only.tsp": "The file has no EDGE_WEIGHT_TYPE",
    "misspelt_name.csv": "(?=.*Ceder).*Cedar",
}
CLEAN = [
    "size_then_matrix.txt",
    "edge_list_three_columns.csv",
    "null_no_road.csv",
    "points_3d_headed.csv",
    "matrix.json",
    "matrix.npy",
    "places.json",
    "places.gpx",
    "tsplib_as_xml.xml",
]


def load(file, flags=""):
    keywords = {underscored(name): value for name, value, _ in FLAG.findall(f"{ROWS[file]['flags']} {flags}")}
    return faco.load(FOLDER / file, **keywords)


def facts_of(problem):
    optimum = problem.evaluate(np.array(list(itertools.permutations(range(problem.size))), dtype=np.int32)).min()
    return problem.key, problem.size, optimum


def expected(file):
    row = ROWS[file]
    return row["problem"], int(row["size"]), pytest.approx(float(row["optimum"]), rel=2e-6)


@pytest.mark.parametrize("file", sorted(ROWS.keys() - {*ADVICE, *REFUSALS, "match_results.csv"}))
def test_it_is_read_rightly(file):
    assert facts_of(load(file)) == expected(file)


@pytest.mark.parametrize("file", ADVICE)
def test_the_advice_of_its_note_gives_the_right_problem(file):
    assert ADVICE[file] in " ".join(load(file).notes)
    assert facts_of(load(file, ADVICE[file])) == expected(file)


@pytest.mark.parametrize("file", REFUSALS)
def test_it_is_refused_with_its_cause(file):
    with pytest.raises(faco.FacoError, match=REFUSALS[file]):
        load(file)


@pytest.mark.parametrize("file", NOTES)
def test_what_was_guessed_or_left_out_is_said(file):
    assert any(re.match(NOTES[file], note) for note in load(file).notes)


@pytest.mark.parametrize("file", CLEAN)
def test_a_clean_file_has_no_note(file):
    assert load(file).notes == []


def test_match_results_count_the_goals_of_each_team_against_each_other():
    problem = load("match_results.csv")
    assert (problem.labels, problem.objective([0, 1, 2, 3])) == (["Alder", "Birch", "Cedar", "Dogwood"], 12)
