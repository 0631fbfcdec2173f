"""Programs written against a release keep working. The files beside this one are never rewritten."""

import json

import pytest

from tests.support import release

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(release.FOLDER.glob("*.json"))}
#: A loaded problem also carries what only the engine reads. These are the members that the manual offers.
OFFERED_BY_A_PROBLEM = {"name", "size", "labels", "maximise", "best_known", "objective", "presented", "flaw"}


def entries(part):
    return [
        pytest.param(key, value, id=f"{name} {key}")
        for name, parts in RELEASES.items()
        for key, value in parts[part].items()
    ]


def broken_calls(old, new):
    """Why a call that fitted the old parameters might not fit the new, or mean something else."""
    positional = [parameter for parameter in old if parameter[1] in ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")]
    faults = [f"{was[0]} has moved" for was, now in zip(positional, new, strict=False) if was[:2] != now[:2]]
    now = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        if kind.startswith("VAR"):
            faults += [f"*{name} has gone"] * (kind not in [other for other, _ in now.values()])
        elif name not in now:
            faults.append(f"{name} has gone")
        elif default is not None and now[name][1] != default:
            faults.append(f"{name} has another default")
    added = [parameter for parameter in new if parameter[0] not in [name for name, _, _ in old]]
    return faults + [f"{name} is required" for name, kind, default in added if default is None and "VAR" not in kind]


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, None),
        (lambda a, *, b=1, d=3: 0, "b has moved"),
        (lambda a, b=2, *, d=3: 0, "b has another default"),
        (lambda a, b=1: 0, "d has gone"),
        (lambda a, b=1, *, d=3, e: 0, "e is required"),
    ],
)
def test_the_comparison_of_signatures_notices_each_kind_of_break(new, fault):
    old = release.parameters_of(lambda a, b=1, *, d=3: 0)
    assert broken_calls(old, release.parameters_of(new)) == [fault] * bool(fault)


@pytest.mark.parametrize(("path", "old"), entries("signatures"))
def test_released_calls_still_fit(path, old):
    found = release.find(path)
    if path.endswith("FacoError"):
        assert issubclass(found, ValueError)
    else:
        assert broken_calls(old, release.parameters_of(found)) == []


@pytest.mark.parametrize("name", RELEASES)
def test_released_members_and_option_values_are_still_there(name):
    for part, now in (("members", release.members()), ("choices", release.choices())):
        for kind, old in RELEASES[name][part].items():
            promised = set(old) & OFFERED_BY_A_PROBLEM if kind == "loaded problem" else set(old)
            assert promised - set(now[kind]) == set(), kind


@pytest.mark.parametrize(("command", "old"), entries("commands"))
def test_released_flags_accept_what_they_did(command, old):
    new = release.commands()[command]
    for flag, accepted in old.items():
        assert set(accepted.split()) - {"required"} <= set(new[flag].split()), flag
    assert [flag for flag in new if "required" in new[flag] and "required" not in old.get(flag, "")] == []


@pytest.mark.parametrize(("run", "old"), entries("traces"))
def test_the_classic_presets_run_as_released(run, old):
    new = release.trace_of(*json.loads(run))
    assert (new["best"], new["digest"]) == (old["best"], old["digest"])
    assert new["sums"] == pytest.approx(old["sums"], rel=1e-9, abs=0)
