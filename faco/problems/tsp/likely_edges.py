"""Ranks each city's edges by how likely they are to be in a shortest tour. one_tree.py has the method's kernels."""

import numpy as np

from faco.long_work import watcher
from faco.problems.tsp.metric import LOOKED_UP, Metric, distances_to, edge_lengths
from faco.problems.tsp.neighbours import nearest
from faco.problems.tsp.one_tree import Graph, alpha_nearness, minimum_one_tree

#: Up to this size, every entry of a matrix is considered.
_ALL_EDGES_UP_TO = 1000
#: The ascent sees so many edges of each city.
_EDGES_IN_ASCENT = 10
_LARGE, _EDGES_IN_LARGE_ASCENT = 20_000, 5
_LONGEST_LIST = 20
_STEP_TITLE = "finding the likely edges"
_FIRST_STEP, _LAST_STEP, _MOMENTUM = 1.0, 0.01, 0.85
#: In median lengths. A missing road would otherwise make all steps huge.
_LONGEST_FOR_STEPS = 50


class LikelyEdges:
    """Of a symmetric instance. `near` has the edges worth a look, and `tour` is any tour that keeps to short ones."""

    def __init__(self, metric: Metric, near: np.ndarray, tour: np.ndarray) -> None:
        size = len(tour)
        # Cities go by their places in the tour, so that neighbours are close in memory.
        self._metric, self._tour, self._place = metric, tour.astype(np.uint32), np.argsort(tour).astype(np.uint32)
        if metric.kind == LOOKED_UP and size <= _ALL_EDGES_UP_TO:
            near = nearest(metric, size - 1)
        # Lengths count in whole units, so that rounding cannot settle a tie.
        self._unit = (float(np.abs(distances_to(metric, near)).max()) or 1.0) / 2**36
        self._penalties = np.zeros(size)
        self._graph = self._graph_of(near)
        kept = _EDGES_IN_ASCENT if size <= _LARGE else _EDGES_IN_LARGE_ASCENT
        self._graph = self._graph_of(self.ranked(near)[:, :kept])
        self._penalties = _ascent(self._graph, size)[self._place]
        #: π of each city.
        self.penalties = self._penalties * self._unit
        #: For each city, the likeliest first.
        self.lists = self.ranked(near)[:, :_LONGEST_LIST].copy()

    def costs(self, lists: np.ndarray) -> np.ndarray:
        """d + πᵢ + πⱼ from each city to those in its row."""
        return distances_to(self._metric, lists) + self.penalties[:, None] + self.penalties[lists]

    def ranked(self, lists: np.ndarray) -> np.ndarray:
        """Each row by α relative to the edge's length. Plain α would leave out the few edges between clusters."""
        graph, penalties = self._graph, self._penalties[self._tour]
        tree = minimum_one_tree(graph, penalties)
        costs = graph.lengths[tree] + penalties[graph.ends[tree]].sum(axis=1)
        order = np.concatenate([[0, 1], 2 + np.argsort(costs[2:], kind="stable")])
        watcher().report(0, _STEP_TITLE)
        lengths = np.rint(distances_to(self._metric, lists) / self._unit)
        places = self._place[lists[self._tour]]
        near_costs = lengths[self._tour] + penalties[:, None] + penalties[places]
        watcher().report(0, _STEP_TITLE)
        alphas = alpha_nearness(graph.ends[tree[order]], costs[order], places, near_costs)[self._place]
        lengths -= min(lengths.min(), 0)
        scale = lengths + lengths[:, :5].mean(axis=1, keepdims=True)
        np.divide(alphas, scale, out=alphas, where=scale > 0)
        return np.take_along_axis(lists, np.argsort(alphas, axis=1, kind="stable"), axis=1)

    def _graph_of(self, lists: np.ndarray) -> Graph:
        """With the tour's edges."""
        size = len(lists)
        watcher().report(0, _STEP_TITLE)
        places = np.arange(size)[:, None]
        others = np.hstack([self._place[lists[self._tour]], (places + 1) % size])
        edges = np.sort(np.minimum(places, others) << 32 | np.maximum(places, others), axis=None)
        edges = edges[np.diff(edges, prepend=-1) > 0]
        ends = np.column_stack([edges >> 32, edges & 0xFFFFFFFF]).astype(np.uint32)
        return Graph(ends, np.rint(edge_lengths(self._metric, self._tour[ends]) / self._unit))


def _ascent(graph: Graph, size: int) -> np.ndarray:
    """Penalties rise at cities with more than two edges in the 1-tree, and fall at its leaves, in shrinking steps.

    A step is scaled by the lengths both around the city and overall, since a map may be dense here and empty there.
    """
    penalties, direction = np.zeros(size), np.zeros(size)
    lengths = graph.lengths - graph.lengths.min()
    lengths = np.minimum(lengths, _LONGEST_FOR_STEPS * np.median(lengths) or np.inf)
    around = np.bincount(graph.ends.ravel(), np.repeat(lengths, 2)) / np.bincount(graph.ends.ravel())
    scale = (around + around.mean()) / 2
    rounds = int(np.clip(1.5e6 / size, 50, 300))
    for done, step in enumerate(np.geomspace(_FIRST_STEP, _LAST_STEP, rounds)):
        watcher().report(done / rounds, _STEP_TITLE)
        degrees = np.bincount(graph.ends.take(minimum_one_tree(graph, penalties), axis=0).ravel(), minlength=size)
        direction = _MOMENTUM * direction + (1 - _MOMENTUM) * (degrees - 2)
        penalties += step * scale * direction
    return penalties
