import openpyxl
from playwright.sync_api import expect

MARKUP = ["<img src=x onerror=alert(1)>", "</script><b>", "$$x$$ & co", "=1+1"]


def test_a_workbook_is_routed_and_its_names_stay_text_everywhere(visit, tmp_path):
    book = openpyxl.Workbook()
    for row in [["Name", "x", "y"], *zip(MARKUP, (0, 3, 3, 0), (0, 0, 4, 4), strict=True)]:
        book.active.append(row)
    book.active["A5"].data_type = "s"
    book.save(tmp_path / "mine.xlsx")
    user = visit()
    user.page.on("dialog", lambda dialog: user.faults.append("a name ran as code"))
    user.upload(tmp_path / "mine.xlsx")
    user.wait_for_instance("mine")
    user.go_to(5)
    assert user.read("best") == 14

    user.text("ordered").uncheck()
    user.settle()
    tooltip = user.page.locator(".bk-tooltip-content").locator("visible=true").first
    for plot, point in (("matrix", (2, 1)), ("solution", (0, 0))):
        user.page.mouse.move(*user.place_in(plot, *point), steps=2)
        expect(tooltip).to_contain_text(MARKUP[0])
    user.page.mouse.click(*user.place_in("matrix", 2, 1))
    expect(user.text("history-title")).to_contain_text(f"{MARKUP[0]} → {MARKUP[1]}")
    reader = visit(user.export(tmp_path, "Report").as_uri(), wait=False)
    expect(reader.page.locator(".bk-Figure")).to_have_count(5)

    user.press("Start and end")
    user.field("Start at").fill(MARKUP[0])
    user.type("End at", 3)
    user.wait_for_iteration(0)
    user.go_to(5)
    assert user.read("best") == 3 + 5 + 3
    assert (
        f"names: {MARKUP[0]}, {MARKUP[1]}, {MARKUP[3]}, {MARKUP[2]}"
        in user.export(tmp_path, "Best solution").read_text()
    )
    user.press("Decision")
    expect(user.text("choices")).to_contain_text("(ends)")
    assert user.page.locator("main img, #choices b").count() == 0


def test_a_pasted_table_with_missing_roads_and_a_bad_one(visit):
    user = visit()
    user.paste("\thub\ta\tb\nhub\t0\t1\t1\na\t1\t0\t\nb\t1\t\t0")
    user.wait_for_instance("pasted-1")
    user.go_to(2)
    expect(user.text("solution-caption")).to_contain_text("No tour that avoids the missing roads was found")
    user.paste("name,x,y\na,1,2\nb,?,4")
    expect(user.message).to_have_text("pasted-2, line 3: expected a number in column 2, but found '?'.")
    assert user.iteration == 2
