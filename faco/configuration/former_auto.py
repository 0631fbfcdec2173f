"""Keeps stored runs repeatable, although `auto` has been tuned again since they were made.

Up to faco 0.2, `auto` meant what the preset `auto-0.2` means now. Files that name their version are read accordingly.
"""

from dataclasses import replace
from typing import Any

from faco.configuration.config import Config
from faco.configuration.presets import FORMER_AUTO


def has_former_auto(version: object) -> bool:
    """Whether `auto` was today's `auto-0.2` in that version of faco."""
    return str(version).startswith(("0.1.", "0.2."))


def with_former_auto(config: Config) -> Config:
    return replace(config, preset=FORMER_AUTO) if config.preset == "auto" else config


def rename_auto(stored: Any) -> bool:
    """Rename the preset in every configuration within parsed JSON, in place. Returns whether there was one."""
    if isinstance(stored, dict):
        if stored.get("preset") == "auto":
            stored["preset"] = FORMER_AUTO
            return True
        if isinstance(presets := stored.get("preset"), list) and "auto" in presets:  # those that a race chose from
            presets[presets.index("auto")] = FORMER_AUTO
            return True
        stored = list(stored.values())
    return isinstance(stored, list) and sum(map(rename_auto, stored)) > 0
