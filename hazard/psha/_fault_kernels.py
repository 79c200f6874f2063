"""Distances from sites to the ruptures of a fault.

The mesh is laid on a plane about each site, with true distances from it. The distances of whole
cells are found once; a rupture then needs only their least, and the cells that its border cuts.

All sites need the same cells for a rupture. So they are taken side by side: the last axis of each
working array is the site, and the innermost loops vectorise over it.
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
# What is known of a piece of a fault: squared Rrup and Rjb, and where its nearest point lies.
_RRUP2, _RJB2, _NEAREST_EAST, _NEAREST_NORTH = range(4)
# Enough sites at a time to repay a loop's start, unless their meshes would crowd the memory.
_SITES_AT_ONCE, _NODES_AT_ONCE = 64, 500_000


@kernel(reorder=True, inline=True)
def _seen_from(frames: Floats, site: int, x: float, y: float, z: float) -> tuple[float, float]:
    """A unit vector in the azimuthal equidistant projection about a site, in km."""
    east = frames[0, 0, site] * x + frames[0, 1, site] * y + frames[0, 2, site] * z
    north = frames[1, 0, site] * x + frames[1, 1, site] * y + frames[1, 2, site] * z
    sine2 = east * east + north * north
    scale = EARTH_RADIUS_KM * (1 + sine2 * (1 / 6 + sine2 * (3 / 40 + sine2 * 5 / 112)))
    return scale * east, scale * north


@kernel(reorder=True, inline=True)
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


@kernel(reorder=True, inline=True)
def _chord2(point: Vector) -> float:
    """The squared straight distance from the site."""
    return (point[0] ** 2 + point[1] ** 2) * (1 - point[2] / EARTH_RADIUS_KM) + point[2] ** 2


@kernel(reorder=True)
def _lay_out(nodes: Floats, frames: Floats, site_depths_km: Floats) -> Floats:
    """East, north and down from each site to each node, as ``[row, column, axis, site]``."""
    local = np.empty((nodes.shape[0], nodes.shape[1], 3, len(site_depths_km)))
    for i in range(nodes.shape[0]):
        for j in range(nodes.shape[1]):
            x, y, z, depth_km = nodes[i, j, 0], nodes[i, j, 1], nodes[i, j, 2], nodes[i, j, 3]
            for site in range(len(site_depths_km)):
                local[i, j, 0, site], local[i, j, 1, site] = _seen_from(frames, site, x, y, z)
                local[i, j, 2, site] = depth_km - site_depths_km[site]
    return local


@kernel(reorder=True)
def _place(local: Floats, row: float, column: float, points: Floats, number: int) -> None:
    """Set one of `points` to a point of the mesh, which may lie between its nodes."""
    i = max(min(int(row), local.shape[0] - 2), 0)
    j = max(min(int(column), local.shape[1] - 2), 0)
    down, along = row - i, column - j
    for axis in range(3):
        for site in range(local.shape[3]):
            left, right = local[i, j, axis, site], local[i, j + 1, axis, site]
            left += down * (local[i + 1, j, axis, site] - left)
            right += down * (local[i + 1, j + 1, axis, site] - right)
            points[number, axis, site] = left + along * (right - left)


@kernel(reorder=True)
def _measure_patch(corners: Floats, only_nodes: bool, shape: Floats, piece: Floats) -> None:
    """Set `piece` to a cell or a part of one. `shape` is room for its centre and its two sides."""
    sites = corners.shape[2]
    for axis in range(3):
        for site in range(sites):
            a, b = corners[0, axis, site], corners[1, axis, site]
            c, d = corners[2, axis, site], corners[3, axis, site]
            shape[0, axis, site] = ((a + b) + (c + d)) / 4
            shape[1, axis, site] = ((b - a) + (d - c)) / 2
            shape[2, axis, site] = ((c - a) + (d - b)) / 2
    for site in range(sites):
        above = _nearest(
            (shape[0, 0, site], shape[0, 1, site], 0.0),
            (shape[1, 0, site], shape[1, 1, site], 0.0),
            (shape[2, 0, site], shape[2, 1, site], 0.0),
        )
        piece[_RJB2, site] = above[0] ** 2 + above[1] ** 2
    if only_nodes:
        _measure_corners(corners, piece)
        return
    for site in range(sites):
        nearest = _nearest(
            (shape[0, 0, site], shape[0, 1, site], shape[0, 2, site]),
            (shape[1, 0, site], shape[1, 1, site], shape[1, 2, site]),
            (shape[2, 0, site], shape[2, 1, site], shape[2, 2, site]),
        )
        piece[_RRUP2, site] = _chord2(nearest)
        piece[_NEAREST_EAST, site], piece[_NEAREST_NORTH, site] = nearest[0], nearest[1]


@kernel(reorder=True)
def _measure_corners(corners: Floats, piece: Floats) -> None:
    """Take the distances of a `piece` to its corners, but for a short Rjb."""
    for site in range(corners.shape[2]):
        rrup2, rjb2, nearest_east, nearest_north = _FAR, _FAR, 0.0, 0.0
        for corner in range(4):
            east, north = corners[corner, 0, site], corners[corner, 1, site]
            chord2 = _chord2((east, north, corners[corner, 2, site]))
            nearest_east = east if chord2 < rrup2 else nearest_east
            nearest_north = north if chord2 < rrup2 else nearest_north
            rrup2, rjb2 = min(rrup2, chord2), min(rjb2, east * east + north * north)
        outline2 = piece[_RJB2, site]
        piece[_RRUP2, site] = rrup2
        piece[_RJB2, site] = rjb2 if rjb2 >= _OUTLINE_WITHIN_KM**2 else outline2
        piece[_NEAREST_EAST, site], piece[_NEAREST_NORTH, site] = nearest_east, nearest_north


@kernel(reorder=True)
def _join(pieces: Floats, first: int, end: int, whole: Floats) -> None:
    """Extend the `whole` by some of `pieces`. Its nearest point follows, if it has those rows."""
    for index in range(max(first, 0), end):
        for field in range(_NEAREST_EAST, len(whole)):
            for site in range(whole.shape[1]):
                if pieces[index, _RRUP2, site] < whole[_RRUP2, site]:
                    whole[field, site] = pieces[index, field, site]
        for field in range(_NEAREST_EAST):
            for site in range(whole.shape[1]):
                new, old = pieces[index, field, site], whole[field, site]
                whole[field, site] = min(new, old)


@kernel(reorder=True)
def _join_strip(
    local: Floats,
    cells: Floats,
    window: tuple[float, float, float, float],
    only_nodes: bool,
    room: tuple[Floats, Floats, Floats],
    whole: Floats,
) -> None:
    """Extend the `whole` by a window within one column. Any `cells` spare measuring whole ones."""
    top, bottom, first, last = window
    corners, shape, patch = room
    start = min(int(top), local.shape[0] - 2)
    for row in range(start, max(math.ceil(bottom), start + 1)):
        upper, lower = max(top, row), min(bottom, row + 1)
        if len(cells) and lower - upper == 1 and last - first == 1:
            _join(cells[int(first)], row, row + 1, whole)
            continue
        for corner in range(4):
            _place(
                local,
                lower if corner > 1 else upper,
                last if corner % 2 else first,
                corners,
                corner,
            )
        _measure_patch(corners, only_nodes, shape, patch[0])
        _join(patch, 0, 1, whole)


@kernel(reorder=True)
def _measure_side(edge: Floats, column: int, before: float, after: float, side: Floats) -> None:
    """The distance to a segment of an edge, which runs on by these multiples of its length.

    It is the first row of `side` for a site on the segment's right, and else the second.
    """
    start = max(column, 0)
    for site in range(side.shape[1]):
        x, y = edge[start, 0, site], edge[start, 1, site]
        east, north = edge[start + 1, 0, site] - x, edge[start + 1, 1, site] - y
        part = -(x * east + y * north) / (east * east + north * north + 1e-18)
        part = min(max(part, -before), 1 + after)
        distance2 = (x + part * east) ** 2 + (y + part * north) ** 2
        is_right = y * east >= x * north
        side[0, site], side[1, site] = (distance2, _FAR) if is_right else (_FAR, distance2)


@kernel(reorder=True)
def _measure_rx(
    edge: Floats, sides: Floats, first: float, last: float, room: Floats, fields: Floats
) -> None:
    """Rx to the top edge between two columns, prolonged at both ends."""
    head = min(int(first + 1e-9), len(sides) - 1)
    tail = max(math.ceil(last - 1e-9) - 1, head)
    nearest = room[0]
    _measure_side(edge, head, np.inf, np.inf if head == tail else 0.0, nearest)
    if tail > head:
        _measure_side(edge, tail, 0.0, np.inf, room[1])
        _join(room, 1, 2, nearest)
        _join(sides, head + 1, tail, nearest)
    for site in range(fields.shape[1]):
        right2, left2 = nearest[0, site], nearest[1, site]
        fields[_RX, site] = math.copysign(math.sqrt(min(right2, left2)), left2 - right2)


@kernel(reorder=True)
def _measure_ry0(
    local: Floats, top: float, first: float, last: float, ends: Floats, fields: Floats
) -> None:
    """Ry0 along the line between the ends of the top edge."""
    _place(local, top, first, ends, 0)
    _place(local, top, last, ends, 1)
    for site in range(fields.shape[1]):
        x, y = ends[0, 0, site], ends[0, 1, site]
        east, north = ends[1, 0, site] - x, ends[1, 1, site] - y
        length2, before = east * east + north * north, x * east + y * north
        fields[_RY0, site] = max(before, -before - length2, 0.0) / math.sqrt(length2 + 1e-18)


@kernel(reorder=True)
def _measure_hypocentre(
    frames: Floats,
    site_depths_km: Floats,
    centre: Floats,
    depth_km: float,
    is_flat: bool,
    fields: Floats,
) -> None:
    """Repi and Rhypo. OpenQuake's Rhypo is that of a flat Earth."""
    x, y, z = centre[0], centre[1], centre[2]
    curvature = 0.0 if is_flat else 1 / EARTH_RADIUS_KM
    for site in range(len(site_depths_km)):
        east, north = _seen_from(frames, site, x, y, z)
        repi2, below_km = east * east + north * north, depth_km - site_depths_km[site]
        fields[_REPI, site] = math.sqrt(repi2)
        fields[_RHYPO, site] = math.sqrt(repi2 * (1 - below_km * curvature) + below_km**2)


