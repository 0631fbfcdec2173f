"""JSON and GeoJSON as sheets."""

import json
import re
from collections.abc import Iterator
from typing import Any

from faco.errors import FacoError
from faco.formats.headings import UNKNOWN_RANK, name_rank
from faco.formats.sheets.nested_data import parts_of_data, records_sheet
from faco.formats.sheets.parts import Part
from faco.formats.sheets.sheet import Sheet
from faco.formats.text import Text

_GEOJSON_TYPES = ("FeatureCollection", "Feature", "Point", "MultiPoint", "LineString")


def json_parts(text: Text) -> list[Part] | None:
    """None if the text is not meant as JSON. Rows in square brackets, one on each line, are not."""
    whole = text.whole.strip()
    if not whole.startswith(("{", "[")):
        return None
    try:
        data = _parsed(whole)
    except RecursionError:
        raise text.error(None, "this JSON is nested too deeply to be a table.") from None
    except ValueError as error:
        if text.name.lower().endswith("json") or re.match(r'\[?\s*+\{\s*+["\']', whole):
            raise text.error(None, f"this is not valid JSON: {str(error)[:200]}.") from None
        return None
    if isinstance(data, dict) and data.get("type") in _GEOJSON_TYPES:
        return [Part("", lambda: _geojson_sheet(data, text.name))]
    is_one_row = isinstance(data, list) and len(data) in (2, 3) and not isinstance(data[0], list | dict)
    return None if is_one_row else parts_of_data(data, text.name)


def _parsed(whole: str) -> Any:
    try:
        return json.loads(whole)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or not whole.startswith("{"):
            raise
    return [json.loads(line) for line in whole.split("\n") if line.strip()]  # JSON Lines: a record on each line


def _geojson_sheet(data: dict[str, Any], name: str) -> Sheet:
    """Its points or, if it has none, the corners of its lines."""
    try:
        features = data.get("features", [data if "geometry" in data else {"geometry": data}])
        found = [(feature, list(_positions(feature, ("Point", "MultiPoint")))) for feature in features]
        if not (has_points := any(positions for _, positions in found)):
            found = [(feature, list(_positions(feature, ("LineString",)))) for feature in features]
        places: list[tuple[Any, ...]] = [
            (_name_of(feature) if len(at) == 1 else None, x, y) for feature, at in found for x, y, *_ in at
        ]
        is_projected = "crs" in data and any(abs(x) > 360 or abs(y) > 90 for _, x, y in places)
    except (KeyError, TypeError, ValueError, AttributeError):
        raise FacoError(f"{name} is damaged GeoJSON: each feature needs a geometry with coordinates.") from None
    if not places:
        raise FacoError(f"{name} is GeoJSON without points or lines.")
    headings = ("name", "x", "y") if is_projected else ("name", "longitude", "latitude")
    kept = slice(0 if any(place[0] is not None for place in places) else 1, None)
    sheet = records_sheet(name, [dict(zip(headings[kept], place[kept], strict=True)) for place in places])
    notes = [] if has_points else ["The file has no points, so the corners of its lines are the places."]
    if others := sum(not positions for _, positions in found):
        notes.append(f"{others} of its {len(found)} features are of another shape, and are left out.")
    return sheet.with_notes(*notes)


def _positions(feature: dict[str, Any], types: tuple[str, ...]) -> Iterator[list[float]]:
    geometry = feature["geometry"] or {"type": None}
    if geometry["type"] in types:
        yield from [geometry["coordinates"]] if geometry["type"] == "Point" else geometry["coordinates"]


def _name_of(feature: dict[str, Any]) -> Any:
    properties = {
        key: value for key, value in (feature.get("properties") or {}).items() if isinstance(value, str | int)
    }
    key = min(properties, key=name_rank, default=None)
    return properties[key] if key is not None and name_rank(key) < UNKNOWN_RANK else feature.get("id")
