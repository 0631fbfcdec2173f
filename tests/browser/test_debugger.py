import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import faco as library
from faco.catalogue.entries import INSTANCES
from faco.engine.main_loop import PHASES
from faco.registry import kind_of
from tests.support.processes import faco, serving

MAP = library.load("europe50")


def library_run(iteration, config="mmas", problem=MAP):
    run = library.Run(problem, config)
    run.go_to(iteration)
    return run


def assert_shows(user, run, folder):
    user.wait_for_iteration(run.iteration)
    assert user.read("best") == pytest.approx(run.best.cost, rel=1e-6)
    matrix = pd.read_csv(user.export(folder, "Matrix"), index_col=0)
    assert np.array_equal(matrix.fillna(0), run.pheromone)


def test_time_travel_events_and_a_fork(visit, tmp_path):
    user = visit()
    user.go_to(60)
    user.settle()
    then = user.pictures()
    user.go_to(200)
    box = user.text("timeline").bounding_box()
    user.page.mouse.move(box["x"] + box["width"] - 8, box["y"] + 8)
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 8, steps=20)
    user.page.mouse.up()
    assert_shows(user, library_run(100), tmp_path)
    expect(user.text("status")).to_contain_text("100 of 200")
    user.text("timeline").press("ArrowLeft")
    user.wait_for_iteration(99)
    user.press("Back")
    user.wait_for_iteration(98)
    user.go_to(60)
    user.settle()
    assert [user.pictures()[plot] == then[plot] for plot in ("matrix", "solution")] == [True, True]

    bests = [event.iteration for event in library_run(200).trace.events]
    user.press("Next")
    user.wait_for_iteration(later := min(at for at in bests if at > 60))
    user.press("Previous")
    user.wait_for_iteration(fork := max(at for at in bests if at < later))
    user.type("rho", 0.2)
    expect(user.text("costs-legend")).to_contain_text("old future")
    user.go_to(150)
    assert_shows(user, library_run(150, library.preset("mmas").with_change(fork + 1, rho=0.2)), tmp_path)
    user.select("Kind of event", "change")
    user.press("Previous")
    user.wait_for_iteration(fork + 1)
    user.go_to(fork - 1)
    expect(user.field("rho")).to_have_value("0.02")
    user.type("Go to iteration", "soon")
    expect(user.message).to_contain_text("The iteration must be a whole number")


@pytest.mark.parametrize(
    ("title", "instance"),
    [
        (None, "europe50"),
        ("Quadratic assignment", "keyboard26"),
        ("Flow shop", "ta001"),
        ("Linear ordering", "economy30"),
    ],
)
@pytest.mark.lengthy
def test_decisions_and_phases(visit, title, instance, tmp_path):
    user = visit()
    if title:
        user.choose("Problem", title)
        user.wait_for_instance(instance)
    user.go_to(30)
    problem = library.load(instance)
    run = library_run(30, library.preset("mmas", **kind_of(problem).page_options), problem)
    user.press("Decision")
    user.type("Follow ant", 3)
    for number in (1, 2, 3):
        decision = run.step_decision(2)
        expect(user.text("decision-title")).to_contain_text(f"Ant 3, decision {number}:")
        expect(user.page.locator(".choice")).to_have_count(len(decision.columns))
        chance = decision.probability[decision.columns == decision.taken][0]
        shown = user.page.locator(".choice.taken span").last.inner_text()
        assert float(shown.removesuffix("%")) == float(f"{100 * chance:.2g}")
        expect(user.page.locator("#choices .reason")).to_have_count(int(decision.probability.min() == 0))
        user.settle()
        picture = user.pictures()["solution"]
        user.press("Decision")
        user.wait_for_another("solution", picture)

    for phase in PHASES:
        user.press("Phase")
        expect(user.text("matrix-caption")).to_contain_text(phase)
        expect(user.text("phase")).to_have_text(phase)
    expect(user.text("decision-card")).to_be_hidden()
    user.press("Step")
    expect(user.text("layer")).to_have_value("trail")
    run.go_to(32)
    assert_shows(user, run, tmp_path)


def test_a_cell_or_an_edge_tells_its_history(visit):
    user = visit()
    user.text("ordered").uncheck()
    user.go_to(120)
    user.settle()
    run = library_run(120)
    tour, result = run.best.solution, user.page.locator("#trail-update .result").last
    longest = np.argmax(MAP.distances()[tour, np.roll(tour, -1)])
    edge = tour[longest], tour[(longest + 1) % 50]
    for (row, column), card, point in (
        (tour[:2], "matrix", (tour[1] + 1, tour[0] + 1)),
        (edge, "solution", MAP.coordinates[list(edge)].mean(axis=0)[::-1]),
    ):
        user.page.mouse.click(*user.place_in(card, *point))
        history = run.trail_history(row, column)
        name = f"{MAP.labels[row]} → {MAP.labels[column]}"
        expect(user.text("history-title")).to_contain_text(name)
        expect(result).to_have_text(f"{run.pheromone[row, column]:.4g}")
        expect(user.text("history-legend")).to_contain_text(f"iteration best in {(history['ib'] > 0).sum()} of 120")
    user.press("Back")
    expect(user.text("trail-update")).to_contain_text("In iteration 119")
    expect(result).to_have_text(f"{history['trail'].iloc[-2]:.4g}")
    user.press("Close")
    expect(user.text("history-card")).to_be_hidden()
    user.page.mouse.click(*user.place_in("matrix", 7, 7))
    expect(user.message).to_contain_text("cannot follow itself")


