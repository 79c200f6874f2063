"""Explicit time stepping of a shear column of Iwan springs.

Arrays are flat, with the members of an ensemble side by side within each sublayer, so one vector
loop runs over both. No sum crosses members and no arithmetic is reordered: a member's result is
the same, bit for bit, in any batch. Depth is positive downwards.
"""

import numpy as np

from hazard._jit import kernel
from hazard._units import Floats, Integers


@kernel(inline=True)
def _slide(strain: float, limit: float) -> float:
    """The elastic strain that a spring keeps when its slider slips beyond the limit."""
    strain = strain if strain < limit else limit
    return strain if strain > -limit else -limit


@kernel(inline=True)
def load_springs(
    increment: Floats, moduli: Floats, limits: Floats, elastic: Floats, stress: Floats
) -> None:
    """Strain the springs of every cell, [spring, cell], and add their stresses to ``stress``.

    Springs are taken two at a time, which halves the traffic through ``stress``.
    """
    for pair in range(len(limits) // 2):
        first, second = 2 * pair, 2 * pair + 1
        first_limit, second_limit = limits[first], limits[second]
        for cell in range(len(increment)):
            one = _slide(elastic[first, cell] + increment[cell], first_limit)
            other = _slide(elastic[second, cell] + increment[cell], second_limit)
            elastic[first, cell] = one
            elastic[second, cell] = other
            stress[cell] += moduli[first, cell] * one + moduli[second, cell] * other


@kernel(inline=True)
def _add_damping(
    hysteretic: Floats,
    increment: Floats,
    viscosity: Floats,
    relaxation: Floats,
    rates: Floats,
    weights: Floats,
    memory: Floats,
    stress: Floats,
) -> None:
    """Total stress: that of the springs, a viscous part, and three relaxing parts."""
    slow_rate, middle_rate, fast_rate = rates[0], rates[1], rates[2]
    slow_weight, middle_weight, fast_weight, offset = weights[0], weights[1], weights[2], weights[3]
    for cell in range(len(stress)):
        springs = hysteretic[cell]
        slow = springs - memory[0, cell]
        middle = springs - memory[1, cell]
        fast = springs - memory[2, cell]
        memory[0, cell] += slow_rate * slow
        memory[1, cell] += middle_rate * middle
        memory[2, cell] += fast_rate * fast
        relaxing = slow_weight * slow + middle_weight * middle + fast_weight * fast
        stress[cell] = (
            springs
            + relaxation[cell] * (relaxing - offset * springs)
            + viscosity[cell] * increment[cell]
        )


@kernel
def shake(
    input_m_s2: Floats,
    substeps: int,
    step_s: float,
    step_over_thickness: Floats,
    inverse_mass: Floats,
    base_mass: float,
    base_impedance: float,
    moduli: Floats,
    limits: Floats,
    viscosity: Floats,
    relaxation: Floats,
    rates: Floats,
    weights: Floats,
    watched: Integers,
) -> tuple[Floats, Floats]:
    """Central differences for ``input_m_s2[time, member]``, in ``substeps`` steps a sample.

    The base is a dashpot driven by the outcrop velocity, or follows the input if its impedance
    is infinite. Returns histories [quantity, watched cell, time] of the acceleration at the top
    and bottom of the cell, its strain and its stress; and peaks [quantity, cell] of the last two.
    """
    samples, members = input_m_s2.shape
    cells = len(step_over_thickness)
    step = np.float32(step_s)
    velocity = np.zeros(cells + members, np.float32)
    acceleration = np.zeros(cells + members, np.float32)
    padded_stress = np.zeros(cells + members, np.float32)  # the free surface, then the cells
    velocity_below, stress = velocity[members:], padded_stress[members:]
    strain = np.zeros(cells, np.float32)
    increment = np.zeros(cells, np.float32)
    hysteretic = np.zeros(cells, np.float32)
    elastic = np.zeros(moduli.shape, np.float32)
    memory = np.zeros((3, cells), np.float32)
    base_velocity, base_acceleration = velocity[cells:], acceleration[cells:]
    base_stress = padded_stress[cells:]
    outcrop_velocity, previous_input = np.zeros(members), -input_m_s2[0]
    histories = np.zeros((4, len(watched), samples), np.float32)
    peaks = np.zeros((2, cells), np.float32)
    base_gain = 1 / (base_mass + base_impedance * step_s / 2)
    rigid = np.isinf(base_impedance)

    for sample in range(samples):
        following = min(sample + 1, samples - 1)
        for substep in range(substeps):
            for cell in range(cells):
                change = (velocity_below[cell] - velocity[cell]) * step_over_thickness[cell]
                increment[cell] = change
                strain[cell] += change
                hysteretic[cell] = 0
            load_springs(increment, moduli, limits, elastic, hysteretic)
            _add_damping(
                hysteretic, increment, viscosity, relaxation, rates, weights, memory, stress
            )
            for node in range(cells):
                acceleration[node] = (stress[node] - padded_stress[node]) * inverse_mass[node]
                velocity[node] += step * acceleration[node]

            share = substep / substeps
            for member in range(members):
                now = input_m_s2[sample, member]
                now += share * (input_m_s2[following, member] - now)
                outcrop_velocity[member] += step_s * (previous_input[member] + now) / 2
                previous_input[member] = now
                drive = base_impedance * (outcrop_velocity[member] - base_velocity[member])
                base_acceleration[member] = (
                    now if rigid else base_gain * (drive - base_stress[member])
                )
                base_velocity[member] += step * base_acceleration[member]

            if substep == 0:
                for index, cell in enumerate(watched):
                    histories[0, index, sample] = acceleration[cell]
                    histories[1, index, sample] = acceleration[cell + members]
                    histories[2, index, sample] = strain[cell]
                    histories[3, index, sample] = stress[cell]
                for cell in range(cells):
                    peaks[0, cell] = max(peaks[0, cell], abs(strain[cell]))
                    peaks[1, cell] = max(peaks[1, cell], abs(stress[cell]))
    return histories, peaks
