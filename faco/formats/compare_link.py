"""A moment of a comparison as the query of a web address.

Its keys are those of a run's link, behind a prefix: `compare.` for what the runs share, and `a.` to `d.` for each
configuration. So a reader of a run's link ignores them all.
"""

from collections.abc import Sequence
from urllib.parse import parse_qsl, quote, urlencode

from faco.configuration.declaration import underscored
from faco.configuration.route_ends import END_KEYS
from faco.errors import FacoError
from faco.formats.link import link_format, read_link, write_link
from faco.formats.run_file import RunSpec, check_format

#: As that of a run's link.
FORMAT = 2

_SHARED_PREFIX, _LETTERS = "compare", "abcd"
_SHARED_KEYS = ("instance", "seed", "iteration", *END_KEYS)


def write_compare_link(runs: Sequence[RunSpec]) -> str:
    """Of two to four runs. The first gives the instance, the seed and the iteration."""
    links = [[pair for pair in parse_qsl(write_link(run)) if pair[0] != "format"] for run in runs]
    pairs = [(f"{_SHARED_PREFIX}.format", str(max(link_format(run.config) for run in runs)))]
    pairs += [(f"{_SHARED_PREFIX}.{key}", value) for key, value in links[0] if key in _SHARED_KEYS]
    for letter, link in zip(_LETTERS, links, strict=False):
        pairs += [(f"{letter}.{key}", value) for key, value in link if key not in _SHARED_KEYS]
    return urlencode(pairs, quote_via=quote, safe=":,=/")


def read_compare_link(pairs: Sequence[tuple[str, str]]) -> list[RunSpec] | None:
    """A run for each configuration, or None if the query describes no comparison. Unknown keys are ignored."""

    def behind(prefix: str) -> list[tuple[str, str]]:
        return [(key.partition(".")[2], value) for key, value in pairs if key.startswith(f"{prefix}.")]

    if not (given := behind(_SHARED_PREFIX)):
        return None
    try:
        check_format(dict(given).get("format", FORMAT), FORMAT)
    except FacoError as error:
        raise FacoError(f"The link cannot be opened: {error}") from None
    shared = [(key, value) for key, value in given if underscored(key) in ("format", *_SHARED_KEYS)]
    runs = []
    for letter in _LETTERS:
        own = [(key, value) for key, value in behind(letter) if underscored(key) not in ("format", *_SHARED_KEYS)]
        if read_link(own) and (run := read_link([*shared, *own])):
            runs.append(run)
    if len(runs) < 2:
        raise FacoError("The link cannot be opened: it has fewer than two configurations. Perhaps it was cut short.")
    return runs
