"""The kernels of the integral against plain arithmetic."""

import numpy as np
import pytest
from scipy.stats import truncnorm

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM
from hazard.psha import Reach, Sites
from hazard.psha._exceedance_kernels import (
    add_weighted_nodes,
    column_exceedance_rates,
    exceedance_rates,
)
from hazard.psha._pairs import all_pairs
from hazard.sources import Discretisation, FaultSource, RateTable, SimpleSurface
from hazard.sources.fault_ruptures import fault_ruptures


@pytest.mark.parametrize(("lowest", "highest"), [(-3.0, 3.0), (-9.0, 2.0), (-9.0, 9.0)])
def test_rates_of_exceedance_are_sums_of_truncated_normal_tails(lowest, highest):
    random = np.random.default_rng(1)
    mean = random.normal(-3, 1, (2, 5, 150)).astype(np.float32)
    sigma = random.uniform(0.3, 0.9, mean.shape).astype(np.float32)
    rates = (random.random((5, 150)) * (random.random((5, 150)) < 0.7)).astype(np.float32)
    levels = np.array([np.linspace(-10, 2, 25), np.append(np.linspace(-6, 0, 24), np.nan)])
    epsilon = (levels[:, :, None, None] - mean[:, None]) / sigma[:, None]
    by_column = np.nan_to_num((rates * truncnorm.sf(epsilon, lowest, highest)).sum(axis=2))
    found = column_exceedance_rates(mean, sigma, rates, levels, lowest, highest)
    np.testing.assert_allclose(found, by_column, rtol=2e-4, atol=1e-7)
    starts = np.array([0, 1, 40, 150])
    by_run = np.moveaxis(np.add.reduceat(by_column, starts[:-1], axis=-1), -1, 0)
    found = exceedance_rates(mean, sigma, rates, starts, levels, lowest, highest)
    np.testing.assert_allclose(found, by_run, rtol=2e-4, atol=1e-7)


def test_weighted_nodes_are_a_product_of_matrices():
    random = np.random.default_rng(2)
    shares = random.normal(size=(6, 50)).clip(0).astype(np.float32)
    table, sums = random.random((20, 37), np.float32), np.ones((3, 37), np.float32)
    members = np.array([4, 0, 5])
    add_weighted_nodes(shares, members, 10, table, sums)
    np.testing.assert_allclose(sums, 1 + shares[members, 10:30] @ table, rtol=1e-5)


def test_distances_to_floating_ruptures_are_those_to_dense_points_on_them():
    surface = SimpleSurface(((0, 0), (0.1, 0.2), (0.1, 0.4)), 40, 1, 15)
    fault = FaultSource("bent", surface, RateTable((6.3,), (0.01,)), 90)
    steps = Discretisation(fault_step_km=6)
    ruptures = fault_ruptures(fault, steps)
    sites = Sites.at(np.random.default_rng(3).uniform(-0.3, 0.7, (70, 2)))
    (pairs,) = all_pairs(ruptures, sites, Reach(), steps)
    rrup_km, rjb_km = (pairs.inputs[name].reshape(70, -1).T for name in ("rrup_km", "rjb_km"))
    for number, (top, bottom, first, last) in enumerate(ruptures.windows):
        rows, columns = np.meshgrid(np.linspace(top, bottom, 40), np.linspace(first, last, 60))
        points = ruptures.mesh.at(rows.ravel(), columns.ravel())
        above = geodesy.normalised(points[:, :3])
        offsets_km = (
            above * (EARTH_RADIUS_KM - points[:, 3:]) - EARTH_RADIUS_KM * sites.points[:, None]
        )
        nearest_km = np.linalg.norm(offsets_km, axis=-1).min(axis=1)
        np.testing.assert_allclose(rrup_km[number], nearest_km, atol=0.03)
        beside_km = geodesy.distance_km(above, sites.points[:, None]).min(axis=1)
        np.testing.assert_allclose(rjb_km[number], beside_km, atol=0.25)
