"""Where a network's nodes are drawn: at their coordinates, or else in a layout that only the ids and links decide."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial.distance import cdist

from pyscucgas.results.charts.arrays import Floats

Ints = NDArray[np.intp]

_PIVOTS = 50
_MOST_STEPS = 400
_PAIR_STEPS = 1.5e8  # the work allowed for refining a layout: about two seconds
_CLEARANCE = 0.36  # between a node and a link that passes it, in lengths of a link
_MOST_CLEARED = 100_000  # nodes × links


def has_coordinates(nodes: pd.DataFrame) -> bool:
    points = _given(nodes)
    known = points[~np.isnan(points).any(axis=1)]
    return 2 * len(known) > len(nodes) and len(np.unique(known, axis=0)) > 1


def positions(nodes: pd.DataFrame, ends: Ints, pull: Floats) -> Floats:
    """An x and a y for each node. `ends` has a row of two node positions for each link.

    A computed layout is turned so that the nodes with a positive `pull` lie to the right, a negative one to the left.
    """
    if has_coordinates(nodes):
        return _completed(_given(nodes), ends)
    if len(nodes) < 2:
        return np.zeros((len(nodes), 2))
    rank = nodes.index.argsort().argsort()
    pairs = np.unique(np.sort(rank[ends], axis=1), axis=0)
    return _turned(_cleared(_spread(_connected(pairs, len(nodes))), pairs)[rank], pull)


def _given(nodes: pd.DataFrame) -> Floats:
    """The coordinates. Data sets write 0, 0 for "unknown", which shows in its lying far from all the rest."""
    points = nodes[["x", "y"]].to_numpy(float, copy=True)
    unknown, zero = np.isnan(points).any(axis=1), (points == 0).all(axis=1)
    others = points[~unknown & ~zero]
    if len(others) > 3 and np.abs(others).max(axis=1).min() > 2 * np.ptp(others, axis=0).max():
        unknown |= zero
    points[unknown] = np.nan
    return points


def _completed(points: Floats, ends: Ints) -> Floats:
    """A node without coordinates goes beside a neighbour, or else below all the others."""
    known = ~np.isnan(points[:, 0])
    step = np.ptp(points[known], axis=0).max() / 40
    angles = 2.4 * np.arange(len(points))  # the golden angle, which never repeats a direction
    aside = step * np.column_stack([np.cos(angles), np.sin(angles)])
    links = np.concatenate([ends, ends[:, ::-1]])
    while len(frontier := links[known[links[:, 0]] & ~known[links[:, 1]]]):
        placed, new = frontier.T
        points[new], known[new] = points[placed] + aside[new], True
    points[~known] = points[known].min(axis=0) + step * (np.outer(np.arange((~known).sum()), [1, 0]) - [0, 2])
    return points


def _connected(pairs: Ints, size: int) -> coo_array:
    """The graph, with each further island tied to the first by a longer link that is not drawn."""
    _, island = connected_components(coo_array((np.ones(len(pairs)), tuple(pairs.T)), (size, size)), directed=False)
    heads = np.unique(island, return_index=True)[1]
    ties = np.column_stack([np.full(len(heads) - 1, heads[0]), heads[1:]])
    lengths = np.concatenate([np.ones(len(pairs)), np.full(len(ties), 2.0)])
    return coo_array((lengths, tuple(np.concatenate([pairs, ties]).T)), (size, size))


def _spread(graph: coo_array) -> Floats:
    """Points whose distances come near the distances along the graph: pivot MDS, then stress majorisation."""
    size = graph.shape[0]
    pivots = np.unique(np.linspace(0, size - 1, _PIVOTS).astype(int))
    squares = shortest_path(graph.tocsr(), directed=False, indices=pivots).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    points: Floats = vectors[:, :2] * np.sqrt(values[:2] / values[0])
    points *= np.sqrt(squares.max()) / np.ptp(points)
    points += np.random.default_rng(0).normal(scale=0.05, size=points.shape)  # parts nodes that are alike
    if (steps := min(_MOST_STEPS, int(_PAIR_STEPS / size**2))) < 5:
        return points
    inverse = 1 / (shortest_path(graph.tocsr(), directed=False) + np.diag(np.full(size, np.inf)))
    weight = inverse**2
    for _ in range(steps):
        push = inverse / np.maximum(cdist(points, points), 1e-9)
        aim = weight @ points + push.sum(axis=1, keepdims=True) * points - push @ points
        points = 0.1 * points + 0.9 * aim / weight.sum(axis=1, keepdims=True)  # a whole step can swing for ever
    return points


def _cleared(points: Floats, pairs: Ints) -> Floats:
    """Move nodes off the links that only pass them, since such a link would seem to end there."""
    if len(points) * len(pairs) > _MOST_CLEARED:
        return points
    plane = points @ np.array([1, 1j])
    passes = (np.arange(len(points))[:, None, None] != pairs).all(axis=2)  # by node and link
    for _ in range(40):
        start, along = plane[pairs[:, 0]], plane[pairs[:, 1]] - plane[pairs[:, 0]]
        offset = plane[:, None] - start
        away = offset - along * (offset * along.conj()).real.clip(0, abs(along) ** 2) / (abs(along) ** 2 + 1e-12)
        push = 0.2 * passes * (_CLEARANCE - abs(away)).clip(0) * away / (abs(away) + 1e-12)
        plane = plane + push.sum(axis=1)
        np.subtract.at(plane, pairs, push.sum(axis=0)[:, None] / 2)
    return np.column_stack([plane.real, plane.imag])


def _turned(points: Floats, pull: Floats) -> Floats:
    """The rotation that best fills a square, and best obeys `pull`."""
    plane = (points - points.mean(axis=0)) @ np.array([1, 1j])
    turns = np.exp(1j * np.radians(np.arange(0, 360, 10)))[:, None] * plane
    extent = np.maximum(np.ptp(turns.real, axis=1), np.ptp(turns.imag, axis=1))
    best = turns[np.argmin((extent - 0.4 * turns.real @ pull / max(np.abs(pull).sum(), 1)).round(6))]
    return np.column_stack([best.real, best.imag])
