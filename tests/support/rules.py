"""Rules as a user writes them, from the equations of docs/concepts.md."""

import numpy as np


def ant_system(tau, it):
    tau = (1 - it.settings.rho) * tau
    for solution, cost in zip(it.solutions, it.costs, strict=True):
        tau[it.components(solution)] += it.deposit_for(cost)
    return tau


def max_min(tau, it):
    """With the static schedule. The engine clamps."""
    tau *= 1 - it.settings.rho
    ant = it.iteration_best if it.since_restart % it.settings.schedule_value else it.restart_best
    tau[it.components(ant.solution)] += it.deposit_for(ant.cost)
    return tau


def classic_weights(tau, eta, it):
    return tau**it.settings.alpha * eta**it.settings.beta


def lottery(tau, it):
    """Remembers some ants, and lets one of them deposit by chance."""
    pool = it.memory.setdefault("pool", [])
    pool.append(it.solutions[it.rng.integers(len(it.solutions))])
    del pool[:-4]
    tau *= 0.9
    tau[it.components(pool[it.rng.integers(len(pool))])] += it.tau0 * it.rng.random()
    tau[it.components(it.best)] += 0.1 * it.tau0
    return tau


def noisy_weights(tau, eta, it):
    """Counts its calls, and shuns what the last iteration's first ant did."""
    it.memory["calls"] = it.memory.get("calls", 0) + 1
    weights = tau * eta**2 * it.rng.uniform(1, 1 + it.memory["calls"] % 3, tau.shape)
    for solution in it.solutions[:1]:
        weights[it.components(solution)] *= 0.5
    return weights


def sometimes(tau, it):
    return it.rng.random() < 0.05


def calls(tau, it):
    return it.memory.get("calls", np.nan)
