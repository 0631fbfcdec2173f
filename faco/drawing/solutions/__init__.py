"""A picture of a solution, for each problem."""