def test_run_until(visit):
    user, run = visit(), library_run(0)

    def until(choose, *arguments, **keywords):
        user.press("Until…")
        choose()
        user.press("Run")
        assert run.run_until(*arguments, **keywords)
        user.wait_for_iteration(run.iteration)
        expect(user.text("status")).to_contain_text("stopped at")

    until(lambda: user.field("Target").fill("20 000"), target=20_000)
    until(user.page.get_by_label("a new best").check, "new best")
    until(lambda: user.field("Threshold").fill("1.8"), "branching", below=1.8)
    until(user.page.get_by_label("a restart").check, "restart")
    expect(user.button("Play")).to_be_visible()


def test_a_remedy_is_one_click(visit, server):
    user = visit(f"{server}?alpha=0&iteration=60", wait=False)
    expect(user.text("diagnosis")).to_contain_text("Trails not learning. At α = 0")
    user.press("Try alpha = 1")
    expect(user.field("alpha")).to_have_value("1")
    user.wait_for_iteration(100, ">")
    expect(user.text("diagnosis")).to_contain_text("No common fault shows")


@pytest.mark.lengthy
def test_a_link_a_command_and_a_snippet_repeat_the_run(visit, tmp_path):
    user = visit()
    user.choose("Problem", "Flow shop")
    user.wait_for_instance("ta001")
    user.go_to(20)
    user.type("rho", 0.2)
    expect(user.button("Back to 0.02")).to_be_visible()
    user.go_to(50)
    user.press("Share")
    expect(user.text("share-link")).to_have_value(re.compile("^http"))
    link, command, snippet = (user.text(f"share-{kind}").input_value() for kind in ("link", "command", "python"))
    exec(snippet, names := {})
    assert json.loads(faco(*shlex.split(command)[1:], "--json").stdout)["cost"] == user.read("best")
    friend = visit(link, wait=False)
    assert_shows(friend, names["run"], tmp_path)
    assert friend.read("best") == user.read("best")


@pytest.mark.lengthy
def test_an_uploaded_instance_travels_in_the_run_file_and_the_report(visit, tmp_path):
    path = tmp_path / "<b>mine.tsp"
    path.write_bytes(INSTANCES.joinpath("tsp/uniform30.tsp").read_bytes())
    user = visit()
    user.upload(path)
    user.wait_for_instance("<b>mine")
    user.go_to(40)
    user.go_to(25)
    user.press("Share")
    expect(user.text("share-link-note")).to_contain_text("send that file instead")
    saved, report, tour = (user.export(tmp_path, what) for what in ("Save the run", "Report", "Best solution"))
    assert float(faco("eval", path, tour).stdout) == user.read("best")
    assert len(pd.read_csv(user.export(tmp_path, "Trace"))) == 25

    run, friend = library_run(25, problem=library.load(path)), visit()
    friend.page.get_by_label("Saved run").set_input_files(saved)
    assert_shows(friend, run, tmp_path)
    expect(friend.text("status")).to_contain_text("25 of 40")
    friend.page.get_by_label("Known solution").set_input_files(tour)
    expect(friend.text("overlay")).to_have_value("known")
    with serving(saved) as url:
        assert_shows(host := visit(url, wait=False), run, tmp_path)
        host.page.close()

    reader = visit(report.as_uri(), wait=False)
    expect(reader.page.locator("h1")).to_have_text("mmas on <b>mine")
    expect(reader.page.locator(".bk-Figure")).to_have_count(5)


@pytest.mark.lengthy
def test_compare_in_lock_step_and_over_seeds(visit):
    user = visit()
    user.choose("Instance", "uniform30")
    user.wait_for_instance("uniform30")
    user.visit_page("Compare")
    expect(user.text("differences")).to_contain_text("ant-colony-system")
    user.press("Add")
    expect(user.text("config-C-title")).to_contain_text("C as")
    user.type("alpha", 0)
    expect(user.page.locator("#differences tr", has_text="alpha").locator("td")).to_have_text(["1", "1", "0"])
    expect(user.page.locator("#config-cards .bk-Figure")).to_have_count(3)
    user.press("Play")
    expect(user.text("compare-iteration")).to_have_text(re.compile(r"^[3-9]\d"))
    user.press("Pause")
    expect(user.button("Play")).to_be_visible()
    # In one reading, since a last frame may still be under way.
    iteration, *bests = user.page.locator("#compare-iteration, .config-best").all_inner_texts()
    problem, configs = library.load("uniform30"), ["mmas", "acs", library.preset("as", alpha=0)]
    costs = [library.solve(problem, config, iterations=int(iteration.replace("\u202f", ""))).cost for config in configs]
    assert bests == [f"{cost:,.0f}".replace(",", "\u202f") for cost in costs]

    user.field("Seeds").fill("8")
    user.type("Budget", 200)
    names = ["A (mmas)", "B (acs)", "C (as)"]
    expected = library.compare(problem, dict(zip(names, configs, strict=True)), seeds=8, iterations=200)
    expect(user.text("verdict")).to_contain_text(expected.verdict + " ".join(map(str, expected.contrasts)))
    expect(user.page.locator("#bands-card .bk-Figure")).to_have_count(1)
    user.type("Budget", 10**9)
    user.press("Stop")
    expect(user.text("study-progress")).to_be_hidden()
    user.press("Remove")
    expect(user.page.locator("#config-cards .bk-Figure")).to_have_count(2)
    user.visit_page("Colony")
    user.press("Step")
    user.wait_for_iteration(1)
