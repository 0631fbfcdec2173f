"""The examples in docs/own-data.md do what it says."""

import json

import faco as library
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
