import json
import re
import tomllib
from functools import partial

import pytest
from playwright.sync_api import expect

import faco as library
from faco.configuration.declaration import dashed
from faco.configuration.options import GROUPS, OPTIONS
from tests.support.page import PLOTS
from tests.support.problems import run
from tests.support.processes import EXAMPLE, faco, serving

PROBLEMS = {
    "Travelling salesman": "europe50",
    "Quadratic assignment": "keyboard26",
    "Flow shop": "ta001",
    "Linear ordering": "economy30",
}


def assert_export_repeats_the_run(user, folder, *flags):
    result = json.loads(faco("run", "--config", user.export(folder), "--json", *flags).stdout)
    assert (result["iterations"], float(f"{result['cost']:.7g}")) == (user.iteration, user.read("best"))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_play_pause_step_and_export(visit, problem, tmp_path):
    user = visit()
    user.choose("Problem", problem)
    user.wait_for_instance(PROBLEMS[problem])
    user.press("Step")
    user.wait_for_iteration(1)
    user.settle()
    first = user.pictures()

    user.press("Play")
    user.wait_for_iteration(90, ">")
    playing = user.pictures()
    assert [plot for plot in PLOTS if playing[plot] == first[plot]] == []

    user.pause()
    iteration, paused = user.iteration, user.pictures()
    user.page.wait_for_timeout(1000)
    assert (user.iteration, user.pictures()) == (iteration, paused)

    user.press("Step")
    user.wait_for_iteration(iteration, ">")
    user.settle()
    assert user.iteration == iteration + 1
    assert_export_repeats_the_run(user, tmp_path)

    user.press("Reset")
    user.wait_for_iteration(0)


def test_an_upload_runs_and_mid_run_changes_are_exported(visit, data, tmp_path):
    user = visit()
    (tmp_path / "berlin52.tsp").write_bytes((data / "tsplib/berlin52.tsp").read_bytes())
    user.upload(tmp_path / "berlin52.tsp")
    user.wait_for_instance("berlin52")
    user.press("Play")
    user.wait_for_iteration(10, ">")
    user.type("rho", 0.25)
    expect(user.button("Back to 0.02")).to_be_visible()
    user.wait_for_iteration(user.iteration + 20, ">")
    user.pause()
    assert 7542 <= user.read("best") < 12_000
    assert ("(best known)" if user.read("best") == 7542 else "gap") in user.page.locator("#status").inner_text()
    assert_export_repeats_the_run(user, tmp_path)
    assert tomllib.loads((tmp_path / "berlin52-mmas.toml").read_text())["changes"][0]["rho"] == 0.25


def test_bad_input_is_explained_and_the_run_survives(visit, tmp_path):
    user = visit()
    user.press("Step")
    user.wait_for_iteration(1)
    path = tmp_path / "<img src=x>.tsp"
    path.write_text("DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 <b> 1\n3 4 4")
    user.upload(path)
    expect(user.message).to_have_text("<img src=x>.tsp, line 5: expected a finite number but found '<b>'.")

    user.type("rho", 7)
    expect(user.message).to_contain_text("rho must be a number from 1e-06 to 1, not 7")
    expect(user.field("rho")).to_have_value("0.02")
    user.press("Construct")
    user.choose("upgrade", "summation")
    expect(user.message).to_contain_text("upgrade = summation does not work with representation = successor")
    expect(user.field("upgrade")).to_have_value("symmetric")

    user.press("Step")
    user.wait_for_iteration(2)
    expect(user.message).to_be_empty()
    path.write_text(path.read_text().replace("<b>", "3"))
    user.upload(path)
    user.wait_for_iteration(0)
    assert user.field("Instance").input_value() == "<img src=x>.tsp · uploaded"