@kernel(reorder=True)
def _note(
    traits: Floats,
    fields: Floats,
    reach_km: float,
    slack: Floats,
    leaders: Floats,
    rows: Floats,
    counts: Integers,
) -> None:
    """Add a rupture to the `rows` of each site in reach, or merge it into the last of them.

    `leaders` are the ruptures that began those last rows.
    """
    for site in range(len(counts)):
        if fields[_RRUP, site] > reach_km:
            continue
        last = counts[site] - 1
        is_alike = (
            (last >= 0)
            & (slack[_RRUP] > 0)
            & (traits[_MAGNITUDE] == leaders[site, _MAGNITUDE])
            & (abs(traits[_ZTOR] - leaders[site, _ZTOR]) < 0.05)
            & (abs(traits[_DEPTH] - leaders[site, _DEPTH]) < 0.5)
            & (abs(traits[_DIP] - leaders[site, _DIP]) < 3)
        )
        scale = leaders[site, _RRUP] + _NEAR_FIELD_KM
        for field in range(_RRUP, _EAST):
            is_alike &= abs(fields[field, site] - leaders[site, field]) <= slack[field] * scale
        if is_alike:
            rows[site, last, _RATE] += traits[_RATE]
            part = traits[_RATE] / rows[site, last, _RATE]
            for field in range(_DIP, _RRUP):
                rows[site, last, field] += part * (traits[field] - rows[site, last, field])
            for field in range(_RRUP, _COUNT):
                rows[site, last, field] += part * (fields[field, site] - rows[site, last, field])
        else:
            for field in range(_RRUP):
                rows[site, last + 1, field] = leaders[site, field] = traits[field]
            for field in range(_RRUP, _COUNT):
                rows[site, last + 1, field] = leaders[site, field] = fields[field, site]
            counts[site] += 1


