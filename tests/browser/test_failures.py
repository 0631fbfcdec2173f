"""A fault of ours reaches the visitor as a plain message, and the log as a traceback."""

import sys

from playwright.sync_api import expect

from tests.support.processes import ROOT, serving

FAULTY = {
    "__init__": "faco_app.teaching.lessons.page:LessonsPage.__init__",
    "_get_model": "panel.pane:Bokeh._get_model",
    "on_back": "faco_app.colony.page:ColonyPage.on_back",
    "set_seed": "faco_app.colony.controller:ColonyController.set_seed",
    "draw": "faco.drawing.run_plots:RunPlots.draw",
    "on_another": "faco_app.teaching.model_page:ModelPage.on_another",
}
MESSAGE = "faco failed unexpectedly (ZeroDivisionError). The server's log has the details."


def test_a_fault_in_building_a_command_a_widget_or_a_frame(visit, tmp_path):
    command = (sys.executable, "-m", "tests.support.faulty_server", "app", "--no-browser")
    variables = {"FAULTY": " ".join(FAULTY.values()), "TRIGGERS": str(tmp_path)}
    with (tmp_path / "log").open("w") as log, serving(command=command, log=log, cwd=ROOT, **variables) as url:
        for name in ("__init__", "_get_model"):
            (tmp_path / name).touch()
            expect(visit(url, wait=False).page.locator("body")).to_have_text(MESSAGE, use_inner_text=True)
            (tmp_path / name).unlink()

        user = visit(url)
        for name, act in (
            ("on_back", lambda: user.press("Back")),
            ("set_seed", lambda: user.type("Seed", 5)),
            ("draw", lambda: user.press("Play")),
        ):
            (tmp_path / name).touch()
            act()
            expect(user.message).to_have_text(MESSAGE)
            (tmp_path / name).unlink()
            before = user.iteration
            user.press("Step")
            user.wait_for_iteration(before, ">")
            expect(user.message).to_be_empty()
            expect(user.button("Play")).to_be_visible()

        (tmp_path / "on_another").touch()
        user.visit_page("Double bridge")
        user.press("Another colony")
        expect(user.text("bridge-message")).to_have_text(MESSAGE)
        user.page.close()
    logged = (tmp_path / "log").read_text()
    assert [name for name in FAULTY if f"ZeroDivisionError: secret of {name}" not in logged] == []
