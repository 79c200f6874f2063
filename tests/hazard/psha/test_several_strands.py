"""Rx and Ry0 of several strands, against geometry and against the integrals that define GC2."""

import numpy as np
import pytest

from hazard import geodesy
from hazard.psha._gc2 import Strand, Strands

SITES_KM = np.random.default_rng(0).uniform((-30, -40), (30, 80), (40, 2))


def vectors(places_km):
    return geodesy.vectors(np.asarray(places_km, dtype=float) / geodesy.KM_PER_DEGREE)


def rx_and_ry0_km(*traces_km):
    strands = [Strand(vectors(trace)) for trace in traces_km]
    coordinates = np.array([strand.coordinates(vectors(SITES_KM)) for strand in strands])
    return Strands(strands, from_west=False).rx_and_ry0_km(coordinates)


@pytest.mark.parametrize(
    "traces_km",
    [
        [[(0, 0), (0, 40)]],
        [[(0, 0), (0, 10), (0, 15)], [(0, 15), (0, 40)]],
        [[(0, 25), (0, 40)], [(0, 0), (0, 20)]],
        [[(0, 0), (0, 30)], [(0, 40), (0, 30)]],
    ],
    ids=["whole", "cut", "gapped and out of order", "one reversed"],
)
def test_strands_in_a_line_are_one_straight_fault(traces_km):
    east_km, north_km = SITES_KM.T
    expected = east_km, np.abs(north_km - north_km.clip(0, 40))
    np.testing.assert_allclose(rx_and_ry0_km(*traces_km), expected, atol=0.02)


def test_rx_is_the_mean_offset_by_the_inverse_square_of_distance():
    traces_km = [[(0, 0), (0, 15), (6, 25)], [(10, 22), (13, 45)]]
    sums = np.zeros((2, len(SITES_KM)))
    for trace in map(np.array, traces_km):
        for start, side in zip(trace, np.diff(trace, axis=0), strict=False):
            points = start + np.outer((np.arange(4000) + 0.5) / 4000, side)
            length_km = np.hypot(*side)
            weights = length_km * (1 / ((SITES_KM[:, None] - points) ** 2).sum(-1)).mean(1)
            to_the_right_km = (SITES_KM - start) @ (side[1], -side[0]) / length_km
            sums += weights * to_the_right_km, weights
    np.testing.assert_allclose(rx_and_ry0_km(*traces_km)[0], sums[0] / sums[1], atol=0.02)
