"""An upload that is not read for certain is shown first, and can be corrected."""

import csv
import json
import math
import tomllib

from playwright.sync_api import expect

from tests.formats.test_own_tables import POINTS, TIMES, as_workbook, named

PLACES = "<img src=x>,1,60.1,10.2\nBirch,1,60.45,11.9\nCedar,2,61.3,10.85\nElm,1,59.7,12.4\n"


def test_the_run_goes_on_until_the_corrected_reading_is_accepted(visit, tmp_path):
    (tmp_path / "shops.csv").write_text(PLACES)
    user = visit(size=(1280, 650))
    user.press("Play")
    user.upload(tmp_path / "shops.csv")
    expect(user.text("preview-table")).to_contain_text("<img src=x>")
    user.wait_for_iteration(user.iteration + 5, ">")
    user.select("Role of column 3", "latitude")
    user.select("Role of column 4", "longitude")
    expect(user.text("preview-result")).to_contain_text("4 cities. It is read as places by latitude and longitude.")
    expect(user.text("role-2")).to_have_value("skip")
    expect(user.page).to_have_title("europe50 · faco")
    user.press("Use this reading")
    user.wait_for_instance("shops")
    expect(user.text("preview")).to_be_hidden()

    user.go_to(3)
    rows = list(csv.DictReader(user.export(tmp_path, "Route with its legs").read_text("utf-8-sig").splitlines()))
    assert math.isclose(float(rows[-1]["total"]), user.read("best"), rel_tol=1e-6)
    assert [10.2, 60.1] in json.loads(user.export(tmp_path, "Route for a map").read_text())["features"][0]["geometry"][
        "coordinates"
    ]
    exported = user.export(tmp_path)
    assert tomllib.loads(exported.read_text())["columns"] == "latitude=3,longitude=4"

    best = user.read("best")
    user.press("Change how it is read")
    user.type("Columns", "x=3,y=4")
    expect(user.text("preview-result")).to_contain_text("places by x and y")
    user.press("Use this reading")
    user.wait_for_iteration(0)
    user.go_to(2)
    assert user.read("best") < 10
    user.upload(exported)
    user.wait_for_iteration(0)
    user.go_to(3)
    assert user.read("best") == best


def test_a_notes_advice_is_a_button_and_an_accepted_note_stays_on_the_page(visit, tmp_path):
    user = visit()
    user.paste("0 2 -1 5\n2 0 3 -1\n-1 3 0 4\n5 -1 4 0")
    user.press("--no-road none")
    expect(user.text("preview-notes")).to_be_empty()
    user.type("No road", "")
    expect(user.text("preview-notes")).to_contain_text("-1 is taken to mean that there is no road")
    user.type("Rows", "7-")
    user.field("Rows").fill("")
    expect(user.button("Use this reading")).to_be_disabled()
    user.page.wait_for_timeout(500)  # what the server says of a field must not replace text that is being typed
    expect(user.field("Rows")).to_have_value("")
    user.field("Rows").press("Enter")
    expect(user.button("Use this reading")).to_be_enabled()
    user.page.reload()
    user.press("Use this reading")
    user.wait_for_instance("pasted-1")
    expect(user.text("notes")).to_contain_text("-1 is taken to mean that there is no road")

    (tmp_path / "both.xlsx").write_bytes(as_workbook(Shop=TIMES, Map=named(POINTS, "name", "x", "y")))
    user.upload(tmp_path / "both.xlsx")
    expect(user.text("preview-result")).to_contain_text("4 jobs on 3 machines")
    user.text("preview-member").select_option("Map")
    expect(user.text("preview-result")).to_contain_text("4 cities")
    user.page.keyboard.press("Escape")
    expect(user.text("preview")).to_be_hidden()
    expect(user.page).to_have_title("pasted-1 · faco")
