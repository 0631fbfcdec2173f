"""Where a route starts and ends."""

from dataclasses import dataclass, fields
from typing import Any

from faco.configuration.declaration import Option
from faco.errors import FacoError, quoted

_OPEN = Option("open", bool, False, "", "")


@dataclass(frozen=True)
class RouteEnds:
    """A city is a name, or a number counting from 1. With none of the three, it is a plain tour."""

    start: int | str | None = None
    end: int | str | None = None
    open: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "open", _OPEN.parse(self.open))
        for side in ("start", "end"):
            if isinstance(city := getattr(self, side), bool) or not isinstance(city, int | str | None):
                raise FacoError(f"{side} must be a city's name or number, not {quoted(city)}.")

    def __bool__(self) -> bool:
        return bool(self.given)

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None and value is not False}


END_KEYS = tuple(field.name for field in fields(RouteEnds))
