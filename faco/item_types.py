"""Chooses the integer type in which a user's code gets its solutions.

In int32, an item times 10⁹ wraps around without a word, so int64 is better. But compiled code may need int32.
"""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class ItemTypes(NamedTuple):
    for_objective: type[np.integer]
    for_searches: type[np.integer]


def item_types_for(evaluate: Callable[[np.ndarray], Any], solutions: np.ndarray) -> ItemTypes:
    """Tries both types on `solutions`. Local searches keep int32, unless the objective shows that it is too narrow."""

    def values_of(items: np.ndarray) -> list[float] | None:
        try:
            with warnings.catch_warnings(action="ignore"):
                return np.asarray(evaluate(items.copy()), dtype=np.float64).tolist()
        except Exception:  # a real fault is reported by the call that follows
            return None

    narrow, wide = solutions.astype(np.int32), solutions.astype(np.int64)
    if (of_wide := values_of(wide)) is None:
        return ItemTypes(np.int32, np.int32)
    if of_wide == values_of(narrow):
        return ItemTypes(np.int64, np.int32)
    # Code that reads the array's memory as int32 has seen the halves of the wide numbers.
    reads_memory = of_wide == values_of(wide.view(np.int32)[:, : wide.shape[1]])
    return ItemTypes(np.int32, np.int32) if reads_memory else ItemTypes(np.int64, np.int64)
