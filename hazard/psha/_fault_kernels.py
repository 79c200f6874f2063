"""Distances from sites to the ruptures of a fault.

The mesh is laid on a plane about each site, with true distances from it. The distances of whole
cells are found once; a rupture then needs only their least, and the cells that its border cuts.
"""

import math

import numpy as np

from hazard._jit import kernel
from hazard._units import EARTH_RADIUS_KM, Floats, Integers

Vector = tuple[float, float, float]

# The columns of the result. The first six repeat the traits of the rupture.
FIELDS = (
    "annual_rate", "magnitude", "dip_deg", "ztor_km", "width_km", "hypo_depth_km",
    "rrup_km", "rjb_km", "rx_km", "ry0_km", "rhypo_km", "repi_km", "east_km", "north_km",
)  # fmt: skip
_RATE, _MAGNITUDE, _DIP, _ZTOR, _WIDTH, _DEPTH, _RRUP, _RJB, _RX, _RY0, _RHYPO, _REPI = range(12)
_EAST, _NORTH, _COUNT = 12, 13, 14

# OpenQuake takes Rjb from the nodes beyond this distance, and from the outline within it.
_OUTLINE_WITHIN_KM = 40.0
_NEAR_FIELD_KM = 5.0
_FAR = 1e12


@kernel(reorder=True)
def _seen_from(frame: Floats, x: float, y: float, z: float) -> tuple[float, float]:
    """A unit vector in the azimuthal equidistant projection about a site, in km."""
    east = frame[0, 0] * x + frame[0, 1] * y + frame[0, 2] * z
    north = frame[1, 0] * x + frame[1, 1] * y + frame[1, 2] * z
    sine2 = east * east + north * north
    scale = EARTH_RADIUS_KM * (1 + sine2 * (1 / 6 + sine2 * (3 / 40 + sine2 * 5 / 112)))
    return scale * east, scale * north


@kernel(reorder=True)
def _mixed(a: Vector, b: Vector, part: float) -> Vector:
    return a[0] + part * (b[0] - a[0]), a[1] + part * (b[1] - a[1]), a[2] + part * (b[2] - a[2])


@kernel(reorder=True)
def _node(local: Floats, row: float, column: float) -> Vector:
    """A point of the mesh, which may lie between its nodes."""
    i, j = min(int(row), local.shape[0] - 2), min(int(column), local.shape[1] - 2)
    left = _mixed(
        (local[i, j, 0], local[i, j, 1], local[i, j, 2]),
        (local[i + 1, j, 0], local[i + 1, j, 1], local[i + 1, j, 2]),
        row - i,
    )
    right = _mixed(
        (local[i, j + 1, 0], local[i, j + 1, 1], local[i, j + 1, 2]),
        (local[i + 1, j + 1, 0], local[i + 1, j + 1, 1], local[i + 1, j + 1, 2]),
        row - i,
    )
    return _mixed(left, right, column - j)


@kernel(reorder=True)
def _nearest(centre: Vector, u: Vector, v: Vector) -> Vector:
    """The point nearest to the origin of a parallelogram with this centre and these sides."""
    uu = u[0] * u[0] + u[1] * u[1] + u[2] * u[2] + 1e-12
    vv = v[0] * v[0] + v[1] * v[1] + v[2] * v[2] + 1e-12
    uv = u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
    uc = u[0] * centre[0] + u[1] * centre[1] + u[2] * centre[2]
    vc = v[0] * centre[0] + v[1] * centre[1] + v[2] * centre[2]
    a = min(max((uv * vc - vv * uc) / max(uu * vv - uv * uv, 1e-30), -0.5), 0.5)
    b = min(max(-(vc + a * uv) / vv, -0.5), 0.5)
    a = min(max(-(uc + b * uv) / uu, -0.5), 0.5)
    return (
        centre[0] + a * u[0] + b * v[0],
        centre[1] + a * u[1] + b * v[1],
        centre[2] + a * u[2] + b * v[2],
    )


@kernel(reorder=True)
def _chord2(point: Vector) -> float:
    """The squared straight distance from the site."""
    return (point[0] ** 2 + point[1] ** 2) * (1 - point[2] / EARTH_RADIUS_KM) + point[2] ** 2


