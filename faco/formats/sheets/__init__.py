"""From a file or a Python object to a sheet: a grid of cells, of which nothing is yet understood."""
