"""The Compare page's pictures, timeline, link and reload."""

import re

from playwright.sync_api import expect

import faco

CONFIGS = ["mmas", "acs"]
LINK = "?compare.format=1&compare.instance=uniform30&compare.seed=4&compare.iteration=30&{}#compare".format(
    "&".join(f"{letter}.preset={preset}" for letter, preset in zip("ab", CONFIGS, strict=True))
)


def expect_moment(user, iteration):
    costs = [faco.solve(faco.load("uniform30"), config, seed=4, iterations=iteration).cost for config in CONFIGS]
    expect(user.text("compare-iteration")).to_have_text(str(iteration))
    expect(user.page.locator(".config-best")).to_have_text([f"{cost:,.0f}".replace(",", "\u202f") for cost in costs])


def test_a_link_the_timeline_and_a_reload(visit, server):
    user = visit(server + LINK, wait=False, size=(1280, 650))
    expect_moment(user, 30)
    expect(user.page.locator("#config-cards .bk-Figure")).to_have_count(2)
    user.text("compare-timeline").fill("4")
    user.press("Back")
    expect_moment(user, 3)
    user.press("Matrices")
    expect(user.page.locator("#config-cards .colour-bar i")).to_have_count(2)
    user.press("Share")
    expect(user.text("compare-link")).to_have_value(re.compile(rf"^{re.escape(server)}\?.*iteration=3&.*#compare$"))

    user.page.reload()
    expect(user.text("compare-status")).to_have_text("iteration 3 of 30 on uniform30")
    expect(user.text("show-matrices")).to_have_attribute("aria-pressed", "true")
    user.press("Step")
    expect_moment(user, 4)

    user.field("Seeds").fill("4")
    user.type("Budget", 5)
    user.text("reached-gap").fill("30")
    user.text("reached-gap").press("Enter")
    expect(user.text("reached-caption")).to_contain_text("within 30% of the best known")
    user.field("Ablation's seeds").fill("5")
    user.type("Ablation's budget", 50)
    expect(user.text("compare-ablation")).to_contain_text(re.compile(r"From A to B.*q00 → 0.9"))
    expect(user.page.locator("#compare-effects-card .bk-Figure, #reached-card .bk-Figure")).to_have_count(2)

    user.press("Find an instance")
    user.page.keyboard.type("uniform")
    names = user.page.locator("#finder-list b")
    expect(names.first).to_have_text("uniform30")
    second = names.nth(1).inner_text()
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "Enter"):
        user.page.keyboard.press(key)
    expect(user.text("compare-status")).to_have_text(f"iteration 0 on {second}")
