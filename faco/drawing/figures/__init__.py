"""Redraws faco's Bokeh plots with matplotlib, for papers and slides.

`freezing` copies a card into plain data, `cards` draws such a copy, and `saving` joins the two. Only the modules that
draw import matplotlib, and `saving` loads them when it first needs them.
"""
