"""Bokeh's current document is global, so a thread that draws can find any visitor's page there."""

import numpy as np
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.models import CustomJS

import faco
from faco import plots
from faco.drawing.many_runs import share_histogram


@pytest.fixture
def page():
    document = Document()
    document.js_on_event("document_ready", CustomJS(code="another_visitors_script"))
    with patch_curdoc(document):
        yield document


def test_a_report_holds_nothing_of_that_page(page):
    report = plots.report(faco.Run(faco.load("circle24")))
    assert "circle24" in report
    assert "another_visitors_script" not in report


def test_a_holoviews_plot_leaves_that_page_alone(page):
    theme = page.theme
    assert share_histogram(np.array([0.1, 0.9]), 0.5, "share").renderers
    assert page.theme is theme
    assert not page.session_destroyed_callbacks
