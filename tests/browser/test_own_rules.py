"""A rule from a file, and trails set by hand."""

import numpy as np
import pytest
from playwright.sync_api import expect

import faco
from tests.support.processes import serving

RULE = """
def fade(tau, it):
    tau *= {keep}
    tau[it.components(it.best)] += it.tau0
    return tau if it.iteration < {until} else -tau

def weakest(tau, it):
    return tau[tau > 0].min() / it.tau0
"""


def test_a_saved_rule_is_offered_and_a_faulty_one_can_be_mended(visit, tmp_path):
    rule = tmp_path / "rule.py"
    rule.write_text(RULE.format(keep=0.5, until=5))
    with serving("uniform30", "--preset", "as", "--update", f"{rule}:fade", "--indicator", f"{rule}:weakest") as url:
        user = visit(url)
        user.press("Play")
        expect(user.message).to_contain_text("fade, at rule.py, line 5, returned -")
        user.wait_for_iteration(4)
        rule.write_text(RULE.format(keep="(", until=999))
        user.press("Go on with it")
        expect(user.message).to_contain_text("Loading rule.py failed at rule.py, line")
        rule.write_text(RULE.format(keep=0.5, until=999))
        user.press("Go on with it")
        user.wait_for_iteration(5, ">")
        user.pause()
        expect(user.text("rule-saved")).to_be_hidden()

        rule.write_text(RULE.format(keep=0.9, until=999))
        user.press("Rerun with it")
        expect(user.text("costs-legend")).to_contain_text("old future")
        expect(user.text("indicator-choice")).to_have_value("weakest")
        user.go_to(3)
        trace = np.genfromtxt(user.export(tmp_path, "Trace"), delimiter=",", names=True)
        assert trace["weakest"] == pytest.approx([0.9, 0.81, 0.729])

        user.visit_page("Compare")
        user.press("Step")
        expect(user.text("compare-costs-legend")).to_contain_text("A (as + fade)B (as)")
        user.page.close()


def test_trails_are_typed_set_drawn_wiped_undone_and_shared(visit, server, tmp_path):
    user = visit(f"{server}?instance=village7&preset=as&ants=2", size=(1280, 650))
    user.text("ordered").uncheck()
    user.press("Edit trails")
    expect(user.text("trails-text")).not_to_have_value("")
    user.text("trails-text").fill("\n".join(["1 " * 7] * 7))
    user.press("Use these trails")
    expect(user.text("status")).to_contain_text("trails set by hand")
    mouse, places = user.page.mouse, faco.load("village7").coordinates
    mouse.click(*user.place_in("matrix", 7, 1))
    user.type("Set τ to", "0.25")
    expect(user.text("present-trail")).to_have_attribute("placeholder", "0.25")

    def drag(tool, plot, *points):
        user.press("Edit trails")
        user.press(tool)
        expect(user.text("tool-hint")).to_be_visible()
        user.settle()
        for index, point in enumerate(points):
            mouse.move(*user.place_in(plot, *point))
            mouse.down() if index == 0 else None
        mouse.up()

    drag("Draw a false trail", "solution", *places[[1, 2, 3]])
    drag("Wipe a region", "matrix", (5, 1), (6, 2))
    drag("Wipe a region", "matrix", (1, 2), (7, 7))
    user.press("Edit trails")
    user.press("Undo the last edit")
    expect(user.text("status")).to_contain_text("undone")

    expected = np.ones((7, 7)) - np.eye(7)
    expected[0, 6], expected[1, 2], expected[2, 3], expected[:2, 4:6] = 0.25, 10, 10, 0.01
    expected = np.triu(expected) + np.triu(expected).T
    assert (faco.Run.open(user.export(tmp_path, "Save the run")).pheromone == expected).all()
    user.press("Share")
    expect(user.text("share-link")).not_to_have_value("")
    user.page.goto(user.text("share-link").input_value())
    user.wait_for_iteration(0)
    user.press("Reset")
    assert (faco.Run.open(user.export(tmp_path, "Save the run")).pheromone == expected).all()
