"""Rays in uniform spherical shells, and Geiger's iteration over them.

A ray is a chord in each shell. One from radius r1 to r2 over a distance x at the surface has the
length of a straight line with the sides r1 - r2 and x sqrt(r1 r2) / R, to the third order in x / R.
So each piece of a shell acts as a flat layer, and only the longest leg needs that third order.

A hypocentre is (east km, north km, depth km, origin time s). A row of ``readings`` is a pick:
its station's east, north and depth, its time, and 0 for P or 1 for S. Row 0 of ``speeds`` is Vp
and row 1 is Vs.
"""

import math

import numpy as np

from hazard._jit import kernel
from hazard._units import EARTH_RADIUS_KM, Floats

_RAY_TOLERANCE_KM = 1e-3
_STEP_TOLERANCE_KM = 2e-3
_MAX_STEPS = 60
_HALF_CURVATURE = 0.5 / EARTH_RADIUS_KM
_SPEED_STEP = 1e-3


@kernel(inline=True)
def _piece(tops: Floats, layer: int, upper: float, lower: float) -> tuple[float, float]:
    """How much of a layer lies between two depths, and the scale of distances there."""
    top = upper if layer == 0 else max(upper, tops[layer])
    bottom = lower if layer == len(tops) - 1 else min(lower, tops[layer + 1])
    thickness = max(bottom - top, 0.0)
    return thickness, 1 - (top + bottom) * _HALF_CURVATURE - (thickness * _HALF_CURVATURE) ** 2 / 2


@kernel(inline=True)
def _along_chord(time: float, slowness: float, leg: float) -> tuple[float, float]:
    """Time and slowness, once the longest leg is a chord in place of an arc."""
    bend = (min(leg, EARTH_RADIUS_KM) * _HALF_CURVATURE) ** 2
    return time - slowness * leg * bend / 6, slowness * (1 - bend / 2)


@kernel
def _layer_at(tops: Floats, depth: float) -> int:
    """The layer that holds a depth; on a boundary, the upper one."""
    layer = 0
    while layer + 1 < len(tops) and tops[layer + 1] < depth:
        layer += 1
    return layer


@kernel
def _direct_wave(
    tops: Floats, speeds: Floats, distance: float, upper: float, lower: float
) -> tuple[float, float]:
    """Time and horizontal slowness of the ray that joins two depths without turning."""
    first, last = _layer_at(tops, upper + 1e-9), _layer_at(tops, lower)
    if first >= last:
        scale = _piece(tops, last, upper, lower)[1]
        length = math.sqrt((scale * distance) ** 2 + (lower - upper) ** 2)
        slowness = scale * scale * distance / (max(length, 1e-9) * speeds[last])
        return _along_chord(length / speeds[last], slowness, distance)
    fastest = height = 0.0
    for layer in range(first, last + 1):
        thickness, scale = _piece(tops, layer, upper, lower)
        fastest = max(fastest, speeds[layer] / scale)
        height += thickness / scale

    # Reach is concave in the ray's tangent in the fastest layer, and the straight line falls
    # short, so Newton's method climbs to the root without overshooting.
    tangent = distance / height
    for _ in range(_MAX_STEPS):
        reach = slope = longest = 0.0
        for layer in range(first, last + 1):
            thickness, scale = _piece(tops, layer, upper, lower)
            ratio = speeds[layer] / scale / fastest
            bending = 1 / (1 + (1 - ratio * ratio) * tangent * tangent)
            share = thickness / scale * ratio * math.sqrt(bending)
            reach += share * tangent
            slope += share * bending
            longest = max(longest, share * tangent)
        tangent += (distance - reach) / slope
        if distance - reach < _RAY_TOLERANCE_KM:
            break

    slowness = tangent / (fastest * math.sqrt(1 + tangent * tangent))
    time = slowness * distance
    for layer in range(first, last + 1):
        thickness, scale = _piece(tops, layer, upper, lower)
        time += thickness * _vertical_slowness(speeds[layer], slowness / scale)
    return _along_chord(time, slowness, longest)


@kernel
def _vertical_slowness(speed: float, slowness: float) -> float:
    return math.sqrt(max(1 / (speed * speed) - slowness * slowness, 0.0))


