"""Finding the epicentres around each site, and sorting them by distance and direction."""

import math

import numpy as np

from hazard._jit import kernel
from hazard._units import EARTH_RADIUS_KM, Floats, Integers

# The columns of a list of neighbours. Offsets lead from the epicentre to the site.
WEIGHT, EAST_KM, NORTH_KM = range(3)

_NEAR_FIELD_KM = 5.0
_OUTSKIRTS = 0.6  # of the reach


@kernel(reorder=True)
def _note(
    offsets: Floats, count: int, weight: float, point: tuple[float, ...], site: Floats
) -> None:
    x, y, z = point
    ring = math.sqrt(x * x + y * y) + 1e-300
    east = (x * site[1] - y * site[0]) / ring
    north = ring * site[2] - z * (x * site[0] + y * site[1]) / ring
    sine2 = east * east + north * north
    scale = EARTH_RADIUS_KM * (1 + sine2 * (1 / 6 + sine2 * (3 / 40 + sine2 * 5 / 112)))
    offsets[count, WEIGHT] = weight
    offsets[count, EAST_KM] = scale * east
    offsets[count, NORTH_KM] = scale * north


@kernel(reorder=True)
def listed_neighbours(
    sites: Floats,
    points: Floats,
    weights: Floats,
    reach_km: float,
    offsets: Floats,
    starts: Integers,
) -> int:
    """Fill `offsets` with the epicentres in reach of each site; return how many sites had room."""
    least_cosine = math.cos(reach_km / EARTH_RADIUS_KM)
    count = 0
    for index in range(len(sites)):
        site = sites[index]
        for point in range(len(points)):
            x, y, z = points[point, 0], points[point, 1], points[point, 2]
            if x * site[0] + y * site[1] + z * site[2] >= least_cosine:
                if count == len(offsets):
                    return index
                _note(offsets, count, weights[point], (x, y, z), site)
                count += 1
        starts[index + 1] = count
    return len(sites)


@kernel(reorder=True)
def cell_neighbours(
    sites: Floats,
    frame: Floats,
    cells: Floats,
    levels: Integers,
    cell_km: float,
    opening: float,
    reach_km: float,
    offsets: Floats,
    starts: Integers,
) -> int:
    """As `listed_neighbours`, for the cells of a pyramid (Barnes and Hut 1986).

    A cell is divided as long as its side exceeds `opening` times its distance from the site.
    A site that only the fringe of the area reaches gets finer cells, for the limit of the reach
    cuts through all that it feels.
    """
    top = len(levels) - 1
    waiting = np.empty((levels[top, 1] * levels[top, 2] + 4 * len(levels), 3), dtype=np.int64)
    pyramid = frame, cells, levels, cell_km
    for index in range(len(sites)):
        site, room = sites[index], offsets[starts[index] :]
        count, nearest_km = _walk(site, *pyramid, opening, reach_km, waiting, room)
        if count >= 0 and nearest_km > _OUTSKIRTS * reach_km:
            count, _ = _walk(site, *pyramid, opening / 4, reach_km, waiting, room)
        if count < 0:
            return index
        starts[index + 1] = starts[index] + count
    return len(sites)


@kernel(reorder=True)
def _walk(
    site: Floats,
    frame: Floats,
    cells: Floats,
    levels: Integers,
    cell_km: float,
    opening: float,
    reach_km: float,
    waiting: Integers,
    offsets: Floats,
) -> tuple[int, float]:
    """How many cells were noted, or -1 if they had no room, and the distance of the nearest."""
    top, count, nearest_km = len(levels) - 1, 0, np.inf
    depth = 0
    for row in range(levels[top, 1]):
        for column in range(levels[top, 2]):
            waiting[depth, 0], waiting[depth, 1], waiting[depth, 2] = top, row, column
            depth += 1
    while depth:
        depth -= 1
        level, row, column = waiting[depth, 0], waiting[depth, 1], waiting[depth, 2]
        cell = levels[level, 0] + row * levels[level, 2] + column
        if cells[cell, 0] == 0:
            continue
        u, v = cells[cell, 1] / EARTH_RADIUS_KM, cells[cell, 2] / EARTH_RADIUS_KM
        up = 1 - (u * u + v * v) / 2
        stretch = math.sqrt((1 + up) / 2)
        x = stretch * (u * frame[0, 0] + v * frame[1, 0]) + up * frame[2, 0]
        y = stretch * (u * frame[0, 1] + v * frame[1, 1]) + up * frame[2, 1]
        z = stretch * (u * frame[0, 2] + v * frame[1, 2]) + up * frame[2, 2]
        chord = math.sqrt((x - site[0]) ** 2 + (y - site[1]) ** 2 + (z - site[2]) ** 2)
        distance_km, side_km = EARTH_RADIUS_KM * chord, cell_km * (1 << level)
        if distance_km > reach_km + side_km:
            continue
        if level and side_km > opening * (distance_km + _NEAR_FIELD_KM):
            for child in range(4):
                waiting[depth, 0] = level - 1
                waiting[depth, 1] = 2 * row + (child >> 1)
                waiting[depth, 2] = 2 * column + (child & 1)
                depth += 1
        elif count == len(offsets):
            return -1, nearest_km
        else:
            _note(offsets, count, float(cells[cell, 0]), (x, y, z), site)
            count, nearest_km = count + 1, min(nearest_km, distance_km)
    return count, nearest_km


@kernel(reorder=True)
def add_to_nodes(
    weights: Floats,
    starts: Integers,
    ring: Floats,
    turn: Floats,
    strike_turns: Floats,
    strike_weights: Floats,
    sites: Integers,
    nodes: Floats,
    ring_spans: Integers,
) -> None:
    """Share each epicentre among the four nearest `nodes`, which are ``[site, ring, spoke]``.

    `ring` counts rings and `turn` is the azimuth in whole turns. The spokes span half a turn
    from the direction of dip, since a rectangle looks the same from both ends. Each site's
    `ring_spans` are widened to the first ring that gets a share, and the one after the last.
    """
    _, rings, spokes = nodes.shape
    for run, site in enumerate(sites):
        for index in range(starts[run], starts[run + 1]):
            i = int(ring[index])
            if i >= rings - 1:
                continue
            ring_spans[site, 0] = min(ring_spans[site, 0], i)
            ring_spans[site, 1] = max(ring_spans[site, 1], i + 2)
            outward = ring[index] - i
            for strike in range(len(strike_turns)):
                from_dip = turn[index] - strike_turns[strike] - 0.25
                spoke = 2 * abs(from_dip - math.floor(from_dip + 0.5)) * (spokes - 1)
                j = min(int(spoke), spokes - 2)
                weight = weights[index] * strike_weights[strike]
                onward = weight * (spoke - j)
                nodes[site, i, j] += (1 - outward) * (weight - onward)
                nodes[site, i, j + 1] += (1 - outward) * onward
                nodes[site, i + 1, j] += outward * (weight - onward)
                nodes[site, i + 1, j + 1] += outward * onward
