"""From a sheet of cells to a problem: find the table, choose a layout for it, and say what was guessed."""