@kernel(reorder=True)
def _rows_of_sites(  # noqa: C901 - one pass over cells, bands and ruptures
    frames: Floats,
    site_depths_km: Floats,
    nodes: Floats,
    only_nodes: bool,
    windows: Floats,
    centres: Floats,
    traits: Floats,
    reach_km: Floats,
    slack: Floats,
    result: Floats,
) -> Integers:
    """Fill ``result[site, row, field]`` for a few sites, and return the number of rows of each."""
    sites, rows, columns = len(site_depths_km), nodes.shape[0] - 1, nodes.shape[1] - 1
    local = _lay_out(nodes, frames, site_depths_km)
    points = np.empty((4, 3, sites))
    room = points, np.empty((3, 3, sites)), np.empty((1, 4, sites))
    known = 4 if slack[_EAST] < np.inf else _NEAREST_EAST
    cells = np.full((columns, rows, known, sites), _FAR)
    for j in range(columns):
        for i in range(rows):
            cell = float(i), i + 1.0, float(j), j + 1.0
            _join_strip(local, cells[:0], cell, only_nodes, room, cells[j, i])
    band, whole = np.empty((columns, known, sites)), np.empty((known, sites))
    edge, sides = np.empty((columns + 1, 3, sites)), np.empty((columns, 2, sites))
    end_sides, fields = np.empty((2, 2, sites)), np.zeros((_COUNT, sites))
    leaders, counts = np.zeros((sites, _COUNT)), np.zeros(sites, dtype=np.int64)
    top = bottom = -1.0
    for rupture in range(len(windows)):
        if windows[rupture, 0] != top or windows[rupture, 1] != bottom:
            top, bottom = windows[rupture, 0], windows[rupture, 1]
            band.fill(_FAR)
            for j in range(columns):
                _join_strip(
                    local, cells, (top, bottom, float(j), j + 1.0), only_nodes, room, band[j]
                )
            if slack[_RX] < np.inf:
                for j in range(columns + 1):
                    _place(local, top, float(j), edge, j)
                for j in range(columns):
                    _measure_side(edge, j, 0.0, 0.0, sides[j])
        first, last = windows[rupture, 2], windows[rupture, 3]
        head = min(int(first), columns - 1)
        tail = max(math.ceil(last) - 1, head)
        whole.fill(_FAR)
        cuts_head = first > head or last < head + 1
        cuts_tail = tail > head and last < tail + 1
        if cuts_head:
            window = top, bottom, first, min(last, head + 1.0)
            _join_strip(local, cells, window, only_nodes, room, whole)
        _join(band, head + cuts_head, tail + 1 - cuts_tail, whole)
        if cuts_tail:
            _join_strip(local, cells, (top, bottom, float(tail), last), only_nodes, room, whole)
        for site in range(sites):
            fields[_RRUP, site] = math.sqrt(whole[_RRUP2, site])
            fields[_RJB, site] = math.sqrt(whole[_RJB2, site])
        for field in range(_NEAREST_EAST, known):
            for site in range(sites):
                fields[_EAST + field - _NEAREST_EAST, site] = whole[field, site]
        if slack[_RX] < np.inf:
            _measure_rx(edge, sides, first, last, end_sides, fields)
        if slack[_RY0] < np.inf:
            _measure_ry0(local, top, first, last, points, fields)
        depth_km = traits[rupture, _DEPTH]
        _measure_hypocentre(frames, site_depths_km, centres[rupture], depth_km, only_nodes, fields)
        _note(traits[rupture], fields, reach_km[rupture], slack, leaders, result, counts)
    return counts


