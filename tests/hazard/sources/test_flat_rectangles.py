"""The distance to a rupture that is flat in space."""

import numpy as np
import pytest

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM
from hazard.sources.flat_rectangles import flat_rrup_km


def rrup_km(length_km, width_km, dip_deg, top_edge_km, along_km, across_km):
    return flat_rrup_km(
        lengths_km=np.array(length_km),
        widths_km=np.array(width_km),
        ztor_km=np.array(2.0),
        top_edge_km=np.array(top_edge_km),
        dip_deg=dip_deg,
        along_km=np.array(along_km),
        across_km=np.array(across_km),
        datum_km=0.0,
    )


def test_the_top_edge_sags_as_a_chord():
    sag_km = 200**2 / (8 * EARTH_RADIUS_KM)
    assert rrup_km(200.0, 15.0, 90, 0.0, 0.0, 0.0) == pytest.approx(2 + sag_km, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_it_is_the_distance_to_the_nearest_point_between_its_corners(seed):
    random = np.random.default_rng(seed)
    length, width, dip, along, across = random.uniform(
        [5, 5, 15, -200, -99], [300, 60, 90, 200, 99]
    )
    breadth, height = width * np.cos(np.radians(dip)), width * np.sin(np.radians(dip))
    top_edge, origin = random.uniform(0, breadth), geodesy.vectors((0.0, 0.0))
    corners = [
        [
            geodesy.moved(origin, east, north) * (EARTH_RADIUS_KM - depth)
            for north in (-length / 2, length / 2)
        ]
        for east, depth in ((-top_edge, 2), (breadth - top_edge, 2 + height))
    ]
    shares = np.linspace([1, 0], [0, 1], 300)
    surface = np.einsum("ai,bj,ijk->abk", shares, shares, corners, optimize=True)
    site = EARTH_RADIUS_KM * geodesy.moved(origin, across, along)
    expected = np.linalg.norm(surface - site, axis=-1).min()
    taper_km = length / 4 * height / EARTH_RADIUS_KM  # the top is longer, and the mean is taken
    got = rrup_km(length, width, dip, top_edge, along, across)
    assert got == pytest.approx(expected, abs=0.01 + taper_km * (abs(along) > length / 2))
