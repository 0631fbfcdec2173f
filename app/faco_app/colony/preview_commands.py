"""What the controls of an upload's preview do."""

from faco.configuration.declaration import underscored
from faco_app.colony.controller import ColonyController


class PreviewCommands:
    def __init__(self, controller: ColonyController) -> None:
        self._controller = controller

    def on_preview(self) -> None:
        self._controller.preview_present_upload()

    def on_preview_setting(self, name: str, value: str) -> None:
        self._controller.change_preview(lambda preview: preview.with_settings({underscored(name): value}))

    def on_preview_flags(self, value: str) -> None:
        self._controller.change_preview(lambda preview: preview.with_flags(value))

    def on_preview_role(self, name: str, value: str) -> None:
        self._controller.change_preview(lambda preview: preview.with_role(name, value))

    def on_preview_cancel(self) -> None:
        self._controller.change_preview(lambda preview: None)

    def on_preview_use(self) -> None:
        self._controller.accept_preview()
