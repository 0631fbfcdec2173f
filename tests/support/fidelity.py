"""Final gaps of ACOTSPQAP 0.996 (López-Ibáñez and Stützle), over 20 seeds, and ours under the same settings."""

from collections import namedtuple

import numpy as np

import faco

SEEDS = range(1, 21)
LEAST_TOLERANCE = 0.15

Row = namedtuple("Row", "file preset local_search solutions mean sd")

#: Each row's ants, α, β, ρ and q0 are its preset's.
ROWS = [
    Row("tsplib/kroA100.tsp", "as", "none", 25000, 7.18, 0.83),
    Row("tsplib/kroA100.tsp", "eas", "none", 25000, 4.37, 1.91),
    Row("tsplib/kroA100.tsp", "ras", "none", 25000, 2.36, 1.34),
    Row("tsplib/kroA100.tsp", "mmas", "none", 25000, 1.19, 0.39),
    Row("tsplib/kroA100.tsp", "acs", "none", 25000, 1.11, 1.13),
    Row("tsplib/d198.tsp", "as", "none", 25000, 11.37, 1.01),
    Row("tsplib/d198.tsp", "eas", "none", 25000, 5.75, 1.73),
    Row("tsplib/d198.tsp", "ras", "none", 25000, 3.58, 1.66),
    Row("tsplib/d198.tsp", "mmas", "none", 25000, 5.82, 0.65),
    Row("tsplib/d198.tsp", "acs", "none", 25000, 4.81, 1.55),
    Row("tsplib/lin318.tsp", "mmas", "2-opt", 5000, 0.34, 0.21),
    Row("tsplib/pcb442.tsp", "acs", "3-opt", 2500, 0.29, 0.20),
    Row("tsplib/pcb442.tsp", "mmas", "3-opt", 2500, 0.62, 0.13),
    Row("tsplib/rat783.tsp", "mmas", "3-opt", 2500, 1.35, 0.20),
    Row("qaplib/ste36a.dat", "mmas", "exchange-best", 500, 0.34, 0.40),
    Row("qaplib/sko72.dat", "mmas", "exchange-best", 500, 0.26, 0.14),
    Row("qaplib/tai80b.dat", "mmas", "exchange-best", 250, 0.64, 0.44),
]


def our_gaps(row, data):
    problem, config = faco.load(data / row.file), faco.preset(row.preset, local_search=row.local_search)
    return np.array([faco.solve(problem, config, seed=seed, solutions=row.solutions).gap_percent for seed in SEEDS])


def verdict(row, mean):
    """Without local search, a far better result would mean another algorithm."""
    if abs(mean - row.mean) <= max(row.sd, LEAST_TOLERANCE):
        return "within"
    return "better" if mean < row.mean and row.local_search != "none" else "OUTSIDE"
