import json
import re

import pytest
from playwright.sync_api import expect

import faco as library
from tests.support.page import PICTURE
from tests.support.processes import faco, serving


def wins(*flags):
    shares = json.loads(faco("bridge", *flags, "--json").stdout)["short_share"]
    return f"{sum(share > 0.5 for share in shares) / 10:.1f}%"


def test_the_bridge_plays_and_agrees_with_the_command(visit, server):
    user = visit(f"{server}#bridge", wait=False)
    clock, scene = user.text("bridge-clock"), user.text("bridge-scene")
    expect(user.text("short-wins")).to_have_text(wins())
    expect(user.page.locator("[data-page=bridge] .bk-Figure").locator("visible=true")).to_have_count(3)
    assert user.page.locator("math mfrac").first.bounding_box()["height"] > 30

    user.press("Step")
    expect(clock).to_contain_text("second 1 ")
    before = scene.evaluate(PICTURE)
    curve = user.page.locator("#bridge-choice-card canvas").first.evaluate(PICTURE)
    user.press("Play")
    expect(clock).to_contain_text(re.compile(r"second [3-9]\d"))
    user.press("Pause")
    paused = clock.inner_text(), scene.evaluate(PICTURE)
    user.wait_for_another("bridge-choice", curve)
    user.page.wait_for_timeout(300)
    assert (clock.inner_text(), scene.evaluate(PICTURE)) == paused
    assert paused[1] != before

    values = {
        "ratio": 1.5,
        "alpha": 3,
        "flow": 1.5,
        "short-time": 12,
        "evaporation": 0.002,
        "opens-after": 5,
        "ants": 600,
    }
    for name, value in values.items():
        user.type(name, value)
    user.choose("marking", "outward")
    flags = [word for name, value in values.items() for word in (f"--{name}", value)]
    expect(user.text("short-wins")).to_have_text(wins(*flags, "--marking", "outward"))
    user.type("ratio", 0)
    expect(user.text("bridge-message")).to_contain_text("ratio must be a number from 1")
    expect(user.field("ratio")).to_have_value("1.5")


def test_the_short_branch_opens_mid_run(visit):
    user = visit()
    user.press("Step")
    user.visit_page("Double bridge")
    user.press("Start with it closed")
    expect(user.text("short-wins")).to_have_text("0.0%")
    user.text("bridge-timeline").fill("10")
    ants = re.search(r"(\d+) ants", user.text("bridge-clock").inner_text())[1]
    user.press("Open the short branch")
    expect(user.field("opens-after")).to_have_value(ants)
    expect(user.text("short-wins")).to_have_text(wins("--opens-after", ants))
    expect(user.text("bridge-clock")).to_contain_text("second 10 ")
    user.page.go_back()
    user.press("Step")
    user.wait_for_iteration(2)


def test_a_lesson_on_the_graph(visit, server):
    user = visit(f"{server}#lessons/loops", wait=False)
    user.page.get_by_label("On the cheapest path").check()
    user.press("Continue")
    user.press("Set it up")
    expect(user.text("graph-wins")).to_have_text("0%")
    user.press("To the end")
    expect(user.text("graph-clock")).to_have_text("round 100")
    user.text("graph-set-loop_erasure").click()
    expect(user.text("graph-message")).to_contain_text("loop-erasure needs memory")
    expect(user.text("graph-set-loop_erasure")).not_to_be_checked()
    for skill in ("memory", "loop_erasure", "marking_on_return", "quality_deposit"):
        user.text(f"graph-set-{skill}").check()
    expect(user.text("graph-wins")).to_have_text("100%")
    user.press("Continue")
    expect(user.text("lesson-outcome")).to_have_text(
        re.compile(r"^You predicted: .+\. The answer is: Going round in circles\.$")
    )
    user.press("Next lesson")
    expect(user.text("lesson-title")).to_have_text("α against β")


@pytest.mark.lengthy
def test_a_lesson_on_the_compare_and_colony_pages(visit):
    user = visit()
    user.visit_page("Lessons")
    user.visit_page("9. The local update")
    user.page.get_by_label("a little wear").check()
    user.press("Watch")
    user.press("Set it up")
    expect(user.page.locator("#differences tr").last).to_have_text("xi00.10.5")
    expect(user.text("compare-indicator-choice")).to_have_value("distance")
    user.press("Why")
    expect(user.text("lesson-outcome")).to_contain_text("You predicted it")
    user.press("One colony")
    user.wait_for_iteration(50)
    expect(user.field("ants")).to_have_value("10")
    user.press("Leave the lesson")
    expect(user.text("lesson")).to_be_hidden()


def test_a_lecturers_own_lesson(visit, tmp_path):
    (tmp_path / "Week 1.md").write_text('# Ours\n\n## Go\n\n```toml\ninstance = "ta001"\niterations = 7\n```\n')
    with serving("--lessons", tmp_path) as url:
        user = visit(f"{url}#lessons/week-1", wait=False)
        user.press("Set it up")
        user.wait_for_iteration(7)
        assert user.read("best") == library.solve(library.load("ta001"), iterations=7).cost
        user.page.close()


def test_drawing_a_map(visit, tmp_path):
    user = visit()
    user.press("Draw a map")
    user.press("Copy the present map")
    expect(user.text("map-count")).to_have_text("50 cities")
    user.press("Clear")
    box, mouse = user.text("map-board").bounding_box(), user.page.mouse

    def at(x, y):
        return box["x"] + 1 + (x + 12) * (box["width"] - 2) / 1024, box["y"] + 1 + (y + 12) * (box["height"] - 2) / 664

    for place in ((500, 300), (100, 100), (400, 100), (400, 500), (250, 250)):
        mouse.click(*at(*place))
    mouse.move(*at(250, 250))
    mouse.down()
    mouse.move(*at(100, 500), steps=5)
    mouse.up()
    mouse.dblclick(*at(500, 300))
    expect(user.text("map-count")).to_have_text("4 cities")
    user.press("Use this map")
    user.wait_for_instance("my-map")
    user.go_to(3)
    assert abs(user.read("best") - 1400) < 8
    user.export(tmp_path, "Instance")
    assert json.loads(faco("run", "--config", user.export(tmp_path), "--json").stdout)["cost"] == user.read("best")
