"""Rrup to the ruptures of an epicentre where they are flat in space, as they are in OpenQuake.

The corners of such a rupture lie at their depths, so its middle sags below them: by 0.8 km if it
is 200 km long. That lowers the hazard of great earthquakes right above them by a few per cent.
"""

import numpy as np

from hazard._units import EARTH_RADIUS_KM, Floats


def flat_rrup_km(
    *,
    lengths_km: Floats,
    widths_km: Floats,
    ztor_km: Floats,
    top_edge_km: Floats,
    dip_deg: float,
    along_km: Floats,
    across_km: Floats,
    datum_km: Floats | float,
) -> Floats:
    """For ruptures in rows, and sites so far along strike, to the right of it, and deep.

    The axes run from the Earth's centre: along strike, across it, and up through the epicentre.
    """
    dip = np.radians(dip_deg)
    half_breadth_km = widths_km * np.cos(dip) / 2
    turn = (half_breadth_km - top_edge_km) / EARTH_RADIUS_KM  # to the middle of the rupture

    def corner(side: int, depth_km: Floats) -> tuple[Floats, Floats, Floats]:
        x, y, z = _in_space_km(lengths_km / 2, side * half_breadth_km, depth_km)
        return x, y * np.cos(turn) + z * np.sin(turn), z * np.cos(turn) - y * np.sin(turn)

    top_x, top_y, top_z = corner(-1, ztor_km)
    low_x, low_y, low_z = corner(1, ztor_km + widths_km * np.sin(dip))
    width_km = np.hypot(low_y - top_y, low_z - top_z)
    down_y, down_z = (low_y - top_y) / width_km, (low_z - top_z) / width_km
    x, y, z = _in_space_km(along_km, across_km, datum_km)
    y, z = y - top_y, z - top_z
    down_km = np.clip(y * down_y + z * down_z, 0, width_km)
    past_end_km = np.maximum(np.abs(x) - (top_x + low_x) / 2, 0)
    return np.sqrt(past_end_km**2 + (y - down_km * down_y) ** 2 + (z - down_km * down_z) ** 2)


def _in_space_km(
    along_km: Floats, across_km: Floats, depth_km: Floats | float
) -> tuple[Floats, Floats, Floats]:
    angle = np.hypot(along_km, across_km) / EARTH_RADIUS_KM
    radius_km = EARTH_RADIUS_KM - depth_km
    shrinking = radius_km / EARTH_RADIUS_KM * np.sinc(angle / np.pi)
    return shrinking * along_km, shrinking * across_km, radius_km * np.cos(angle)