def test_options_show_where_they_apply_and_can_be_reset(visit):
    user = visit()
    for group in GROUPS[1:]:
        user.press(group)
    expect(user.field("p-best")).to_be_visible()
    expect(user.field("xi")).to_be_hidden()
    for name, option in OPTIONS.items():
        if option.choices and name != "dead_end":
            choices = user.field(dashed(name)).locator("option")
            expect(choices.first).to_be_attached()
            assert set(choices.all_inner_texts()) >= set(option.choices)
    expect(user.field("dead-end")).to_be_hidden()
    user.choose("first-decision", "focused")
    expect(user.field("dead-end").locator("option")).to_have_text(list(OPTIONS["dead_end"].choices))

    user.choose("Variant", "acs")
    expect(user.field("xi")).to_be_visible()
    expect(user.field("p-best")).to_be_hidden()
    user.choose("local-search", "2-opt")
    expect(user.field("q0")).to_have_value("0.98")
    user.press("Back to none")
    expect(user.field("q0")).to_have_value("0.9")

    user.press("Step")
    user.wait_for_iteration(1)
    user.choose("representation", "position")
    user.wait_for_iteration(0)
    expect(user.field("beta")).to_be_hidden()
    expect(user.button("Construct")).to_contain_text("1 changed")


def test_the_matrix_tells_the_trail_under_the_pointer(visit):
    user = visit()
    user.page.locator("#ordered").uncheck()
    user.choose("Variant", "as")
    expect(user.field("rho")).to_have_value("0.5")
    user.press("Step")
    user.wait_for_iteration(1)
    user.settle()
    user.page.mouse.move(*user.place_in("matrix", 31, 9), steps=2)
    tooltip = user.page.locator(".bk-tooltip-content").locator("visible=true").first
    expect(tooltip).to_contain_text("column")
    row, column, value = re.search(
        r"row:\s*(\w+)\s*column:\s*(\w+)\s*value:\s*τ = (\S+)", tooltip.inner_text()
    ).groups()
    problem = library.load("europe50")
    expected = run(problem, "as", 1).pheromone[problem.labels.index(row), problem.labels.index(column)]
    assert float(value) == pytest.approx(expected, rel=1e-3)


def test_views_change_while_paused(visit):
    user = visit()
    user.press("Play")
    user.wait_for_iteration(40, ">")
    user.pause()
    switches = [(user.text(name).click, "matrix") for name in ("logarithmic", "ordered")]
    for label, choices, plot in (
        ("Layer", ["Heuristic η", "Choice probability", "Last change", "Use by the ants"], "matrix"),
        ("Overlay", ["Mark the best", "Mark best known"], "matrix"),
        ("Which solution", ["Iteration best", "Best known"], "solution"),
        ("Indicator", ["Convergence factor", "Entropy (bits)", "Ant distance"], "indicator"),
    ):
        switches += [(partial(user.select, label, choice), plot) for choice in choices]
    for switch, plot in switches:
        before = user.pictures()[plot]
        switch()
        user.wait_for_another(plot, before)


def test_zooming_refines_a_pooled_matrix(visit):
    user = visit()
    user.choose("Instance", "uniform1000")
    caption = user.page.locator("#matrix-caption")
    expect(caption).to_contain_text("strongest of several")
    user.settle()
    box = user.page.locator("#matrix-card .plot").bounding_box()
    user.page.mouse.move(box["x"] + 150, box["y"] + 100)
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + 200, box["y"] + 150, steps=4)
    user.page.mouse.up()
    expect(caption).not_to_contain_text("strongest of several")
    user.press("Zoom out")
    expect(caption).to_contain_text("strongest of several")


def test_each_tab_has_its_own_run_and_the_keyboard_works(visit, server):
    one, other = visit(), visit(server.replace("localhost", "127.0.0.1"))
    one.button("Play").press("Enter")
    one.wait_for_iteration(5, ">")
    other.button("Step").press("Space")
    other.wait_for_iteration(1)
    one.wait_for_iteration(one.iteration + 5, ">")
    assert other.iteration == 1


def test_a_users_own_problem(visit, tmp_path):
    with serving("--problem", EXAMPLE, "--ants", 5) as url:
        user = visit(url)
        user.settle()
        empty = user.pictures()["solution"]
        user.press("Play")
        user.wait_for_iteration(20, ">")
        user.pause()
        assert user.pictures()["solution"] != empty
        assert_export_repeats_the_run(user, tmp_path, "--problem", EXAMPLE)
        user.page.close()