@kernel(reorder=True)
def _patch(
    local: Floats, top: float, bottom: float, first: float, last: float, only_nodes: bool
) -> tuple[float, float, float, float]:
    """Squared Rrup and Rjb of a cell or a part of one, and where its nearest point lies."""
    a, b = _node(local, top, first), _node(local, top, last)
    c, d = _node(local, bottom, first), _node(local, bottom, last)
    left, right, upper = _mixed(a, c, 0.5), _mixed(b, d, 0.5), _mixed(a, b, 0.5)
    centre = _mixed(left, right, 0.5)
    u = (right[0] - left[0], right[1] - left[1], right[2] - left[2])
    v = (2 * (centre[0] - upper[0]), 2 * (centre[1] - upper[1]), 2 * (centre[2] - upper[2]))
    above = _nearest((centre[0], centre[1], 0.0), (u[0], u[1], 0.0), (v[0], v[1], 0.0))
    rjb2 = above[0] ** 2 + above[1] ** 2
    if only_nodes:
        nearest, node2 = a, _FAR
        for corner in (a, b, c, d):
            node2 = min(node2, corner[0] ** 2 + corner[1] ** 2)
            if _chord2(corner) < _chord2(nearest):
                nearest = corner
        if node2 >= _OUTLINE_WITHIN_KM**2:
            rjb2 = node2
    else:
        nearest = _nearest(centre, u, v)
    return _chord2(nearest), rjb2, nearest[0], nearest[1]


@kernel(reorder=True)
def _least(
    a: tuple[float, float, float, float], b: tuple[float, float, float, float]
) -> tuple[float, float, float, float]:
    nearer = b if b[0] < a[0] else a
    return nearer[0], min(a[1], b[1]), nearer[2], nearer[3]


@kernel(reorder=True)
def _strip(
    local: Floats,
    cells: Floats,
    top: float,
    bottom: float,
    first: float,
    last: float,
    only_nodes: bool,
) -> tuple[float, float, float, float]:
    """`_patch` for several rows of one column."""
    best = (_FAR, _FAR, 0.0, 0.0)
    start, column = min(int(top), len(cells) - 1), int(first)
    for row in range(start, max(math.ceil(bottom), start + 1)):
        upper, lower = max(top, row), min(bottom, row + 1)
        if lower - upper == 1 and last - first == 1:
            cell = cells[row, column, 0], cells[row, column, 1]
            best = _least(best, (*cell, cells[row, column, 2], cells[row, column, 3]))
        else:
            best = _least(best, _patch(local, upper, lower, first, last, only_nodes))
    return best


@kernel(reorder=True)
def _across(a: Vector, b: Vector, open_before: bool, open_after: bool) -> float:
    """The distance to a segment, positive on its right. An open end runs on for ever."""
    east, north = b[0] - a[0], b[1] - a[1]
    length2 = east * east + north * north + 1e-18
    part = -(a[0] * east + a[1] * north) / length2
    part = part if open_before else max(part, 0.0)
    part = part if open_after else min(part, 1.0)
    distance = math.sqrt((a[0] + part * east) ** 2 + (a[1] + part * north) ** 2)
    return math.copysign(distance, a[1] * east - a[0] * north)


@kernel(reorder=True)
def _rx_and_ry0(
    local: Floats, sides: Floats, top: float, first: float, last: float
) -> tuple[float, float]:
    """Rx to the top edge, prolonged at both ends, and Ry0 along the line between its ends."""
    head = min(int(first + 1e-9), len(sides) - 1)
    tail = max(math.ceil(last - 1e-9) - 1, head)
    rx = _across(_node(local, top, float(head)), _node(local, top, head + 1.0), True, head == tail)
    if tail > head:
        other = _across(_node(local, top, float(tail)), _node(local, top, tail + 1.0), False, True)
        for column in range(head + 1, tail):
            other = sides[column] if abs(sides[column]) < abs(other) else other
        rx = other if abs(other) < abs(rx) else rx
    a, b = _node(local, top, first), _node(local, top, last)
    east, north = b[0] - a[0], b[1] - a[1]
    beyond = max(a[0] * east + a[1] * north, -(b[0] * east + b[1] * north), 0.0)
    return rx, beyond / math.sqrt(east * east + north * north + 1e-18)


@kernel(reorder=True)
def _is_alike(row: Floats, leader: Floats, slack: Floats) -> bool:
    scale = leader[_RRUP] + _NEAR_FIELD_KM
    for field in range(_RRUP, _EAST):
        if abs(row[field] - leader[field]) > slack[field] * scale:
            return False
    return (
        slack[_RRUP] > 0
        and row[_MAGNITUDE] == leader[_MAGNITUDE]
        and abs(row[_ZTOR] - leader[_ZTOR]) < 0.05
        and abs(row[_DEPTH] - leader[_DEPTH]) < 0.5
        and abs(row[_DIP] - leader[_DIP]) < 3
    )