@kernel
def _head_wave(
    tops: Floats, speeds: Floats, distance: float, upper: float, lower: float, refractor: int
) -> tuple[float, float]:
    """Time and slowness under the top of a layer below both ends; infinite if there is none."""
    slowness = (1 - tops[refractor] / EARTH_RADIUS_KM) / speeds[refractor]
    time, leg = slowness * distance, distance
    for layer in range(refractor):
        for end in (upper, lower):
            thickness, scale = _piece(tops, layer, end, tops[refractor])
            if thickness > 0:
                vertical = _vertical_slowness(speeds[layer], slowness / scale)
                time += thickness * vertical
                leg -= thickness * slowness / (scale * scale * vertical)
                if leg < 0:
                    return np.inf, slowness
    return _along_chord(time, slowness, leg)


@kernel
def _first_arrival(
    tops: Floats, speeds: Floats, distance: float, source: float, receiver: float
) -> tuple[float, float, float]:
    """Travel time, and its derivatives by distance and by the source's depth."""
    upper, lower = min(source, receiver), max(source, receiver)
    time, slowness = _direct_wave(tops, speeds, distance, upper, lower)
    aim = receiver
    for refractor in range(1, len(tops)):
        chord = distance * (1 - (tops[refractor] + distance) / EARTH_RADIUS_KM)  # or shorter
        if tops[refractor] >= lower and chord < time * speeds[refractor]:
            refracted, along = _head_wave(tops, speeds, distance, upper, lower, refractor)
            if refracted < time:
                time, slowness, aim = refracted, along, tops[refractor]
    layer = _layer_at(tops, source)
    thickness, scale = _piece(tops, layer, min(source, aim), max(source, aim))
    vertical = _vertical_slowness(speeds[layer], slowness / scale)
    leg = min(distance, (thickness * slowness + 1e-9) / (scale * scale * vertical))
    shortening = slowness * leg * _HALF_CURVATURE / scale
    return time, slowness, (vertical if source > aim else -vertical) - shortening


@kernel
def first_arrivals(
    tops: Floats, speeds: Floats, distances: Floats, sources: Floats, receivers: Floats
) -> Floats:
    """The travel time of each path."""
    times = np.empty(len(distances))
    for path in range(len(times)):
        times[path] = _first_arrival(tops, speeds, distances[path], sources[path], receivers[path])[
            0
        ]
    return times


@kernel(inline=True)
def _offset(hypocentre: Floats, reading: Floats) -> tuple[float, float, float]:
    """East, north and distance from a station, on the sphere that the equidistant frame maps."""
    east, north = hypocentre[0] - reading[0], hypocentre[1] - reading[1]
    excess = ((east * reading[1] - north * reading[0]) / EARTH_RADIUS_KM) ** 2 / 3
    return east, north, math.sqrt(max(east * east + north * north - excess, 1e-18))


@kernel
def layer_times(tops: Floats, speeds: Floats, readings: Floats, hypocentre: Floats) -> Floats:
    """The time that each pick's ray spends in each layer, from the effect of slowing it."""
    times = np.empty((len(readings), len(tops)))
    for pick in range(len(readings)):
        path = _offset(hypocentre, readings[pick])[2], hypocentre[2], readings[pick, 2]
        slowed = speeds[int(readings[pick, 4])].copy()
        before = _first_arrival(tops, slowed, *path)[0]
        for layer in range(len(tops)):
            slowed[layer] /= 1 + _SPEED_STEP
            after = _first_arrival(tops, slowed, *path)[0]
            times[pick, layer] = (after - before) / _SPEED_STEP
            before = after
    return times


@kernel
def linearise(
    tops: Floats, speeds: Floats, readings: Floats, hypocentre: Floats, system: Floats
) -> None:
    """Fill each row of ``system`` with a pick's four derivatives, and then its residual."""
    for pick in range(len(readings)):
        east, north, distance = _offset(hypocentre, readings[pick])
        time, by_distance, by_depth = _first_arrival(
            tops, speeds[int(readings[pick, 4])], distance, hypocentre[2], readings[pick, 2]
        )
        system[pick, 0] = by_distance * east / distance
        system[pick, 1] = by_distance * north / distance
        system[pick, 2] = by_depth
        system[pick, 3] = 1.0
        system[pick, 4] = readings[pick, 3] - hypocentre[3] - time


