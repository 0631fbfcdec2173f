"""What "Find an instance" offers, and in what order."""

from typing import NamedTuple

from faco.catalogue.entries import Entry, catalogue
from faco_app.core.instance_list import InstanceList, choice_of_entry, is_on_server, may_download, size_text

#: The instances that courses and papers use most.
CLASSICS = {
    "berlin52": "places in Berlin",
    "eil51": "by Christofides and Eilon",
    "kroA100": "by Krolak, Felts and Nelson",
    "nug12": "Nugent's facilities on a grid",
    "ulysses22": "the voyage of Odysseus",
    "att48": "capitals of the US states",
    "eil76": "by Christofides and Eilon",
    "d198": "holes to drill",
    "lin318": "by Lin and Kernighan",
    "pcb442": "holes to drill in a circuit board",
    "ry48p": "asymmetric distances",
    "els19": "departments of a hospital",
    "nug30": "Nugent's facilities on a grid",
    "bur26a": "letters on a keyboard",
    "tai20a": "Taillard's uniform random flows",
    "ta001": "the first of Taillard's flow shops",
    "N-be75eec": "an input-output table of Belgium",
}


class InstanceRow(NamedTuple):
    #: As in the select, where it is unique.
    title: str
    name: str
    about: str
    needs_download: bool


def instance_rows(instance_list: InstanceList) -> list[InstanceRow]:
    """The classics, then the tab's own instances, then the others on the server, and then all that it can download."""
    problems = {key: title for title, key in instance_list.kinds().items()}

    def row_of(entry: Entry) -> InstanceRow:
        is_asymmetric = entry.source is not None and entry.source.path.endswith(".atsp")
        about = CLASSICS.get(entry.name) or entry.about or "asymmetric distances" * is_asymmetric
        words = " · ".join(filter(None, (problems[entry.problem], size_text(entry), about)))
        return InstanceRow(choice_of_entry(entry).title, entry.name, words, not is_on_server(entry))

    known = {entry.name: row_of(entry) for entry in catalogue().values() if entry.is_bundled or entry.source}
    titles = {row.title for row in known.values()}
    own = [
        InstanceRow(choice.title, name, " · ".join(filter(None, (problems[choice.kind], about))), False)
        for choice in instance_list.choices
        if choice.title not in titles
        for name, _, about in [choice.title.partition(" · ")]
    ]
    classics = [known.pop(name) for name in CLASSICS]
    rows = [*classics, *own, *sorted(known.values(), key=lambda row: row.needs_download)]
    return [row for row in rows if may_download() or not row.needs_download]
