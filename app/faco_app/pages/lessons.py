"""The Lessons page, and the strip above the other pages that leads through one lesson."""

from collections.abc import Mapping
from html import escape
from urllib.parse import quote, unquote

from bokeh.document import Document

from faco.configuration.declaration import whole_number
from faco.errors import FacoError, quoted, suggestion
from faco_app.pages.colony import ColonyPage
from faco_app.pages.compare import ComparePage
from faco_app.pages.model import ModelPage
from faco_app.pages.page import Page
from faco_app.state.lessons import Lesson


class LessonsPage(Page):
    name = "lessons"

    def __init__(
        self, lessons: Mapping[str, Lesson], colony: ColonyPage, compare: ComparePage, models: list[ModelPage],
        document: Document,
    ) -> None:  # fmt: skip
        super().__init__(document)
        self._lessons, self._colony, self._compare = lessons, colony, compare
        self._models = {page.name: page for page in models}
        self._lesson: Lesson | None = None
        self._listen("fragment", self._follow)
        self.roots = {"lessons_readouts": self._readouts.attach(document)}

    def on_set_up(self, value: str) -> None:
        set_ups = self._lesson.set_ups if self._lesson else ()
        set_up = set_ups[whole_number("The set-up", value, 0, len(set_ups) - 1)]
        if set_up.page in self._models:
            self._models[set_up.page].set_up(set_up.model, set_up.seed)
        elif set_up.page == self._compare.name:
            self._compare.set_up(set_up)
        else:
            self._colony.set_up(set_up)

    def _open(self) -> None:
        cards = (
            f'<section class="third"><h2><a href="#lessons/{quote(name)}">{number}. {escape(lesson.title)}</a></h2>'
            f"<div>{lesson.summary}</div></section>"
            for number, (name, lesson) in enumerate(self._lessons.items(), 1)
        )
        self._readouts.write({"lesson-list": "".join(cards)})

    def _follow(self, fragment: str) -> None:
        page, _, name = unquote(fragment).partition("/")
        if page != f"#{self.name}" or not name:
            return
        if name not in self._lessons:
            self._refuse(FacoError(f"There is no lesson {quoted(name)}.{suggestion(name, self._lessons)}"))
            return
        lesson, names = self._lessons[name], list(self._lessons)
        following = names[names.index(name) + 1 :]
        self._lesson = lesson
        self._readouts.write(
            {
                "lessons-message": "",
                "lesson.lesson": {
                    "name": name,
                    "title": lesson.title,
                    "steps": lesson.steps,
                    "next": f"#lessons/{quote(following[0])}" if following else "#lessons",
                },
            }
        )
