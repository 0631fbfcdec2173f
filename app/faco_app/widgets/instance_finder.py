"""The searchable list behind "Find an instance", and the downloads that it starts."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

from faco.catalogue.downloads import is_downloaded
from faco.catalogue.entries import Entry, catalogue
from faco_app.core.failures import error_html
from faco_app.core.form_values import one_of
from faco_app.core.instance_list import InstanceList, choice_of_entry
from faco_app.core.page import Page
from faco_app.core.tab import Tab
from faco_app.widgets.instance_download import InstanceDownload
from faco_app.widgets.instance_picker import PickerTarget
from faco_app.widgets.instance_rows import instance_rows

_SECONDS_BETWEEN_UPDATES = 0.2


class InstanceFinder(Page):
    """One for each tab. It floats over the pages whose controllers are its `targets`, and has its own channel."""

    name, title = "finder", "Find an instance"

    def __init__(self, tab: Tab, instance_list: InstanceList, targets: Mapping[str, PickerTarget]) -> None:
        super().__init__(tab)
        self._instance_list, self._targets = instance_list, targets
        #: The one whose progress is on show.
        self._download: InstanceDownload | None = None
        instance_list.download = self._download_and_wait

    def close(self) -> None:
        super().close()
        self.on_cancel()

    def on_list(self) -> None:
        """The browser does the searching."""
        self._channel.write({"finder.rows": instance_rows(self._instance_list)})

    def on_pick(self, title: str, page: str) -> None:
        target = self._targets[one_of(page, self._targets)]
        entry = catalogue().get(title.partition(" · ")[0].lower())
        self.on_cancel()
        self._show({"finder-message": ""})
        if entry is None or entry.source is None or entry.is_bundled or choice_of_entry(entry).title != title:
            target.pick_instance(title)
        elif is_downloaded(entry):
            target.pick_instance(self._instance_list.add_entry(entry).title)
        else:
            self._start(entry, partial(self._finish_pick, target, _title_on_show(target)))

    def on_cancel(self) -> None:
        if self._download:
            self._download.cancel()

    def on_dismiss(self) -> None:
        self._show({"finder-message": ""})

    def _download_and_wait(self, entry: Entry) -> None:
        """On a controller's thread, for a link, a lesson or a configuration. That controller reports a failure."""
        self._start(entry, lambda download: None).wait()

    def _start(self, entry: Entry, when_over: Callable[[InstanceDownload], None]) -> InstanceDownload:
        download = InstanceDownload(entry, lambda over: self._call_soon(partial(self._finish, over, when_over)))
        self._download = download
        self._call_soon(partial(self._follow, download))
        return download

    def _follow(self, download: InstanceDownload) -> None:
        self._show_progress()
        if not download.is_over:
            self._call_soon(partial(self._follow, download), after=_SECONDS_BETWEEN_UPDATES)

    def _finish(self, download: InstanceDownload, when_over: Callable[[InstanceDownload], None]) -> None:
        self._show_progress()
        if not download.error:
            self._instance_list.add_entry(download.entry)
            for callback in self._instance_list.on_downloaded:
                callback()
        when_over(download)

    def _finish_pick(self, target: PickerTarget, title_then: str | None, download: InstanceDownload) -> None:
        """A later choice of the user's stands."""
        if download.error:
            self._show({"finder-message": "" if download.is_cancelled else error_html(download.error)})
        elif _title_on_show(target) == title_then:
            target.pick_instance(choice_of_entry(download.entry).title)

    def _show_progress(self) -> None:
        if (download := self._download) is None or download.is_over:
            return self._show({"finder-download.hidden": True})
        amount = f"{download.received / 1000:,.0f}{f' of {download.total / 1000:,.0f}' * bool(download.total)} kB"
        value = f' value="{download.received}" max="{download.total}"' * bool(download.total)
        self._show(
            {
                "finder-download.hidden": False,
                "finder-download-name": f"Downloading {escape(download.entry.name)}",
                "finder-download-amount": amount if download.received else "connecting",
                "finder-download-bar": f'<progress aria-label="Download"{value}></progress>',
            }
        )

    def _show(self, values: dict[str, Any]) -> None:
        """The browser keeps the rows, which would otherwise travel again with every update."""
        self._channel.html = {key: text for key, text in self._channel.html.items() if key != "finder.rows"}
        self._channel.write(values)


def _title_on_show(target: PickerTarget) -> str | None:
    return target.latest.instance.title if target.latest else None
