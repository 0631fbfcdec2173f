"""Taillard's random numbers, s ← 16807·s mod (2³¹−1).

Every instance generator uses them: unlike numpy's distributions, they can never change between versions.
"""

import numpy as np

from faco.configuration.declaration import whole_number

MODULUS = 2**31 - 1
_MULTIPLIER = 16807


class Lehmer:
    def __init__(self, seed: int) -> None:
        self._state = whole_number("seed", seed, 1, MODULUS - 1)

    @classmethod
    def scattered(cls, seed: int) -> "Lehmer":
        """For seeds like 1, 2, 3, whose plain streams would be multiples of each other."""
        return cls(pow(_MULTIPLIER, whole_number("seed", seed, 0, MODULUS - 1) * 123_456_791 + 99, MODULUS))

    def _states(self, count: int) -> np.ndarray:
        states = np.array([self._state * _MULTIPLIER % MODULUS], dtype=np.int64)
        while len(states) < count:
            states = np.concatenate([states, states * pow(_MULTIPLIER, len(states), MODULUS) % MODULUS])
        if count:
            self._state = int(states[count - 1])
        return states[:count]

    def integers(self, limit: int, *shape: int) -> np.ndarray:
        """⌊limit · s / (2³¹−1)⌋, in row order."""
        return (limit * self._states(int(np.prod(shape))) // MODULUS).reshape(shape)

    def fractions(self, *shape: int) -> np.ndarray:
        """In (0, 1)."""
        return (self._states(int(np.prod(shape))) / MODULUS).reshape(shape)

    def normal_pairs(self, count: int) -> np.ndarray:
        radius, turn = np.sqrt(-2 * np.log(self.fractions(count))), 2 * np.pi * self.fractions(count)
        return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])

    def permutation(self, size: int) -> np.ndarray:
        return np.argsort(self._states(size))
