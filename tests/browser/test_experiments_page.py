import re
import zipfile

import pandas as pd
from playwright.sync_api import expect

import faco as library
from faco.catalogue.entries import INSTANCES
from tests.support.processes import faco


def choose_several(user, label, *starts):
    field = user.field(label)
    field.select_option(label=[field.locator("option", has_text=start).first.text_content() for start in starts])


def test_a_batch_runs_is_exported_is_found_again_and_replays(visit, tmp_path):
    (tmp_path / "<i>own.tsp").write_bytes((INSTANCES / "tsp/uniform30.tsp").read_bytes())
    user = visit()
    user.upload(tmp_path / "<i>own.tsp")
    user.wait_for_instance("<i>own")
    user.type("beta", 3)
    user.visit_page("Experiments")
    choose_several(user, "Instances", "<i>own", "circle24")
    user.type("Sweep", "rhoo=1")
    expect(user.text("experiments-message")).to_contain_text("Did you mean rho")
    user.field("Sweep").fill("ants=5,10")
    user.field("Seeds").fill("3")
    user.field("Each run").fill("300")
    user.press("Start")
    expect(user.text("standings")).to_contain_text("Friedman test")
    expect(user.page.locator("#result-cards .bk-Figure")).to_have_count(2)
    table = pd.read_csv(user.download(tmp_path, "Table"))
    assert (len(table), set(table["beta"].dropna())) == (24, {3})

    zipfile.ZipFile(user.download(tmp_path, "Export the batch file")).extractall(tmp_path)
    faco("batch", "batch.toml", "--out", "results", cwd=tmp_path / "batch")
    assert (
        pd.read_csv(tmp_path / "batch/results/results.csv")
        .drop(columns="seconds")
        .equals(table.drop(columns="seconds"))
    )
    reader = visit(user.download(tmp_path, "Report").as_uri(), wait=False)
    expect(reader.page.locator(".bk-Figure")).to_have_count(4)
    expect(reader.page.get_by_role("heading", name="<i>own", exact=True)).to_be_visible()

    later = visit()
    later.visit_page("Experiments")
    later.choose("Results on show", later.page.locator("#experiments-earlier option", has_text="<i>own").text_content())
    later.page.get_by_role("button", name="Replay").nth(9).click()
    later.wait_for_iteration(table["iterations"][9])
    assert later.read("best") == table["cost"][9]

    user.field("Seeds").fill("20000")
    user.press("Start")
    expect(user.text("experiments-status")).to_contain_text(re.compile(r"[1-9]\d* of 160000 runs"))
    status, standings = user.page.locator("#experiments-status, #standings").all_inner_texts()
    assert standings.startswith(f"{status} have ended")
    user.press("Cancel")
    expect(user.text("experiments-progress")).to_be_hidden()
    expect(user.text("standings")).to_contain_text("of 160000 runs have ended")


def test_a_race_is_watched_and_any_of_its_runs_replays(visit, tmp_path):
    user = visit()
    user.visit_page("Experiments")
    user.choose("Problem", "Linear ordering")
    user.page.get_by_label("Race (tuning)").check()
    choose_several(user, "Instances", "economy30", "planted25")
    choose_several(user, "Test instances", "random40")
    user.field("Runs to spend").fill("150")
    user.field("Each run").fill("100")
    user.press("Start")
    expect(user.text("standings")).to_contain_text("tuned is better")
    assert library.load_config(user.download(tmp_path, "Winner")).options["local_search"] == "insert"
    assert "irace/scenario.txt" in zipfile.ZipFile(user.download(tmp_path, "Export for irace")).namelist()
    expect(user.page.locator("#race-values figure", has_text="rho").locator("circle").first).to_be_attached()
    user.select("Round", "Round 1")
    expect(user.text("race-title")).to_contain_text("Round 1 ")
    cell = user.page.locator(".racer.dropped button").first
    instance, cost = cell.get_attribute("title").split(": ")
    cell.click()
    expect(user.page).to_have_title(re.compile(f"^{instance}"))
    expect(user.text("best")).to_have_text(cost)
