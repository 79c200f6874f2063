from dataclasses import replace

import numpy as np
import pytest

from hazard.site import Analysis, Layer, Profile, site_response, transfer_function
from hazard.site._linear import _Problem
from hazard.site.sets import MeshedProfile, Sets, deconvolved
from hazard.site.thin_layer import column_transfer, complex_velocity, sh_waves
from tests.hazard.site.ground import ANAPA, FLYSCH, earthquake, one_layer

pytestmark = pytest.mark.filterwarnings("ignore:.*(are assumed|reaches the soil)")

FREQUENCIES_HZ = np.linspace(0.05, 25, 300)
ROCK = Profile("rock", (FLYSCH,))


def test_one_damped_layer():
    vs = 80 * np.sqrt(np.sqrt(1 - 4 * 0.05**2) + 0.1j)
    phase = 2 * np.pi * FREQUENCIES_HZ * 14 / vs
    expected = 1 / (np.cos(phase) + 1j * 1540 * vs / (2600 * 1200) * np.sin(phase))
    profile = one_layer(damping=0.05)
    assert transfer_function(profile, FREQUENCIES_HZ)[0] == pytest.approx(expected)
    within = transfer_function(profile, FREQUENCIES_HZ, 7)[0]
    assert within == pytest.approx(expected * np.cos(phase / 2))
    assert transfer_function(profile, FREQUENCIES_HZ, wave="SV")[0] == pytest.approx(expected)


def test_an_oblique_sh_wave_in_one_layer():
    slowness = np.sin(np.radians(50)) / 1200
    soil, rock = np.sqrt(1 / 300**2 - slowness**2), np.sqrt(1 / 1200**2 - slowness**2)
    phase = 2 * np.pi * FREQUENCIES_HZ * 14 * soil
    contrast = 1540 * 300**2 * soil / (2600 * 1200**2 * rock)
    found, _ = transfer_function(one_layer(vs_m_s=300), FREQUENCIES_HZ, angle_deg=50)
    assert found == pytest.approx(1 / (np.cos(phase) + 1j * contrast * np.sin(phase)))


@pytest.mark.parametrize("angle_deg", [0, 10, 25, 40, 70])
@pytest.mark.parametrize("wave", ["P", "SV"])
def test_an_oblique_wave_at_a_free_surface(wave, angle_deg):
    """Aki and Richards (2002), problem 5.6. SV is past its critical angle from 30 degrees."""
    vp, vs = 2400, 1200
    p = np.sin(np.radians(angle_deg)) / (vp if wave == "P" else vs)
    xi, eta = np.sqrt(1 / vp**2 - p**2 + 0j), np.sqrt(1 / vs**2 - p**2)
    bend = 1 / vs**2 - 2 * p**2
    rayleigh = bend**2 + 4 * p**2 * xi * eta
    if wave == "P":
        expected = np.array([2 * p * xi * eta, xi * bend]) * vp / vs**2 / rayleigh
    else:
        expected = np.array([eta * bend, 2 * p * xi * eta]) / vs / rayleigh
    layered = Profile("same rock", (Layer(50, 1200, 2600, curves="linear", vp_m_s=2400), FLYSCH))
    for profile in (ROCK, layered):
        found = transfer_function(profile, [3.0], wave=wave, angle_deg=angle_deg)
        assert np.abs(found).ravel() == pytest.approx(np.abs(expected), abs=1e-9)


def test_water_cuts_notches_in_the_vertical_and_leaves_sh_alone():
    sea = Profile("sea", (FLYSCH,), water_depth_m=100)
    phase = 2 * np.pi * FREQUENCIES_HZ * 100 / 1500
    expected = np.cos(phase) / (np.cos(phase) + 1j * 1000 * 1500 / (2600 * 2400) * np.sin(phase))
    assert np.abs(transfer_function(sea, FREQUENCIES_HZ, wave="P")[1]) == pytest.approx(
        abs(expected)
    )
    notches = transfer_function(one_layer(water_depth_m=100), [3.75, 11.25, 18.75], wave="P")[1]
    assert np.abs(notches).max() < 1e-9
    wet, dry = (one_layer(water_depth_m=depth) for depth in (100, 0))
    assert np.array_equal(*(transfer_function(each, FREQUENCIES_HZ) for each in (wet, dry)))


def test_water_loads_vertical_p_as_one_more_layer_would():
    """Vertical P obeys the equation of SH, in which the water can be a layer of the column."""
    media = [(37, 1500, 1000), (14, 1500, 1540), (0, 2400, 2600)]
    solid = Profile("solid", tuple(Layer(*medium, curves="linear") for medium in media))
    found = transfer_function(one_layer(water_depth_m=37), FREQUENCIES_HZ, wave="P")[1]
    assert found == pytest.approx(transfer_function(solid, FREQUENCIES_HZ, 37)[0])


@pytest.mark.parametrize("field", ["within", "outcrop"])
@pytest.mark.parametrize("water_depth_m", [0, 37])
def test_a_vertical_p_wave_is_the_limit_of_an_oblique_one(water_depth_m, field):
    column = Analysis("linear").column(replace(ANAPA, water_depth_m=water_depth_m), 30)
    vertical, oblique = (
        column_transfer(column, FREQUENCIES_HZ, [0, 5, 30], wave="P", angle_deg=angle, field=field)
        for angle in (0, 1e-7)
    )
    assert np.array(vertical) == pytest.approx(np.array(oblique), abs=1e-7)