@kernel(reorder=True)
def fault_distances(  # noqa: C901 - one pass over sites, bands and ruptures
    frames: Floats,
    site_depths_km: Floats,
    nodes: Floats,
    only_nodes: bool,
    windows: Floats,
    centres: Floats,
    traits: Floats,
    reach_km: Floats,
    slack: Floats,
) -> tuple[Floats, Integers]:
    """The `FIELDS` of each rupture within reach of each site, and where each site's rows start.

    Neighbouring ruptures whose distances differ by less than `slack`, as a fraction of Rrup, are
    merged into one with their summed rate and their mean fields. A field of infinite slack is
    not wanted, and need not be computed.
    """
    rows, columns = nodes.shape[0] - 1, nodes.shape[1] - 1
    result = np.empty((len(frames) * len(windows), _COUNT))
    starts = np.zeros(len(frames) + 1, dtype=np.int64)
    local = np.empty((rows + 1, columns + 1, 3))
    cells, band, sides = np.empty((rows, columns, 4)), np.empty((columns, 4)), np.empty(columns)
    row, leader = np.zeros(_COUNT), np.zeros(_COUNT)
    wants_sides = min(slack[_RX], slack[_RY0]) < np.inf
    count = 0
    for site in range(len(frames)):
        frame, datum_km = frames[site], site_depths_km[site]
        for i in range(rows + 1):
            for j in range(columns + 1):
                east, north = _seen_from(frame, nodes[i, j, 0], nodes[i, j, 1], nodes[i, j, 2])
                local[i, j, 0], local[i, j, 1] = east, north
                local[i, j, 2] = nodes[i, j, 3] - datum_km
        for i in range(rows):
            for j in range(columns):
                candidate = _patch(local, float(i), i + 1.0, float(j), j + 1.0, only_nodes)
                for k in range(4):
                    cells[i, j, k] = candidate[k]
        top = bottom = -1.0
        for rupture in range(len(windows)):
            if windows[rupture, 0] != top or windows[rupture, 1] != bottom:
                top, bottom = windows[rupture, 0], windows[rupture, 1]
                for j in range(columns):
                    candidate = _strip(local, cells, top, bottom, float(j), j + 1.0, only_nodes)
                    for k in range(4):
                        band[j, k] = candidate[k]
                    if wants_sides:
                        a, b = _node(local, top, float(j)), _node(local, top, j + 1.0)
                        sides[j] = _across(a, b, False, False)
            first, last = windows[rupture, 2], windows[rupture, 3]
            best = (_FAR, _FAR, 0.0, 0.0)
            head = min(int(first), columns - 1)
            for j in range(head, max(math.ceil(last), head + 1)):
                candidate = (band[j, 0], band[j, 1], band[j, 2], band[j, 3])
                if (first > j or last < j + 1) and (
                    candidate[0] < best[0] or candidate[1] < best[1]
                ):
                    left, right = max(first, j), min(last, j + 1)
                    candidate = _strip(local, cells, top, bottom, left, right, only_nodes)
                best = _least(best, candidate)
            if best[0] > reach_km[rupture] ** 2:
                continue
            for field in range(_RRUP):
                row[field] = traits[rupture, field]
            row[_RRUP], row[_RJB] = math.sqrt(best[0]), math.sqrt(best[1])
            row[_EAST], row[_NORTH] = best[2], best[3]
            if wants_sides:
                row[_RX], row[_RY0] = _rx_and_ry0(local, sides, top, first, last)
            east, north = _seen_from(
                frame, centres[rupture, 0], centres[rupture, 1], centres[rupture, 2]
            )
            row[_REPI] = math.sqrt(east * east + north * north)
            below_km = row[_DEPTH] - datum_km
            if only_nodes:  # OpenQuake's Rhypo is that of a flat Earth
                row[_RHYPO] = math.sqrt(row[_REPI] ** 2 + below_km**2)
            else:
                row[_RHYPO] = math.sqrt(_chord2((east, north, below_km)))
            if count > starts[site] and _is_alike(row, leader, slack):
                result[count - 1, _RATE] += row[_RATE]
                part = row[_RATE] / result[count - 1, _RATE]
                for field in range(_DIP, _COUNT):
                    result[count - 1, field] += part * (row[field] - result[count - 1, field])
            else:
                for field in range(_COUNT):
                    result[count, field] = leader[field] = row[field]
                count += 1
        starts[site + 1] = count
    return result[:count], starts
