"""The four built-in problems."""

PROBLEM_TITLES = {
    "tsp": "Travelling salesman",
    "qap": "Quadratic assignment",
    "fsp": "Flow shop",
    "lop": "Linear ordering",
}