@kernel(reorder=True)
def fault_distances(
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
    at_once = max(min(_NODES_AT_ONCE // (nodes.shape[0] * nodes.shape[1]), _SITES_AT_ONCE), 1)
    result = np.empty((len(frames) * len(windows), _COUNT))
    starts = np.zeros(len(frames) + 1, dtype=np.int64)
    for first in range(0, len(frames), at_once):
        sites = min(at_once, len(frames) - first)
        axes, depths_km = np.empty((2, 3, sites)), np.empty(sites)
        for site in range(sites):
            depths_km[site] = site_depths_km[first + site]
            for axis in range(6):
                axes[axis // 3, axis % 3, site] = frames[first + site, axis // 3, axis % 3]
        # Each site fills a room of its own at the end of the result, and the gaps are then closed.
        rooms = result[starts[first] : starts[first] + sites * len(windows)]
        rows = rooms.reshape(sites, len(windows), _COUNT)
        counts = _rows_of_sites(
            axes, depths_km, nodes, only_nodes, windows, centres, traits, reach_km, slack, rows
        )
        for site in range(sites):
            start = starts[first + site]
            for row in range(counts[site]):
                for field in range(_COUNT):
                    result[start + row, field] = rows[site, row, field]
            starts[first + site + 1] = start + counts[site]
    return result[: starts[-1]], starts
