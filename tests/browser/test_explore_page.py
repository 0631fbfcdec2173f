"""The Explore page in Chromium."""

import re
import tomllib

import pandas as pd
import pytest
from playwright.sync_api import expect

import faco
from tests.browser.test_every_page import check
from tests.support.processes import faco as command

SMALL = "?explore.instance=uniform30&explore.preset=ras&explore.iteration=40&explore.seeds=3"
SMALL += "&explore.across=beta:1,3&explore.down=alpha:0,1,4#explore"
CELLS = "plotViewIn(document.getElementById('map-card')).model.renderers.find(part => part.name === 'cells')"


def cell_texts(user):
    return user.page.evaluate(f"[...{CELLS}.data_source.get_column('text')]")


@pytest.mark.lengthy
def test_a_linked_map_moves_through_time_and_opens_the_run_of_a_cell(visit, server, tmp_path):
    user = visit(server + SMALL, size=(1280, 650))
    expect(user.text("explore-status")).to_have_text("18 runs.")
    expect(user.field("Values down")).to_have_value("0, 1, 4")
    check(user)
    at_the_end = cell_texts(user)

    batch = user.download(tmp_path, "Export batch")
    assert tomllib.loads(batch.read_text())["sweep"] == {"beta": [1, 3], "alpha": [0, 1, 4]}
    command("batch", batch, "--out", tmp_path / "out", "--workers", 1)
    medians = pd.read_csv(tmp_path / "out/results.csv").groupby("config")["gap_percent"].median()
    names = [f"ras beta={beta} alpha={alpha}" for alpha in (0, 1, 4) for beta in (1, 3)]
    assert at_the_end == [f"{medians[name]:.1f}%" for name in names]
    report = (tmp_path / "out/report.html").read_text()
    assert "Median gap of ras" in report
    assert all(text in report for text in at_the_end)

    user.field("Moment").fill("5")
    expect(user.text("explore-time")).to_have_text("after 6 iterations")
    user.page.mouse.move(*user.place_in("map", 0, 1))
    expect(user.text("cell-choice")).to_have_value("1 0")
    early, facts = cell_texts(user), user.text("cell-facts").inner_text()
    assert early != at_the_end
    user.press("Share")
    expect(user.text("explore-link")).to_have_value(re.compile("explore.at=6"))
    link = user.text("explore-link").input_value()
    user.page.keyboard.press("Escape")

    user.page.mouse.click(*user.place_in("map", 0, 1))
    user.wait_for_iteration(6)
    seed = int(re.match(r"Seed (\d)", facts)[1])
    result = faco.solve("uniform30", faco.preset("ras", alpha=1, beta=1), seed=seed, iterations=6)
    assert (user.read("best"), f"{result.gap_percent:.1f}%") == (result.cost, early[2])

    other = visit(link)
    expect(other.text("explore-time")).to_have_text("after 6 iterations")
    assert cell_texts(other) == early
    other.press("Play")
    expect(other.text("explore-time")).to_have_text("after 40 iterations")


def test_the_form_offers_values_keeps_the_map_at_a_mistake_and_stops(visit, server):
    user = visit(server + SMALL)
    expect(user.text("explore-status")).to_have_text("18 runs.")
    user.select("Across", "Evaporation ρ")
    expect(user.field("Values across")).to_have_value("0.01, 0.02, 0.05, 0.1, 0.2, 0.5")
    user.select("Down", "nothing")
    user.type("Values across", "0.1, 7")
    expect(user.text("explore-message")).to_contain_text("rho must be")
    assert len(cell_texts(user)) == 6

    user.field("Values across").fill("0.1, 0.5")
    user.type("Each run", 10**7)
    expect(user.text("explore-status")).to_have_text("0 of 6 runs so far.")
    user.press("Stop")
    expect(user.text("explore-status")).to_have_text("Stopped after 0 of 6 runs.")
    user.type("Each run", 5)
    expect(user.text("explore-status")).to_have_text("6 runs.")
    before = cell_texts(user)
    user.page.reload()
    expect(user.text("explore-status")).to_have_text("6 runs.")
    expect(user.field("Values across")).to_have_value("0.1, 0.5")
    assert cell_texts(user) == before
