from playwright.sync_api import expect


def test_advice_is_compared_and_applied_and_the_control_sees_the_trails(visit, server):
    user = visit(f"{server}?instance=uniform30&alpha=0&rho=0.2&ants=10&iteration=60", wait=False, size=(1280, 650))
    user.wait_for_iteration(60)
    user.press("Get advice")
    suggestion = user.page.locator("#advice article").filter(has=user.page.locator("b", has_text="alpha = 1")).first
    expect(suggestion).to_contain_text("The mean of 8 runs went from")
    suggestion.get_by_role("button", name="Compare").click()
    expect(user.text("compare-status")).to_contain_text("on uniform30")
    expect(user.text("differences")).to_contain_text("alpha")
    user.press("Pause")

    user.visit_page("Colony")
    suggestion.get_by_role("button", name="Apply").click()
    expect(user.field("alpha")).to_have_value("1")
    expect(user.text("advice")).to_be_hidden()
    user.press("Pause")
    user.press("Do the trails matter")
    expect(user.text("advice-body")).to_contain_text("Yes. The trails improve the result by")
    expect(user.page.locator("#advice circle")).to_have_count(20)
