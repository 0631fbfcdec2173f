"""Random flow shops, by Taillard's method (1993)."""

from faco.problems.fsp.problem import FlowShop
from faco.problems.lehmer import Lehmer


def taillard(jobs: int, machines: int, time_seed: int) -> FlowShop:
    return _drawn(jobs, machines, Lehmer(time_seed))


def random_shop(size: int, seed: int, machines: int = 10) -> FlowShop:
    return _drawn(size, machines, Lehmer.scattered(seed))


def _drawn(jobs: int, machines: int, random: Lehmer) -> FlowShop:
    return FlowShop(1 + random.integers(99, machines, jobs).T)
