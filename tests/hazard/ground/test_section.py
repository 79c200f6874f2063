"""Finite elements against flat layers, closed forms and OpenSees."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from hazard import InputError
from hazard.ground import Section, section_transfer
from hazard.ground.section.equations import Elements
from hazard.ground.section.grid import Meshing
from hazard.ground.section.response import column_analysis, strained
from hazard.ground.section.stack import Medium
from hazard.ground.section.sweep import swept
from hazard.ground.section.transfer import Band
from hazard.site import Analysis, Layer, Profile
from hazard.site.thin_layer import column_transfer
from tests.cases.sections import elastic, semicircle, trifunac, valley_motions
from tests.hazard.site.ground import ANAPA, earthquake

ROCK = elastic(0, 800, 2200, 2000)
SATURATED = Profile(
    "saturated", (elastic(6, 90, 1600, 1500, 0.02), elastic(14, 250, 1900, 1600, 0.02), ROCK)
)
BARE = Profile("bare", (ROCK,))


def level(profile, length_m=40):
    return Section.through([profile, profile], [0, length_m])


@pytest.mark.parametrize(
    ("wave", "water_depth_m"), [("SH", 0), ("SV", 0), ("P", 0), ("SV", 60), ("P", 60)]
)
def test_flat_layers_give_the_answer_of_thomson_and_haskell(wave, water_depth_m):
    profile = replace(SATURATED, water_depth_m=water_depth_m)
    frequencies_hz = [2.6, 6.25, 10]  # 60 m of water leave no vertical at 6.25 Hz
    found = section_transfer(level(profile, 150), frequencies_hz, [0, 17, 150], wave=wave)
    exact = np.array(column_transfer(Analysis("linear").column(profile), frequencies_hz, wave=wave))
    assert (
        abs(found - exact).max(axis=(0, 1)) < 0.01 * np.maximum(abs(exact).max(axis=(0, 1)), 0.1)
    ).all()


def test_flat_strained_soil_gives_its_equivalent_linear_answer():
    """Its sublayers are far thinner than the elements, and far softer at depth than on top."""
    section, record, analysis = level(ANAPA, 10), earthquake(0.6), column_analysis(Analysis())
    stack = strained(section, 0.0, analysis, [record]).stack
    column = analysis.column(ANAPA)
    run = analysis.respond(column, record.acceleration_g, record.dt_s)
    soft = replace(
        column,
        vs_m_s=column.vs_m_s * np.append(run.g_over_gmax[0], 1) ** 0.5,
        damping=np.append(run.damping[0], 0),
    )
    assert run.g_over_gmax.min() < 0.3
    medium = Medium(section, section.chainage_m, (stack, stack))
    for band in Band.spanning(0.5, 6)[::-4]:
        frequencies_hz = np.linspace(band.low_hz, band.high_hz, 3)
        found = band.solved(medium, frequencies_hz, Meshing())
        exact = column_transfer(soft, frequencies_hz)[0][0]
        np.testing.assert_allclose(found[0, [0, 1], [0, 1]], [exact, exact], rtol=0.01)


@pytest.mark.parametrize(
    ("shape", "angle_deg", "amplitudes"),
    [
        ("canyon", 0, [2.000, 2.709, 1.383, 2.709, 2.000]),
        ("canyon", 30, [1.587, 3.290, 2.299, 1.812, 2.207]),
        ("valley", 0, [2.019, 2.812, 3.676, 2.812, 2.019]),
        ("valley", 30, [1.974, 1.773, 3.676, 0.616, 1.476]),
    ],
)
def test_trifunacs_semicircles(shape, angle_deg, amplitudes):
    exact = trifunac(shape, np.pi, angle_deg)
    np.testing.assert_allclose(exact[::10], amplitudes, atol=0.001)
    np.testing.assert_allclose(semicircle(shape, np.pi, angle_deg), exact, atol=0.03 * exact.max())


def test_a_valley_has_the_peaks_of_opensees():
    """They are printed by `make bench BENCH=sections`: [wave, direction, place]."""
    opensees = [
        [[2.004, 1.727, 1.414, 1.118, 1.087], [0.0, 0.927, 0.434, 0.149, 0.149]],
        [[0.0, 0.277, 0.231, 0.077, 0.068], [1.505, 1.533, 1.245, 1.047, 1.037]],
    ]
    np.testing.assert_allclose(abs(valley_motions()).max(axis=-1), opensees, rtol=0.05, atol=0.005)


@pytest.mark.parametrize("wave", ["SH", "SV", "P"])
def test_a_mirror_image_moves_as_one(wave):
    deep, shallow = replace(SATURATED, water_depth_m=15), replace(BARE, water_depth_m=4)
    falling, rising = (
        np.array(section_transfer(Section.through(logs, [0, 60]), 3.0, places_m, wave=wave))
        for logs, places_m in (([shallow, deep], [0, 25, 60]), ([deep, shallow], [60, 35, 0]))
    )
    direct = int(wave == "P")
    assert abs(falling[1 - direct]).max() > 0.02 or wave == "SH"
    rising[1 - direct] *= -1
    np.testing.assert_allclose(rising, falling, atol=0.01 * abs(falling).max())


@pytest.mark.parametrize("option", ["refinement", "margins"])
def test_saturated_soil_does_not_lock_and_the_sides_do_not_reflect(option):
    """Vp is 17 times Vs, at which plain quadratic triangles are too stiff."""
    section = Section.through([BARE, SATURATED, SATURATED], [0, 30, 50])
    usual, better = (
        np.array(section_transfer(section, 4.0, np.arange(0, 51, 5), wave="SV", **{option: factor}))
        for factor in (1, 2)
    )
    np.testing.assert_allclose(usual, better, atol=0.02 * abs(better).max())


def test_the_sea_follows_a_slope_that_heaves_slowly():
    """All of it then moves as one, which it does only if the water pushes with the right sign."""
    logs = [BARE, replace(SATURATED, water_depth_m=30)]
    along, up = section_transfer(Section.through(logs, [0, 80]), 0.05, [0, 40, 80], wave="P")
    np.testing.assert_allclose(abs(up), 1, atol=0.005)
    np.testing.assert_allclose(along, 0, atol=0.005)


def test_the_sweep_gives_what_a_factorisation_at_each_frequency_does():
    section = Section.through([BARE, SATURATED, BARE], [0, 30, 60])
    medium = Medium.at_small_strain(section, section.chainage_m, Analysis("linear"))
    band, omega = Band(3.0, 3.6, 3.6), 2 * np.pi * np.linspace(3, 3.6, 33)
    problem = Elements(medium, band.grid(medium, Meshing()), 3.3, Meshing()).in_plane(omega)
    found = swept(problem, omega)
    loads = np.zeros((problem.matrices.mass.shape[0], 2), complex)
    for index in (3, 14, 27):
        loads[problem.loaded] = problem.loads[..., index]
        factors = problem.matrices.factors(omega[index])
        matrix = sum(f * term for f, term in zip(factors, problem.matrices.terms, strict=True))
        exact = spsolve(matrix, loads)
        np.testing.assert_allclose(found[..., index], exact[problem.outputs], atol=0.003)


def test_a_mesh_past_the_limit_is_refused_with_what_to_change():
    with pytest.raises(InputError, match=r"over the limit of 300000.*lower max_frequency_hz"):
        section_transfer(level(SATURATED, 5000), 25, [0])


def test_only_sh_may_be_oblique():
    with pytest.raises(InputError, match="only from straight below"):
        section_transfer(level(SATURATED), 1, [0], wave="SV", angle_deg=10)


def test_a_thin_veneer_of_mud_does_not_set_the_size_of_the_mesh():
    veneered = replace(SATURATED, layers=(Layer(0.1, 15, 1300, vp_m_s=1500), *SATURATED.layers))
    plain, covered = (
        len(
            Band(9, 10, 10)
            .grid(Medium.at_small_strain(s, s.chainage_m, Analysis("linear")), Meshing())
            .x_m
        )
        for s in (level(SATURATED, 300), level(veneered, 300))
    )
    assert plain <= covered < 1.5 * plain
