import numpy as np
import pytest

from hazard import InputError
from hazard.monitoring.events import VelocityModel
from tests.cases.catalogue_real import corinth_travel_time_errors_s
from tests.cases.catalogue_regional import EARTH, RADIUS_KM, traced_times_s


@pytest.mark.parametrize("seed", range(30))
def test_first_arrival_is_that_of_rays_shot_through_a_sphere(seed):
    random = np.random.default_rng(seed)
    tops = np.append(0, np.cumsum(random.uniform(1, 9, 4)))
    speeds = np.sort(random.uniform(2, 8, 5))
    if seed % 3 == 0:  # a slow layer in the lower crust
        speeds[[2, 3]] = speeds[[3, 2]]
    path = random.uniform(0, 120), random.uniform(0, 25), random.uniform(-1, 5)
    model = VelocityModel(tuple(tops), tuple(speeds), tuple(speeds / 1.8))
    expected = traced_times_s(tops, speeds, *path)
    assert model.travel_time("P", *path) == pytest.approx(expected, abs=1e-3)
    assert model.travel_time("S", *path) == pytest.approx(1.8 * expected, abs=2e-3)


def test_a_uniform_earth_is_crossed_along_the_chord():
    source_km, receiver_km, angle = RADIUS_KM - 200, RADIUS_KM - 4, 400 / RADIUS_KM
    chord_km = np.sqrt(source_km**2 + receiver_km**2 - 2 * source_km * receiver_km * np.cos(angle))
    model = VelocityModel((0,), (8.0,), (4.6,))
    assert model.travel_time("P", 400, 200, 4) == pytest.approx(chord_km / 8, abs=1e-3)


@pytest.mark.parametrize("depth_km", [3, 10, 34, 36, 100, 200])
def test_regional_times_to_a_station_on_the_sea_floor(depth_km):
    distances_km = np.linspace(5, 400, 80)
    expected = traced_times_s(EARTH.top_depth_km, EARTH.vp_km_s, distances_km, depth_km, 4)
    assert EARTH.travel_time("P", distances_km, depth_km, 4) == pytest.approx(expected, abs=0.01)


def test_layer_tops_must_be_in_order():
    with pytest.raises(InputError, match="out of order: 3 km follows 5 km"):
        VelocityModel((0, 5, 3), (4, 5, 6), (2, 3, 3.5))


def test_times_match_the_published_corinth_print(reference):
    errors_s = corinth_travel_time_errors_s(reference)
    assert len(errors_s) == 18
    assert np.abs(errors_s).max() <= 0.02
