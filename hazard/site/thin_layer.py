"""Plane waves in flat, damped layers: the thin-layer method of Thomson and Haskell.

The layer matrices are chained as reflection ratios from the surface down, and amplitudes are then
carried from the base up. Only decaying exponentials appear, so thick or evanescent layers do not
overflow. Time goes as exp(i omega t), and depth and vertical motion are positive downwards.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard._cautions import caution
from hazard._checks import require_between, require_non_negative
from hazard._errors import InputError
from hazard._units import Floats
from hazard.site._cautions import VP_ESTIMATED
from hazard.site.column import Column, Layering
from hazard.site.response import WaveField, require_wave_field
from hazard.site.soil import WATER_DENSITY_KG_M3

Complexes = NDArray[np.complexfloating]
Wave = Literal["SH", "SV", "P"]

WATER_VELOCITY_M_S = 1500.0
_DRY_VP_OVER_VS = np.sqrt(3.5)  # Poisson's ratio 0.3
_STEEPEST_DEG = 89.9
_RINGING_PERIODS = 50  # of the column: at 1 % damping its free swing has then fallen to 4 %


def column_transfer(
    column: Column,
    frequencies_hz: ArrayLike,
    depths_m: ArrayLike = (0.0,),
    *,
    wave: Wave = "SH",
    angle_deg: float = 0.0,
    field: WaveField = "within",
) -> tuple[Complexes, Complexes]:
    """Horizontal and vertical motion [depth, frequency] over twice the incident amplitude."""
    frequencies = np.array(frequencies_hz, dtype=float, ndmin=1)
    depths = np.array(depths_m, dtype=float, ndmin=1)
    require_non_negative(frequencies_hz=frequencies, depths_m=depths)
    require_between(0, _STEEPEST_DEG, angle_deg=angle_deg)
    require_wave_field(field)
    if wave not in ("SH", "SV", "P"):
        raise InputError(f"wave must be SH, SV or P, not {wave!r}")
    omega, sine = 2 * np.pi * frequencies, np.sin(np.radians(angle_deg))
    vs = complex_velocity(column.vs_m_s, column.damping)
    if wave == "SH":
        rising, sinking = sh_waves(column, vs, omega, depths, sine / vs[-1])
        horizontal = rising if field == "outcrop" else (rising + sinking) / 2
        return horizontal, np.zeros_like(horizontal)
    vp = complex_velocity(compression_velocity(column), column.damping)
    if wave == "P" and angle_deg == 0:  # nothing is converted, so it rises as SH does
        reflection = seabed_reflection(column.density_kg_m3[0] * vp[0], column.water_depth_m, omega)
        rising, sinking = sh_waves(column, vp, omega, depths, top_reflection=reflection)
        vertical = rising if field == "outcrop" else (rising + sinking) / 2
        return np.zeros_like(vertical), vertical
    slowness = sine / (vp if wave == "P" else vs)[-1]
    incident = np.array([[0.5], [0.0]] if wave == "P" else [[0.0], [0.5]])
    motion = _coupled_motion(column, vp, vs, omega, depths, slowness, incident, field)
    return motion[..., 0], -motion[..., 1]


def complex_velocity(velocity_m_s: Floats, damping: Floats) -> Complexes:
    """The velocity for the modulus G (sqrt(1 - 4 D^2) + 2 i D), which keeps |G| and the loss."""
    return velocity_m_s * np.sqrt(np.sqrt(1 - 4 * damping**2) + 2j * damping)


def padded_length(samples: int, dt_s: float, travel_time_s: float) -> int:
    """A fast transform length with room for a column to ring down before time wraps round."""
    from scipy.fft import next_fast_len

    ringing = int(_RINGING_PERIODS * 4 * travel_time_s / dt_s)
    return 2 * next_fast_len((samples + max(samples // 2, ringing)) // 2 + 1, real=True)


def sh_waves(
    column: Layering,
    vs: Complexes,
    omega: Floats,
    depths_m: Floats,
    slowness: complex = 0.0,
    *,
    top_reflection: Complexes | float = 1.0,
) -> tuple[Complexes, Complexes]:
    """Rising and sinking SH waves [depth, frequency] for a unit wave rising in the half-space."""
    vertical = _vertical_slowness(vs, slowness)
    impedance = column.density_kg_m3 * vs**2 * vertical
    holders, top_m = column.index_at(depths_m), column.top_m
    rising = np.ones((len(depths_m), len(omega)), complex)
    sinking_ratio = np.empty_like(rising)
    # Sinking over rising, at the top of a sublayer.
    reflection = top_reflection * np.ones(len(omega), complex)
    for index, thickness_m in enumerate(column.thickness_m):
        delay = -1j * omega * vertical[index]
        for row in np.flatnonzero(holders == index):
            below_top_m = depths_m[row] - top_m[index]
            rising[row] = np.exp(delay * (thickness_m - below_top_m))
            sinking_ratio[row] = reflection * np.exp(2 * delay * below_top_m)
        if index == len(column.thickness_m) - 1:
            break
        crossing = np.exp(delay * thickness_m)
        contrast = impedance[index] / impedance[index + 1]
        returned = reflection * crossing**2
        transmission = 2 / (1 + contrast + (1 - contrast) * returned)
        reflection = (1 - contrast + (1 + contrast) * returned) * transmission / 2
        rising[holders == index] *= transmission
        rising[holders < index] *= transmission * crossing
    return rising, rising * sinking_ratio


def seabed_reflection(impedance: complex, water_depth_m: float, omega: Floats) -> Complexes:
    """Sinking over rising displacement at the top of the soil, for vertical P under the water."""
    echo = np.exp(-2j * omega * water_depth_m / WATER_VELOCITY_M_S)
    soil = impedance * (1 + echo)
    water = WATER_DENSITY_KG_M3 * WATER_VELOCITY_M_S * (1 - echo)
    return (soil - water) / (soil + water)


def _vertical_slowness(velocity: Complexes, slowness: complex) -> Complexes:
    """The root that travels away from its source, or decays if it is evanescent."""
    root = np.sqrt(1 / velocity**2 - slowness**2 + 0j)
    root = np.where(root.imag > root.real, -root, root)
    return np.where(root == 0, 1e-9 / velocity, root)  # at a critical angle the two waves coincide


def compression_velocity(column: Column) -> Floats:
    """Vp as measured, or else that of saturated or of dry soil with this Vs."""
    missing = np.isnan(column.vp_m_s)
    if missing.any():
        caution(VP_ESTIMATED)
    dry = _DRY_VP_OVER_VS * column.vs_m_s
    saturated = np.maximum(dry, np.sqrt(WATER_VELOCITY_M_S**2 + 4 / 3 * column.vs_m_s**2))
    submerged = column.top_m + column.thickness_m / 2 >= column.water_table_m
    return np.where(missing, np.where(submerged, saturated, dry), column.vp_m_s)


def _plane_waves(density: float, vp: complex, vs: complex, slowness: complex) -> Complexes:
    """Columns: rising P and SV, sinking P and SV, each of unit amplitude.

    Rows: horizontal and vertical displacement, then shear and normal stress over -i omega.
    """
    p_vertical, s_vertical = _vertical_slowness(np.array([vp, vs]), slowness)
    vertical = np.array([-p_vertical, -s_vertical, p_vertical, s_vertical])
    along = np.array([vp * slowness, vs * s_vertical, vp * slowness, vs * s_vertical])
    down = np.array([-vp * p_vertical, vs * slowness, vp * p_vertical, -vs * slowness])
    rigidity = density * vs**2
    lame = density * vp**2 - 2 * rigidity
    shear = rigidity * (vertical * along + slowness * down)
    normal = lame * (slowness * along + vertical * down) + 2 * rigidity * vertical * down
    return np.array([along, down, shear, normal])


def _top_reflection(
    waves: Complexes, omega: Floats, slowness: complex, water_depth_m: float
) -> Complexes:
    """Sinking over rising waves under a top free of shear, and loaded only by the water."""
    vertical = _vertical_slowness(np.array([WATER_VELOCITY_M_S], complex), slowness)[0]
    echo = np.exp(-2j * omega * vertical * water_depth_m)[:, None]
    pressure = (1 + echo) * waves[3] + (1 - echo) * WATER_DENSITY_KG_M3 / vertical * waves[1]
    conditions = np.stack([np.broadcast_to(waves[2], pressure.shape), pressure], axis=1)
    return -np.linalg.solve(conditions[..., 2:], conditions[..., :2])


def _coupled_motion(
    column: Column,
    vp: Complexes,
    vs: Complexes,
    omega: Floats,
    depths_m: Floats,
    slowness: complex,
    incident: Floats,
    field: WaveField,
) -> Complexes:
    """P-SV displacement [depth, frequency, horizontal or downward]."""
    waves = [
        _plane_waves(*medium, slowness) for medium in zip(column.density_kg_m3, vp, vs, strict=True)
    ]
    vertical = _vertical_slowness(np.stack([vp, vs], axis=1), slowness)
    holders, top_m = column.index_at(depths_m), column.top_m

    def travel(index: int, distance_m: float) -> Complexes:
        return np.exp(-1j * omega[:, None] * vertical[index] * distance_m)[:, None, :]

    def lowered(reflection: Complexes, index: int, distance_m: float) -> Complexes:
        decay = travel(index, distance_m)
        return decay.transpose(0, 2, 1) * reflection * decay

    # Each depth's motion is kept as a matrix on the rising waves of the deepest layer reached.
    motion = np.zeros((len(depths_m), len(omega), 2, 2), complex)
    reflection = _top_reflection(waves[0], omega, slowness, column.water_depth_m)
    for index, thickness_m in enumerate(column.thickness_m):
        motion = motion * travel(index, thickness_m)
        for row in np.flatnonzero(holders == index):
            below_top_m = depths_m[row] - top_m[index]
            if field == "outcrop":
                local = _top_reflection(waves[index], omega, slowness, 0.0)
            else:
                local = lowered(reflection, index, below_top_m)
            displacement = waves[index][:2, :2] + waves[index][:2, 2:] @ local
            motion[row] = displacement * travel(index, thickness_m - below_top_m)
        if index == len(column.curves):
            break
        interface = np.linalg.solve(waves[index + 1], waves[index])
        below = interface[:, :2] + interface[:, 2:] @ lowered(reflection, index, thickness_m)
        transmission = np.linalg.inv(below[:, :2])
        reflection = below[:, 2:] @ transmission
        motion = motion @ transmission
    return np.asarray(motion @ incident, complex)[..., 0]
