"""Rays in flat layers, and Geiger's iteration over them.

A hypocentre is (east km, north km, depth km, origin time s). A row of ``readings`` is a pick:
its station's east, north and depth, its time, and 0 for P or 1 for S. Row 0 of ``speeds`` is Vp
and row 1 is Vs.
"""

import math

import numpy as np

from hazard._jit import kernel
from hazard._units import Floats

_RAY_TOLERANCE_KM = 1e-3
_STEP_TOLERANCE_KM = 2e-3
_MAX_STEPS = 60


@kernel
def _thickness(tops: Floats, layer: int, upper: float, lower: float) -> float:
    """How much of a layer lies between two depths."""
    top = upper if layer == 0 else max(upper, tops[layer])
    bottom = lower if layer == len(tops) - 1 else min(lower, tops[layer + 1])
    return max(bottom - top, 0.0)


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
        length = math.hypot(distance, lower - upper)
        return length / speeds[last], distance / (max(length, 1e-9) * speeds[last])
    fastest = 0.0
    for layer in range(first, last + 1):
        fastest = max(fastest, speeds[layer])

    # Reach is concave in the ray's tangent in the fastest layer, and the straight line falls
    # short, so Newton's method climbs to the root without overshooting.
    tangent = distance / (lower - upper)
    for _ in range(_MAX_STEPS):
        reach = slope = 0.0
        for layer in range(first, last + 1):
            ratio = speeds[layer] / fastest
            bending = 1 / (1 + (1 - ratio * ratio) * tangent * tangent)
            share = _thickness(tops, layer, upper, lower) * ratio * math.sqrt(bending)
            reach += share * tangent
            slope += share * bending
        tangent += (distance - reach) / slope
        if distance - reach < _RAY_TOLERANCE_KM:
            break

    slowness = tangent / (fastest * math.sqrt(1 + tangent * tangent))
    time = slowness * distance
    for layer in range(first, last + 1):
        time += _thickness(tops, layer, upper, lower) * _vertical_slowness(speeds[layer], slowness)
    return time, slowness


@kernel
def _vertical_slowness(speed: float, slowness: float) -> float:
    return math.sqrt(max(1 / (speed * speed) - slowness * slowness, 0.0))


@kernel
def _head_wave(
    tops: Floats, speeds: Floats, distance: float, upper: float, lower: float, refractor: int
) -> float:
    """Time along the top of a layer below both ends; infinite where there is no such wave."""
    slowness = 1 / speeds[refractor]
    time, critical_distance = slowness * distance, 0.0
    for layer in range(refractor):
        crossed = _thickness(tops, layer, upper, tops[refractor])
        crossed += _thickness(tops, layer, lower, tops[refractor])
        if crossed > 0:
            if speeds[layer] >= speeds[refractor]:
                return np.inf
            vertical = _vertical_slowness(speeds[layer], slowness)
            time += crossed * vertical
            critical_distance += crossed * slowness / vertical
    return time if distance >= critical_distance else np.inf


@kernel
def _first_arrival(
    tops: Floats, speeds: Floats, distance: float, source: float, receiver: float
) -> tuple[float, float, float]:
    """Travel time, and its derivatives by distance and by the source's depth."""
    upper, lower = min(source, receiver), max(source, receiver)
    time, slowness = _direct_wave(tops, speeds, distance, upper, lower)
    leaves_upward = source > receiver
    for refractor in range(1, len(tops)):
        if tops[refractor] >= lower and distance < time * speeds[refractor]:
            refracted = _head_wave(tops, speeds, distance, upper, lower, refractor)
            if refracted < time:
                time, slowness, leaves_upward = refracted, 1 / speeds[refractor], False
    vertical = _vertical_slowness(speeds[_layer_at(tops, source)], slowness)
    return time, slowness, vertical if leaves_upward else -vertical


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


@kernel
def linearise(
    tops: Floats, speeds: Floats, readings: Floats, hypocentre: Floats, system: Floats
) -> None:
    """Fill each row of ``system`` with a pick's four derivatives, and then its residual."""
    for pick in range(len(readings)):
        east = hypocentre[0] - readings[pick, 0]
        north = hypocentre[1] - readings[pick, 1]
        distance = max(math.sqrt(east * east + north * north), 1e-9)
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
    infinite cutoff Huber's rule. Both misfits start as the square."""
    if math.isinf(cutoff):
        size = abs(deviation)
        return (size * size, 1.0) if size < 1 else (2 * size - 1, 1 / size)
    remainder = max(1 - (deviation / cutoff) ** 2, 0.0)
    return cutoff * cutoff / 3 * (1 - remainder**3), remainder * remainder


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
    cutoff: float,
    depth_range: tuple[float, float],
    hypocentres: Floats,
) -> Floats:
    """Move each hypocentre downhill by damped, reweighted Geiger steps; return their misfits.

    Each hypocentre has its own row of ``precisions``, the reciprocals of the picks' errors.
    """
    misfits = np.empty(len(hypocentres))
    system = np.empty((len(readings), 5))
    normal, trial_normal, work = np.empty((4, 5)), np.empty((4, 5)), np.empty((4, 5))
    trial = np.empty(4)
    shallowest, deepest = depth_range
    for start in range(len(hypocentres)):
        here = hypocentres[start]
        linearise(tops, speeds, readings, here, system)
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
