"""The ways in which a table can hold a problem. Each module's `fits(table)` yields those of its own that could be."""

from faco.formats.tables.layouts import edges, matches, matrix, operations, points, points_across, shop, two_matrices

#: Of two fits that are equally certain, the earlier is chosen.
LAYOUTS = (two_matrices, matrix, operations, matches, edges, points, points_across, shop)