@pytest.mark.parametrize(("seed", "sea_m"), [(0, 0), (1, 0), (2, 0), (3, 20), (4, 140)])
def test_oblique_waves_in_random_layers_match_a_propagator_of_the_elastic_equations(seed, sea_m):
    from scipy.linalg import expm

    rng = np.random.default_rng(seed)
    media = [
        (h, vs, rho, vs * 2.5) for h, vs, rho in rng.uniform((2, 200, 1600), (9, 700, 2200), (3, 3))
    ]
    layers = [Layer(h, vs, rho, curves="linear", vp_m_s=vp) for h, vs, rho, vp in media]
    omega, p = 2 * np.pi * 7, np.sin(np.radians(35)) / 2400

    def system(vs, rho, vp):
        mu, full = rho * vs**2, rho * vp**2
        k, share = 1j * omega * p, 1 - 2 * mu / full
        bulge = -rho * omega**2 - k**2 * 4 * mu * (1 - mu / full)
        rows = [[0, k, 1 / mu, 0], [k * share, 0, 0, 1 / full], [bulge, 0, 0, k * share]]
        return np.array([*rows, [0, -rho * omega**2, k, 0]])

    down = np.eye(4)
    in_water = omega * np.sqrt(1 / 1500**2 - p**2)
    down[3, 1] = -1000 * omega**2 * np.tan(in_water * sea_m) / in_water  # if shallow, its inertia
    for h, *medium in media:
        down = expm(system(*medium) * h) @ down
    roots, waves = np.linalg.eig(system(1200, 2600, 2400))
    rising = np.argsort(roots.imag)[2:]  # P, then S
    waves = waves / np.linalg.norm(waves[:2], axis=0)
    expected = np.linalg.solve(np.linalg.solve(waves, down[:, :2])[rising], [0.5, 0])
    profile = Profile("random", (*layers, FLYSCH), water_depth_m=sea_m)
    found = transfer_function(profile, [7], wave="P", angle_deg=35)
    assert np.abs(found).ravel() == pytest.approx(np.abs(expected), 1e-6)


def test_the_strain_kernel_matches_its_plain_twin():
    column = Analysis("eql").column(ANAPA)
    problem = _Problem(
        column=column,
        samples=500,
        dt_s=0.01,
        depths_m=np.zeros(1),
        output_field="within",
        input_depth_m=None,
        input_field="outcrop",
        max_frequency_hz=None,
    )
    vs = complex_velocity(column.vs_m_s * np.linspace(0.6, 1, len(column.vs_m_s)), column.damping)
    rising, sinking = sh_waves(column, vs, problem.omega, column.middle_m)
    expected = ((rising - sinking) / vs[:-1, None])[:, 1:] * 9.80665 / (2j * problem.omega[1:])
    found = problem.strain_spectra(vs, np.ones(len(problem.omega), complex))
    assert found[:, 1:] == pytest.approx(expected, rel=1e-5, abs=1e-12)


@pytest.mark.parametrize("method", ["linear", "eql"])
def test_deconvolution_gives_back_the_base_motion(method):
    base = earthquake(0.03, duration_s=60)
    surface = site_response(ANAPA, base, method).motion()
    down = Analysis(method, input_depth_m=0, output_field="outcrop")
    found = site_response(ANAPA, surface, down, [14]).motion()
    assert np.abs(found.acceleration_g - base.acceleration_g).max() < 0.02 * base.pga_g


def test_a_record_moves_from_one_site_to_another():
    base, thin = earthquake(0.03, duration_s=60), ANAPA.with_layer(0, thickness_m=5)
    recorded = site_response(ANAPA, base, "linear").acceleration_g
    sets, _ = deconvolved(Sets(recorded, 0.01, np.array([False])), ANAPA, Analysis("linear"))
    moved = MeshedProfile(thin, Analysis("linear"), [0]).shake(sets).acceleration_g[0, 0, 0]
    expected = site_response(thin, base, "linear").motion()
    assert np.abs(moved - expected.acceleration_g).max() < 0.02 * expected.pga_g


def test_an_oblique_sv_wave_reaches_the_vertical_component():
    wave = earthquake(0.1).acceleration_g
    sets = Sets(np.array([[wave, wave, 0 * wave]]), 0.01, np.array([False, False, True]))
    found = MeshedProfile(ROCK, Analysis("linear", wave="SV", angle_deg=20), [0]).shake(sets)
    along, up = np.ravel(transfer_function(ROCK, [1], wave="SV", angle_deg=20)).real
    assert abs(up) > 0.2
    assert found.acceleration_g[0, :, 0] == pytest.approx(np.outer([along, 1, up], wave), abs=1e-9)


def test_the_equivalent_linear_method_reports_how_it_ended():
    motions = [earthquake(0.02), earthquake(1.0)]
    response = site_response(ANAPA, motions, "eql")
    assert response.status == ("ok", "large_strain")
    column = Analysis("eql").column(ANAPA)
    suited = [
        c.at(0.65 * x)[0] for c, x in zip(column.curves, response.peak_strain[0], strict=True)
    ]
    assert response.g_over_gmax[0] == pytest.approx(suited, 2e-3)
    hurried = site_response(ANAPA, motions[1], Analysis("eql", max_iterations=2))
    assert hurried.status == ("not_converged",)
    assert np.isnan(hurried.psa_g([1.0])).all()
    impossible = site_response(ANAPA, earthquake(2.0), Analysis("eql", input_depth_m=0), [14])
    assert impossible.status == ("diverged",)
