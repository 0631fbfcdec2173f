"""Bokeh pictures of a run, for the pages and for reports. Nothing here needs a server."""
