"""The examples in docs/own-data.md do what it says."""

import json
import re

import faco as library
from faco.configuration.declaration import dashed
from faco.configuration.read_options import LAYOUT_TITLES, READ_KEYS
from faco.formats.tables.table import ROLES
from tests.manual.markdown import block, page, stated, table
from tests.support.processes import faco

PAGE = page("own-data")


def test_the_table_of_towns_is_solved(tmp_path):
    (tmp_path / "towns.csv").write_text(block(PAGE, "csv"))
    result = json.loads(faco("run", "towns.csv", "--json", cwd=tmp_path).stdout)
    assert (result["cost"], sorted(result["names"])) == (4 * 5, ["Bridge", "Church", "Farm", "Mill"])


def test_each_way_to_number_the_start_names_the_same_city(tmp_path):
    flag, key, *calls = (row[1].strip("`") for row in table(PAGE, "Where"))
    (tmp_path / "run.toml").write_text(key)
    starts = [
        json.loads(faco("run", "europe50", *arguments, "--iterations", 1, "--json", cwd=tmp_path).stdout)["names"][0]
        for arguments in (flag.split(), ["--config", "run.toml"])
    ]
    for call in calls:
        problem = eval(call, {"faco": library})
        starts.append(problem.labels[library.solve(problem, iterations=1).solution[0]])
    assert starts == [stated(PAGE, "all of these start at {}, the third")] * 4


def test_it_lists_every_layout_role_and_flag():
    assert {name for row in table(PAGE, "Layout") for name in re.findall("`(.+?)`", row[0])} == set(LAYOUT_TITLES)
    assert re.findall("`(.+?)`", re.search("The roles are (.*)", PAGE)[1]) == list(ROLES)
    assert [row[0] for row in table(PAGE, "Flag")] == [f"`--{dashed(key)}`" for key in ("problem", *READ_KEYS)]
