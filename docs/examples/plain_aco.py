"""Ant System and MAX-MIN Ant System for the symmetric TSP in plain NumPy. docs/concepts.md has the equations."""

import numpy as np


def tour_length(distances: np.ndarray, tour: np.ndarray) -> float:
    """The cost C: the tour's edges, with the one back to its start."""
    return float(distances[tour, np.roll(tour, -1)].sum())


def choice_weights(tau: np.ndarray, distances: np.ndarray, alpha: float = 1, beta: float = 2) -> np.ndarray:
    """τ^α · η^β for each edge, with η = 1/d. No two cities may be in the same place."""
    eta = 1 / (distances + np.eye(len(distances)))  # the diagonal is never used, but must not be 0
    return tau**alpha * eta**beta


def choice_probabilities(weights: np.ndarray, tour: list[int]) -> np.ndarray:
    """For each city, the probability that it comes next after this partial tour."""
    row = weights[tour[-1]].copy()
    row[tour] = 0
    return row / row.sum()


def build_tour(weights: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """One ant starts at a random city, and draws each next city."""
    tour = [int(random.integers(len(weights)))]
    while len(tour) < len(weights):
        tour.append(int(random.choice(len(weights), p=choice_probabilities(weights, tour))))
    return np.array(tour)


def update_trails(tau: np.ndarray, distances: np.ndarray, tours: list[np.ndarray], rho: float) -> np.ndarray:
    """All trails evaporate, and then each tour deposits 1/C on its edges, in both directions."""
    tau = (1 - rho) * tau
    for tour in tours:
        tau[tour, np.roll(tour, -1)] += 1 / tour_length(distances, tour)
        tau[np.roll(tour, -1), tour] += 1 / tour_length(distances, tour)
    return tau


def clamp(tau: np.ndarray, best_length: float, rho: float) -> np.ndarray:
    """MAX-MIN's bounds: τmax = 1/(ρ·C) for the best tour so far, and τmin = τmax/(2n)."""
    tau_max = 1 / (rho * best_length)
    return np.clip(tau, tau_max / (2 * len(tau)), tau_max)


def solve(distances: np.ndarray, *, max_min: bool, rho: float, ants: int, iterations: int, seed: int) -> np.ndarray:
    """The best tour found. In Ant System all ants deposit; in MAX-MIN only the iteration's best, within bounds."""
    random = np.random.default_rng(seed)
    best = build_tour(choice_weights(np.ones_like(distances), distances), random)  # a first tour sets the scale of τ
    tau = np.full(distances.shape, 1 / (rho * tour_length(distances, best)))
    for _ in range(iterations):
        weights = choice_weights(tau, distances)
        tours = sorted((build_tour(weights, random) for _ in range(ants)), key=lambda t: tour_length(distances, t))
        best = min(best, tours[0], key=lambda t: tour_length(distances, t))
        tau = update_trails(tau, distances, tours[:1] if max_min else tours, rho)
        if max_min:
            tau = clamp(tau, tour_length(distances, best), rho)
    return best


if __name__ == "__main__":
    cities = np.random.default_rng(1).uniform(0, 1000, (30, 2))
    table = np.linalg.norm(cities[:, None] - cities, axis=2)
    for name, max_min, rho in (("Ant System", False, 0.5), ("MAX-MIN Ant System", True, 0.2)):
        found = solve(table, max_min=max_min, rho=rho, ants=10, iterations=100, seed=1)
        print(f"{name}: {tour_length(table, found):.0f}")
