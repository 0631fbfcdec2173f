"""GPX and TSPLIB's XML as sheets."""

import re
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from faco.errors import FacoError, quoted
from faco.formats.sheets.nested_data import headed_sheet
from faco.formats.sheets.parts import Part
from faco.formats.sheets.sheet import Sheet
from faco.formats.text import Text
from faco.limits import check_items, check_limit, limits

_START = re.compile(r"\s*+<(\?xml|!doctype|!--|gpx|kml|html|svg|table|travellingSalesman)", re.IGNORECASE)
_GPX_POINTS = {"wpt": "waypoints", "rtept": "route points", "trkpt": "track points"}
_OTHER_ROOTS = {"kml": "KML", "html": "HTML", "table": "HTML", "svg": "an SVG picture", "osm": "OpenStreetMap XML"}


def xml_parts(text: Text) -> list[Part] | None:
    """None if the text is no XML."""
    if not _START.match(text.whole):
        return None
    first_tag = re.search(r"<(?:\w++:)?([A-Za-z]\w*+)", re.sub(r"(?s)<!--.*?-->", "", text.whole[:5000]))
    if first_tag and first_tag[1].lower() in _OTHER_ROOTS:
        raise _not_read(text, _OTHER_ROOTS[first_tag[1].lower()])
    check_limit(text.whole.count("<"), 2 * limits().cells, f"tags in {text.name}")
    try:
        root = fromstring(text.whole.lstrip())
    except DefusedXmlException:
        raise text.error(None, "this XML defines entities, which could expand without limit. Remove them.") from None
    except (ParseError, ValueError) as error:
        raise text.error(None, f"this is not valid XML: {error}.") from None
    if _tag(root) == "gpx":
        return _gpx_parts(root, text.name)
    if _tag(root) == "travellingSalesmanProblemInstance":
        return [Part("", lambda: _tsplib_sheet(root, text.name))]
    raise _not_read(text, f"XML about {quoted(_tag(root))}")


def _not_read(text: Text, what: str) -> FacoError:
    return text.error(None, f"this is {what}. Of XML, faco reads GPX and TSPLIB's. Save it as CSV, GeoJSON or GPX.")


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _gpx_parts(root: Element, name: str) -> list[Part]:
    """The first kind of point that the file has. `FILE#trkpt` picks another."""
    found = {tag: points for tag in _GPX_POINTS if (points := root.findall(f".//{{*}}{tag}"))}
    if not found:
        raise FacoError(f"{name} is GPX without any points.")

    def part(tag: str) -> Part:
        rows = [[point.findtext("{*}name"), point.get("lat"), point.get("lon")] for point in found[tag]]
        kept = slice(0 if any(row[0] for row in rows) else 1, None)
        is_default = tag == next(iter(found))
        notes = [
            f"Its {len(found[other])} {_GPX_POINTS[other]} are left out. To read those, say {name}#{other}."
            for other in found
            if is_default and other != tag
        ]
        headings = ["name", "latitude", "longitude"][kept]
        return Part(tag, lambda: headed_sheet(name, headings, [r[kept] for r in rows]).with_notes(*notes), is_default)

    return list(map(part, found))


def _tsplib_sheet(root: Element, name: str) -> Sheet:
    """Each vertex lists its edges: the other end as text, counting from 0, and a cost."""
    vertices = root.findall("{*}graph/{*}vertex")
    if not vertices:
        raise FacoError(f"{name} has no graph with vertices.")
    check_items(len(vertices), needs_matrix=True)
    distances = np.full((len(vertices), len(vertices)), np.inf)
    for start, vertex in enumerate(vertices):
        for edge in vertex.findall("{*}edge"):
            try:
                end, cost = int(edge.text or ""), float(edge.attrib["cost"])
            except (KeyError, ValueError):
                end, cost = -1, np.nan
            if not (0 <= end < len(vertices) and np.isfinite(cost)):
                raise FacoError(f"{name}: each edge of vertex {start} needs a cost, and the number of a vertex.")
            distances[start, end] = cost
    np.fill_diagonal(distances, 0)
    return Sheet.of_numbers(name, distances)
