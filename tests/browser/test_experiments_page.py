import re
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

import faco as library
from faco.catalogue.entries import INSTANCES
from faco.formats.batch_file import read_batch_file


def tick(user, group, *names, state=True):
    for name in names:
        user.page.get_by_role("group", name=group, exact=True).get_by_label(name, exact=True).set_checked(state)


@pytest.mark.lengthy
def test_a_batch_runs_is_exported_outlives_its_tab_and_replays(visit, server, tmp_path):
    (tmp_path / "<i>own.tsp").write_bytes((INSTANCES / "tsp/uniform30.tsp").read_bytes())
    user = visit()
    user.upload(tmp_path / "<i>own.tsp")
    user.wait_for_instance("<i>own")
    user.type("beta", 3)
    user.visit_page("Experiments")
    tick(user, "Instances", "circle24")
    user.select("Vary", "Ants")
    tick(user, "Values of Ants", "1", "50", state=False)
    user.field("Other values of Ants").fill("five")
    expect(user.text("experiments-parts")).to_contain_text("ants must be a whole number")
    user.field("Other values of Ants").fill("5")
    user.field("Seeds").fill("3")
    user.field("Each run").fill("300")
    expect(user.text("experiments-workload")).to_contain_text(
        re.compile(r"24 runs, .*second.*4 configurations × 2 inst")
    )
    user.press("Start")
    expect(user.text("standings")).to_contain_text("Friedman test")
    expect(user.page.locator("#result-cards .bk-Figure")).to_have_count(3)
    table = pd.read_csv(user.download(tmp_path, "Table"))
    assert (len(table), set(table["beta"].dropna()), set(table["ants"])) == (24, {3}, {5, 10})
    assert len(zipfile.ZipFile(user.download(tmp_path, "IOHanalyzer")).namelist()) == 2 * 4 * 2

    zipfile.ZipFile(user.download(tmp_path, "Export the batch file")).extractall(tmp_path)
    file = read_batch_file((tmp_path / "batch/batch.toml").read_bytes(), "batch.toml")
    own, bundled = file.instances
    assert (bundled, file.seeds, file.sweep, len(file.configs)) == ("circle24", 3, {"ants": [5, 10]}, 2)
    first = file.configs[0][1].with_options(ants=5)
    assert library.solve(tmp_path / "batch" / own, first, **file.shared.budget.given).cost == table["cost"][0]
    reader = visit(user.download(tmp_path, "Report").as_uri(), wait=False)
    expect(reader.page.locator("section", has_text="Time to reach").first.locator(".bk-Figure")).to_be_visible()
    expect(reader.page.get_by_role("heading", name="<i>own", exact=True)).to_be_visible()
    reader.page.close()

    user.field("Each run").fill("1000000000")
    user.press("Start")
    expect(user.text("experiments-status")).to_have_text("0 of 24 runs")
    user.page.close()
    later = visit(f"{server}#experiments", wait=False)
    expect(later.text("experiments-status")).to_have_text("0 of 24 runs")
    later.press("Cancel")
    expect(later.text("experiments-progress")).to_be_hidden()
    earlier = later.page.locator("#experiments-earlier option", has_text=re.compile(r"<i>own.*solutions 300\)"))
    later.select("Results on show", earlier.text_content())
    later.page.get_by_role("button", name="Replay").nth(9).click()
    later.wait_for_iteration(table["iterations"][9])
    assert later.read("best") == table["cost"][9]


@pytest.mark.lengthy
def test_a_race_is_watched_and_ablated_and_any_of_its_runs_replays(visit, server, tmp_path):
    user = visit(f"{server}#experiments", wait=False)
    user.press("Examples")
    user.press("Can tuning beat")
    expect(user.text("experiments-count")).to_have_text("340 runs")
    user.select("Problem", "Linear ordering")
    tick(user, "Instances", "planted25")
    tick(user, "Test instances", "random40")
    tick(user, "Options to tune", "Ants", "Trail weight α", "Greediness q₀", state=False)
    tick(user, "Options to tune", "Local search")
    user.field("Runs to spend").fill("60")
    user.field("Each run").fill("50")
    user.press("Start")
    expect(user.text("standings")).to_contain_text("tuned is better")
    assert library.load_config(user.download(tmp_path, "Winner")).options["local_search"] == "insert"
    assert "irace/scenario.txt" in zipfile.ZipFile(user.download(tmp_path, "Export for irace")).namelist()
    user.press("Which options earn")
    expect(user.text("ablation")).to_contain_text("The gain comes from local-search.")
    expect(user.page.locator("#effects-card .bk-Figure")).to_be_visible()
    expect(user.page.locator("#race-values figure", has_text="rho").locator("circle").first).to_be_attached()
    user.select("Round", "Round 1")
    expect(user.text("race-title")).to_contain_text("Round 1 ")
    cell = user.page.locator(".racer.dropped button").first
    instance, cost = cell.get_attribute("title").split(": ")
    cell.click()
    expect(user.page).to_have_title(re.compile(f"^{instance}"))
    expect(user.text("best")).to_have_text(cost)
