"""The inner loop of the equivalent-linear method: strain spectra for vertical SH waves."""

import numpy as np

from hazard._jit import kernel
from hazard._units import Floats
from hazard.site._thin_layer import Complexes

_BLOCK = 64  # frequencies at a time: the working arrays then stay in the processor's cache
_NEGLIGIBLE = 1e-30  # smaller values would be slow subnormal numbers in single precision


@kernel(reorder=True)
def strain_spectra(
    thickness_m: Floats,
    density_kg_m3: Floats,
    vs: Complexes,
    omega_step: float,
    outcrop_velocity: Complexes,
    strain: Complexes,
) -> None:
    """Fill ``strain[sublayer, frequency]``, at mid-depth, from the base's outcrop velocity.

    Frequencies are evenly spaced from zero, so each phase factor is a product of two known ones.
    """
    sublayers, frequencies = strain.shape
    half_delay = -0.5j * omega_step * thickness_m[:-1] / vs[:-1]
    contrasts = density_kg_m3[:-1] * vs[:-1] / (density_kg_m3[1:] * vs[1:])
    within_block = np.exp(np.outer(half_delay, np.arange(_BLOCK) + 0j))
    block_step, block_start = np.exp(half_delay * _BLOCK), np.ones(sublayers, np.complex128)
    to_top = np.empty((sublayers, _BLOCK), np.complex128)
    to_strain = np.empty((sublayers, _BLOCK), np.complex128)
    reflection, rising = np.empty(_BLOCK, np.complex128), np.empty(_BLOCK, np.complex128)

    for first in range(0, frequencies, _BLOCK):
        count = min(_BLOCK, frequencies - first)
        reflection[:] = 1
        for layer in range(sublayers):
            plus, minus = (1 + contrasts[layer]) / 2, (1 - contrasts[layer]) / 2
            start, slowness = block_start[layer], 1 / vs[layer]
            for index in range(count):
                half = start * within_block[layer, index]
                crossing = half * half
                at_middle = reflection[index] * crossing
                returned = at_middle * crossing
                divisor = plus + minus * returned
                scale = 1 / (divisor.real * divisor.real + divisor.imag * divisor.imag)
                transmission = complex(divisor.real * scale, -divisor.imag * scale)
                reflection[index] = (minus + plus * returned) * transmission
                to_top[layer, index] = transmission * crossing
                to_strain[layer, index] = transmission * half * (1 - at_middle) * slowness
            block_start[layer] *= block_step[layer]

        rising[:count] = outcrop_velocity[first : first + count] / 2
        for layer in range(sublayers - 1, -1, -1):
            row = strain[layer, first : first + count]
            for index in range(count):
                value = rising[index] * to_strain[layer, index]
                row[index] = value if abs(value.real) + abs(value.imag) > _NEGLIGIBLE else 0j
                rising[index] *= to_top[layer, index]
