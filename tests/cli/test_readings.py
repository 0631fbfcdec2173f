"""What was guessed about a file is said everywhere, and what the user said about it travels with the run."""

import csv
import itertools
import json
import shlex
from pathlib import Path

import pytest

import faco as library
from tests.problems.test_places_without_a_matrix import haversine
from tests.support.processes import faco

#: A ring of 2 + 3 + 4 + 5, or 0 + 3 + 0 + 5 if 0 is a distance.
ROADS = ",a,b,c,<d>\na,0,2,0,5\nb,2,0,3,0\nc,0,3,0,4\n<d>,5,0,4,0\n"
NOTE = "The table has 0 between two places, which is taken as a distance. If it means no road, say --no-road 0."
TOWNS = {"=Oslo": (59.91, 10.75), "Riga": (56.95, 24.11), "Bern": (46.95, 7.45), "Łódź": (51.76, 19.46)}
SAMPLES = Path(__file__).parents[1] / "formats"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roads.csv").write_text(ROADS)
    Path("towns.csv").write_text("name,lat,lon\n" + "".join(f"{n},{a},{o}\n" for n, (a, o) in TOWNS.items()), "utf-8")


def run(*arguments):
    done = faco("run", *arguments, "--json")
    return json.loads(done.stdout), done.stderr


def test_a_note_is_on_stderr_in_the_json_and_in_a_saved_run():
    library.Run(library.load("roads.csv")).save("saved.faco")
    for instance in ("roads.csv", "saved.faco"):
        result, errors = run(instance, "--iterations", 5)
        assert (result["cost"], result["notes"]) == (6, [NOTE])
        assert NOTE in errors


def test_a_note_is_in_a_batchs_report():
    faco("batch", "roads.csv", "--seeds", 2, "--iterations", 2, "--workers", 1, "--out", "out")
    assert NOTE in Path("out/report.html").read_text("utf-8")


def test_what_the_user_said_travels_in_every_export():
    made = library.Run(library.load("roads.csv", no_road=0, layout="matrix", columns="name=1", encoding="utf-8"))
    made.go_to(5)
    Path("run.toml").write_text(made.export("toml"), "utf-8")
    for arguments in (["--config", "run.toml"], shlex.split(made.export("command"))[2:]):
        result, errors = run(*arguments)
        assert (result["cost"], result["notes"], "Note" in errors) == (14, [], False)
    exec(made.export("python"), names := {})
    assert (names["problem"].roads().tolist(), names["problem"].notes) == (made.problem.roads().tolist(), [])
    faco("batch", "run.toml", "--seeds", 1, "--workers", 1, "--out", "out")
    assert [row["cost"] for row in csv.DictReader(Path("out/results.csv").read_text().splitlines())] == ["14"]


def test_a_configuration_needs_format_2_only_if_it_says_how_to_read():
    assert "format = 1" in library.Run(library.load("roads.csv")).export("toml")
    assert "format = 2" in library.Run(library.load("roads.csv", no_road=0)).export("toml")
    assert run("--config", SAMPLES / "format-2.toml")[0]["cost"] == 61


def test_inspect_prints_the_reading():
    about = json.loads(faco("inspect", "roads.csv", "--json").stdout)
    assert (about["problem"], about["size"], about["layout"], about["notes"]) == ("tsp", 4, "matrix", [NOTE])
    assert [column["role"] for column in about["columns"]] == ["name", "value", "value", "value", "value"]
    words = " ".join(faco("inspect", "roads.csv", "--no-road", 0).stdout.split())
    assert "missing roads 4" in words
    assert words.endswith("Nothing was guessed or left out.")


def test_a_route_is_written_in_visiting_order_with_its_legs():
    result, _ = run("towns.csv", "--iterations", 5, "--route", "route.csv")
    rows = list(csv.DictReader(Path("route.csv").read_text("utf-8-sig").splitlines()))
    names = [*result["names"], result["names"][0]]
    assert [row["name"] for row in rows] == [name.replace("=", "'=") for name in names]
    assert [(float(row["latitude"]), float(row["longitude"])) for row in rows] == [TOWNS[name] for name in names]
    legs = [haversine(TOWNS[one], TOWNS[other]) for one, other in itertools.pairwise(names)]
    assert [float(row["leg"]) for row in rows[1:]] == pytest.approx(legs)
    assert float(rows[-1]["total"]) == pytest.approx(result["cost"])


def test_an_open_route_as_geojson_has_longitude_first_and_can_be_read_again():
    result, _ = run("towns.csv", "--iterations", 5, "--start", "Bern", "--open", "--route", "route.geojson")
    line = json.loads(Path("route.geojson").read_text())["features"][0]
    assert line["geometry"]["coordinates"] == [list(TOWNS[name][::-1]) for name in result["names"]]
    assert line["properties"]["total"] == pytest.approx(result["cost"])
    assert library.load("route.geojson").labels == result["names"]


@pytest.mark.parametrize(
    ("instance", "file", "message"),
    [("towns.csv", "towns.csv", "would write over"), ("roads.csv", "a.geojson", "needs latitude and longitude"),
     ("tai10a", "a.csv", "Only a TSP has a route")],
)  # fmt: skip
def test_a_route_that_cannot_be_written_is_refused_before_the_run(instance, file, message):
    done = faco("run", instance, "--route", file, status=2)
    assert (done.stdout, message in done.stderr) == ("", True)
