"""A value that is declared but not implemented fails loudly, instead of running as some other value."""

import numpy as np
import pytest

import faco
from faco.configuration.options import OPTIONS
from faco.engine.trace_log import COLUMNS, TraceLog


@pytest.mark.parametrize("name", [name for name, option in OPTIONS.items() if option.choices and not option.open_ended])
def test_each_option_with_named_values(name, monkeypatch):
    monkeypatch.setitem(OPTIONS[name].choices, "new-idea", "not written yet")
    config = faco.preset("mmas", restart_after=1, **{name: "new-idea"})
    # The compatibility rules list the representations that they allow, and so refuse a new one first.
    error = faco.FacoError if name == "representation" else NotImplementedError
    with pytest.raises(error, match=f"{name.replace('_', '-')} = new-idea"):
        faco.solve(faco.load("circle24"), config, iterations=50)


def test_an_indicator_without_a_column_is_not_dropped():
    with pytest.raises(KeyError, match="diversity"):
        TraceLog().add_row({"iteration": 1, "diversity": 0.5})


def test_every_column_is_measured():
    colony = faco.Colony(faco.load("circle24"), "mmas")
    colony.step()
    assert [name for name in COLUMNS if np.isnan(colony.trace[name]).any()] == []
