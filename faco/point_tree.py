"""A k-d tree that finds the nearest free point. It keeps no state, so all ants can share one.

A search reads about as many points as lie closer than the one that it finds. Over a whole tour that is about n log n.

Node 1 is the root, and node k has the children 2k and 2k + 1. The last half of the nodes are the leaves.
"""

import math

import numpy as np

from faco.jit import helper, inline_helper, signed, unsigned

#: Up to so many free points, a look at all is quicker.
MOST_SCANNED = 5000
_LARGEST_LEAF = 32
#: Points that only rounding tells apart count as equally near.
_LEEWAY = 1 + 1e-9


def point_tree(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points' numbers with a row for each leaf, and each node's box as its lowest and its highest corner.

    Both are empty if the points are few. A few points stand twice, so that all leaves are equally large.
    """
    size, axes = points.shape
    if size <= MOST_SCANNED:
        return np.empty((0, 0), np.uint32), np.empty((0, 2, axes))
    count = 2 ** max(math.ceil(math.log2(size / _LARGEST_LEAF)), 0)
    leaves = (np.arange(count * -(-size // count), dtype=np.uint32) % size)[None]
    by_axis, boxes = np.ascontiguousarray(points.T), np.zeros((2 * count, 2, axes))
    while True:
        nodes, places = len(leaves), by_axis.take(leaves, axis=1)
        lows, highs = places.min(axis=2).T, places.max(axis=2).T
        boxes[nodes : 2 * nodes, 0], boxes[nodes : 2 * nodes, 1] = lows, highs
        if nodes == count:
            return leaves, boxes
        along_longest_side = places[np.argmax(highs - lows, axis=1), np.arange(nodes)]
        order = np.argpartition(along_longest_side, leaves.shape[1] // 2)
        leaves = np.take_along_axis(leaves, order, axis=1).reshape(2 * nodes, -1)


@helper
def list_nearest_free(
    points: np.ndarray, leaves: np.ndarray, boxes: np.ndarray, origin: int, is_free: np.ndarray, margin: float,
    found: np.ndarray,
) -> int:  # fmt: skip
    """Write to `found` the free point nearest to `origin`, and all that are at most `margin` further.

    Returns how many it wrote, or 0 if they do not fit. They may include others that it met first, and repeats.
    `found` holds floats, since an ant's scratch array does.
    """
    own = 1
    while own < len(leaves):
        own = 2 * own + (_to_box(points, origin, boxes[2 * own + 1]) < _to_box(points, origin, boxes[2 * own]))
    # Going by own ^ 0, own ^ 1, own ^ 2, … takes the own leaf first, and then ever larger subtrees beside it.
    # A subtree of `span` leaves is halved until it is out of reach, or until its first leaf has to be read.
    reach, count, passed = math.inf, 0, 0
    while passed < len(leaves):
        span = max(passed & -passed, 1)
        while span and _to_box(points, origin, boxes[(own ^ passed) // span]) <= reach:
            span //= 2
        for point in leaves[(own ^ passed) - len(leaves), : 0 if span else leaves.shape[1]]:
            if is_free[point]:
                squared = squared_distance(points, origin, signed(point))
                if squared <= reach:
                    if count == len(found):
                        return 0
                    found[count], count = point, count + 1
                    reach = min(reach, (math.sqrt(squared) * _LEEWAY + margin) ** 2)
        passed += max(span, 1)
    return count


@inline_helper
def squared_distance(points: np.ndarray, a: int, b: int) -> float:
    i, j = unsigned(a), unsigned(b)
    squared = (points[j, 0] - points[i, 0]) ** 2 + (points[j, 1] - points[i, 1]) ** 2
    return squared + (points[j, 2] - points[i, 2]) ** 2 if points.shape[1] == 3 else squared


@helper
def _to_box(points: np.ndarray, origin: int, box: np.ndarray) -> float:
    """The squared distance, which is 0 inside."""
    squared = 0.0
    for axis in range(points.shape[1]):
        squared += max(box[0, axis] - points[origin, axis], points[origin, axis] - box[1, axis], 0.0) ** 2
    return squared
