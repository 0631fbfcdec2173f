"""Which edges are likely to be in a shortest tour, by Held and Karp's 1-trees and Helsgaun's α-nearness (2000).

A 1-tree is a spanning tree on all cities but the first, plus two edges at the first. Every tour is one. Adding a
penalty πᵢ to all edges at city i changes no tour's rank, but it changes the minimum 1-tree. The penalties are tuned
until that looks much like a tour. An edge's α is by how much the minimum 1-tree grows if it must contain the edge.
"""

from typing import NamedTuple

import numpy as np

from faco.jit import helper, inline_helper, kernel, unsigned


class Graph(NamedTuple):
    """Edges without direction. Without its first city it must still be connected, as it is if it holds a tour."""

    #: A row for each edge, with the smaller city first. Those of the first city come first.
    ends: np.ndarray
    lengths: np.ndarray


@kernel
def minimum_one_tree(graph: Graph, penalties: np.ndarray) -> np.ndarray:
    """Its edges' numbers, the two at the first city first.

    In Borůvka's method, each part takes its cheapest edge to another, and then the joined parts count as one.
    """
    size, count = len(penalties), len(graph.ends)
    costs, chosen = np.empty(count), np.empty(size, np.uint32)
    between, at_first = np.empty((count, 3), np.uint32), 0
    for edge in range(count):
        a, b = graph.ends[edge, 0], graph.ends[edge, 1]
        costs[edge] = graph.lengths[edge] + penalties[a] + penalties[b]
        between[edge, 0], between[edge, 1], between[edge, 2] = a, b, edge
        at_first += a == 0
    for place in range(2):
        chosen[place] = np.argmin(costs[:at_first])
        costs[chosen[place]] = np.inf
    between, costs = between[at_first:], costs[at_first:]
    leader, cheapest, lowest = np.empty(size, np.uint32), np.empty(size, np.int32), np.empty(size)
    parts, count, taken = size, len(between), 2
    while count:
        for part in range(parts):
            leader[part], cheapest[part], lowest[part] = part, -1, np.inf
        for edge in range(count):
            for part in (between[edge, 0], between[edge, 1]):
                cheapest[part] = edge if costs[edge] < lowest[part] else cheapest[part]
                lowest[part] = min(costs[edge], lowest[part])
        for edge in cheapest[:parts]:
            if edge < 0:
                continue
            a, b = _root(leader, between[edge, 0]), _root(leader, between[edge, 1])
            if a != b:
                leader[max(a, b)], chosen[taken] = min(a, b), between[edge, 2]
                taken += 1
        parts, count = _contract(leader[:parts], between[:count], costs)
    return chosen


@inline_helper
def _root(leader: np.ndarray, part: int) -> int:
    while leader[part] != part:
        leader[part] = leader[leader[part]]
        part = leader[part]
    return part


@helper
def _contract(leader: np.ndarray, between: np.ndarray, costs: np.ndarray) -> tuple[int, int]:
    """Number the joined parts anew, and drop the edges inside them. Returns how many of both are left.

    A leader is never later than its part, so it has its new number already.
    """
    parts = count = 0
    for part in range(len(leader)):
        is_root = leader[part] == part
        leader[part] = parts if is_root else leader[leader[part]]
        parts += is_root
    for edge in range(len(between)):
        a, b, kept = leader[between[edge, 0]], leader[between[edge, 1]], unsigned(count)
        between[kept, 0], between[kept, 1], between[kept, 2], costs[kept] = a, b, between[edge, 2], costs[edge]
        count += a != b
    return parts, count


@kernel
def alpha_nearness(tree: np.ndarray, costs: np.ndarray, near: np.ndarray, near_costs: np.ndarray) -> np.ndarray:
    """α of the edges in the lists `near`: each one's cost, less that of the dearest tree edge which it could replace.

    `tree` has the ends of the 1-tree's edges: the two at the first city, and then the others, the cheapest first. They
    are joined in that order, so two cities' paths up to their common leader meet at the dearest edge between them.
    """
    size = len(near)
    leader, members, joined_by = np.empty(size, np.uint32), np.ones(size, np.int32), np.full(size, size, np.int32)
    for edge in range(2, size):
        a, b = tree[edge, 0], tree[edge, 1]
        while joined_by[a] < size:
            a = leader[a]
        while joined_by[b] < size:
            b = leader[b]
        if members[a] > members[b]:
            a, b = b, a
        leader[a], joined_by[a] = b, edge
        members[b] += members[a]
    alphas = np.empty(near.shape)
    for city in range(size):
        for slot in range(near.shape[1]):
            a, b, dearest = unsigned(city), near[city, slot], 1
            while a != b and min(a, b) > 0:
                if joined_by[a] > joined_by[b]:
                    a, b = b, a
                a, dearest = leader[a], joined_by[a]
            alphas[city, slot] = max(near_costs[city, slot] - costs[dearest], 0.0)
    return alphas
