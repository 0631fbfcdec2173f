"""The Lessons page, and the strip above the other pages that leads through one lesson."""

from html import escape
from urllib.parse import quote, unquote

from faco.configuration.declaration import whole_number
from faco.errors import FacoError, quoted, suggestion
from faco_app.core.lesson_file import Lesson
from faco_app.core.page import Page
from faco_app.core.tab import Tab


class LessonsPage(Page):
    name, title = "lessons", "Lessons"

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._lessons, self._pages = tab.context.lessons, tab.pages
        self._lesson: Lesson | None = None
        self._listen("fragment", self._follow)

    def on_set_up(self, value: str) -> None:
        set_ups = self._lesson.set_ups if self._lesson else ()
        button = set_ups[whole_number("The set-up", value, 0, len(set_ups) - 1)]
        self._pages[button.page].set_up(button)

    def _open(self) -> None:
        cards = (
            f'<section class="third"><h2><a href="#lessons/{quote(name)}">{number}. {escape(lesson.title)}</a></h2>'
            f"<div>{lesson.summary}</div></section>"
            for number, (name, lesson) in enumerate(self._lessons.items(), 1)
        )
        self._channel.write({"lesson-list": "".join(cards)})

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
        self._channel.write(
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
