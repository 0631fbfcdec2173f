from pathlib import Path

import pytest

import faco
from faco.configuration.budget import Budget
from faco.formats.batch_file import read_batch_file
from faco.formats.run_file import RunSpec, read_run_file, write_run_file

CONFIG = (
    faco.preset("ras", rho=0.25, rank="ants", limits=True).with_change(10, alpha=2).with_change(20, until=30, rho=0.5)
)


def test_a_file_of_format_1_opens_whole():
    """The sample is what a release wrote. Never edit it."""
    run = read_run_file(Path(__file__).with_name("format-1.toml").read_bytes(), "f")
    assert run == RunSpec(CONFIG, "ta001", "fsp", 7, Budget(iterations=40))


@pytest.mark.parametrize("name", ['a "b" \\ c.tsp', "x\nseed = 2", "Zürich\u00a0#3"])
def test_names_stay_text(name):
    run = RunSpec(CONFIG, name, "tsp", 0, Budget(time=1.5))
    assert read_run_file(write_run_file(run, {"rho": 0.25, "beta": 2.0}).encode(), "f") == run


def test_values_that_follow_the_preset_are_written_as_comments():
    assert "\n# beta = 2.0\n" in write_run_file(RunSpec(CONFIG), {"rho": 0.25, "beta": 2.0})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_any_case_dashes_or_underscores(encoding):
    text = 'Preset = "MMAS"\r\nRESTART_AFTER =\u00a09\r\nbound-lower = "Half_N"\r\n'
    assert read_run_file(text.encode(encoding), "f").config == faco.preset(
        "mmas", restart_after=9, bound_lower="half-n"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rho = 0.1\npreset = mmas", "not valid TOML.*line 2"),
        ("\n", "f is empty"),
        ("roh = 0.1", "f: there is no option 'roh'. Did you mean rho"),
        ("iteration = 5", "Did you mean iterations"),
        ("rho = 2", "f: rho must be a number from 1e-06 to 1, not 2"),
        ("rho = [1]", "rho must be"),
        ("q0 = 0\nQ0 = 1", "Q0 is given twice"),
        ("format = 4", "format 4.*Upgrade faco"),
        ("instance = 3", "instance must be text"),
        ("[changes]\nat = 3", r"\[\[changes\]\] heading"),
        ("[[changes]]\nrho = 0.1", "needs 'at'"),
        ("[[changes]]\nat = 3\nrho = 0.1\nseed = 2", "seed must come before"),
    ],
)
def test_a_bad_file_is_refused_by_name(text, message):
    with pytest.raises(faco.FacoError, match=message):
        read_run_file(text.encode(), "f")


def test_a_python_schedule_is_not_silently_dropped():
    text = write_run_file(RunSpec(faco.preset("mmas", schedule=print)), {})
    with pytest.raises(faco.FacoError, match=r"needs the schedule function print\(\), but a file or a link never runs"):
        faco.Colony("circle24", read_run_file(text.encode(), "f").config)


def test_a_batch_file_of_format_1_opens_whole():
    file = read_batch_file(Path(__file__).with_name("format-1-batch.toml").read_bytes(), "b.toml")
    assert (file.instances, file.seeds, file.shared.budget.given) == (
        ["ta001", "instances/mine-0123abcd.faco"],
        3,
        {"solutions": 500},
    )
    assert file.configs == [("Colony page", faco.preset("mmas", rho=0.1).with_change(5, q0=0.5))]
    assert file.sweep == {"restart-after": [10, 20]}