@kernel
def _loss(deviation: float, cutoff: float) -> tuple[float, float]:
    """Misfit and weight of a residual in standard errors: Tukey's biweight, or with an
    infinite cutoff Huber's rule. Both misfits start as the square, which a cutoff of 0 keeps."""
    if cutoff == 0:
        return deviation * deviation, 1.0
    if math.isinf(cutoff):
        size = abs(deviation)
        return (size * size, 1.0) if size < 1 else (2 * size - 1, 1 / size)
    remainder = max(1 - (deviation / cutoff) ** 2, 0.0)
    return cutoff * cutoff / 3 * (1 - remainder**3), remainder * remainder


@kernel
def _whiten(whitening: Floats, system: Floats) -> None:
    """Multiply the system in place by a lower triangular matrix, if that has any rows."""
    for row in range(len(whitening) - 1, -1, -1):
        for column in range(5):
            total = 0.0
            for other in range(row + 1):
                total += whitening[row, other] * system[other, column]
            system[row, column] = total


@kernel
def _normal_equations(system: Floats, precisions: Floats, cutoff: float, normal: Floats) -> float:
    """Fill the 4 by 5 augmented normal equations, and return the misfit."""
    normal.fill(0.0)
    misfit = 0.0
    for pick in range(len(system)):
        loss, weight = _loss(system[pick, 4] * precisions[pick], cutoff)
        misfit += loss
        weight *= precisions[pick] ** 2
        for row in range(4):
            for column in range(5):
                normal[row, column] += weight * system[pick, row] * system[pick, column]
    return misfit


@kernel
def _damped_step(normal: Floats, damping: float, hold_depth: bool, work: Floats) -> None:
    """Solve by Gauss-Jordan elimination; the step is left in the last column of ``work``."""
    stiffness = damping * (normal[0, 0] + normal[1, 1] + normal[2, 2]) + 1e-9
    for row in range(4):
        for column in range(5):
            work[row, column] = normal[row, column]
        work[row, row] += stiffness
    if hold_depth:
        work[2, 2] = 1e30
    for pivot in range(4):
        for column in range(4, pivot - 1, -1):
            work[pivot, column] /= work[pivot, pivot]
        for row in range(4):
            if row != pivot:
                for column in range(4, pivot - 1, -1):
                    work[row, column] -= work[row, pivot] * work[pivot, column]


@kernel
def descend(
    tops: Floats,
    speeds: Floats,
    readings: Floats,
    precisions: Floats,
    whitening: Floats,
    cutoff: float,
    depth_ranges: Floats,
    hypocentres: Floats,
) -> Floats:
    """Move each hypocentre downhill by damped, reweighted Geiger steps; return their misfits.

    Each hypocentre has its own row of ``precisions``, the reciprocals of the picks' errors,
    and of ``depth_ranges``. ``whitening`` is empty, or makes correlated errors independent.
    """
    misfits = np.empty(len(hypocentres))
    system = np.empty((len(readings), 5))
    normal, trial_normal, work = np.empty((4, 5)), np.empty((4, 5)), np.empty((4, 5))
    trial = np.empty(4)
    for start in range(len(hypocentres)):
        here = hypocentres[start]
        shallowest, deepest = depth_ranges[start, 0], depth_ranges[start, 1]
        linearise(tops, speeds, readings, here, system)
        _whiten(whitening, system)
        misfit = _normal_equations(system, precisions[start], cutoff, normal)
        damping = 1e-2
        for _ in range(_MAX_STEPS):
            _damped_step(normal, damping, False, work)
            rising = work[2, 4] < 0
            if (here[2] <= shallowest and rising) or (here[2] >= deepest and not rising):
                _damped_step(normal, damping, True, work)
            for axis in range(4):
                trial[axis] = here[axis] + work[axis, 4]
            trial[2] = min(max(trial[2], shallowest), deepest)
            linearise(tops, speeds, readings, trial, system)
            _whiten(whitening, system)
            trial_misfit = _normal_equations(system, precisions[start], cutoff, trial_normal)
            if trial_misfit <= misfit:
                for axis in range(4):
                    here[axis] = trial[axis]
                normal, trial_normal, misfit = trial_normal, normal, trial_misfit
                damping /= 5
            else:
                damping = max(8 * damping, 1e-5)
            if abs(work[0, 4]) + abs(work[1, 4]) + abs(work[2, 4]) < _STEP_TOLERANCE_KM:
                break
        misfits[start] = misfit
    return misfits
