"""The rigid block against closed forms and SLAMMER, and slopes against statics."""

import numpy as np
import pandas as pd
import pytest

from hazard import InputError
from hazard.ground import sliding_displacement_cm, yield_acceleration_g
from hazard.ground.slope import SlipPlane, plane_displacements_cm, slip_planes
from hazard.site import Analysis, Layer, Profile
from hazard.site.sets import Sets
from tests.hazard.site.ground import FLYSCH, earthquake, one_layer


@pytest.mark.parametrize("silence", [0, 15_000])
def test_a_square_pulse_also_if_the_record_ends_while_the_block_slides(silence):
    pulse_g = np.repeat([0, 0.3, 0], [1, 5000, silence])
    assert sliding_displacement_cm(pulse_g, 1e-4, 0.1) == pytest.approx([73.55, 0], rel=1e-3)


def test_slammers_rigid_blocks(reference, shelfquake):
    folder = reference / "site/newmark_slammer"
    cases = pd.read_csv(folder / "slammer_results.csv").query("method == 'rigid'")
    ratios = []
    for case in cases.itertuples():
        record = folder / "motions" / case.ground_motion_file
        flags = "--ky", case.ky_g, "--scale-pga", case.target_pga_g, "--units", "g"
        (row,) = shelfquake("slide", record, *flags).table().itertuples()
        assert row.displacement_cm == max(row.positive_cm, row.negative_cm)
        pairs = [
            (row.positive_cm, case.normal_displacement_cm),
            (row.negative_cm, case.inverse_displacement_cm),
        ]
        ratios += [ours / theirs for ours, theirs in pairs if theirs > 0.5]
    assert len(ratios) == 33
    np.testing.assert_allclose(ratios, 1, atol=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_slip_scales_with_acceleration_and_time_and_falls_as_ky_rises(seed):
    record_g = earthquake(0.4, seed).acceleration_g
    slips_cm = sliding_displacement_cm(np.tile(record_g, (4, 1)), 0.01, [0.02, 0.1, 0.2, 0.4001])
    assert (np.diff(slips_cm, axis=0) < 0).all()
    assert not slips_cm[-1].any()
    scaled_cm = sliding_displacement_cm(-2 * record_g, 0.03, 0.2)
    assert scaled_cm[::-1] == pytest.approx(18 * slips_cm[1])


def test_a_slope_that_fails_unshaken_has_no_displacement():
    with pytest.raises(InputError, match="fails with no shaking"):
        sliding_displacement_cm([0, 0.1], 0.01, -0.02)


def test_a_drained_submerged_slope():
    ky_g = yield_acceleration_g(
        5, total_stress_kpa=19, effective_stress_kpa=9, submerged=True, friction_angle_deg=32
    )
    assert ky_g == pytest.approx(0.2414, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("submerged", [True, False])
def test_at_ky_the_forces_on_a_slice_just_balance(seed, submerged):
    angle, friction, cohesion, total, share = np.random.default_rng(seed).uniform(
        [1, 0, 0, 50, 0.3], [30, 40, 20, 200, 1]
    )
    ky_g = yield_acceleration_g(
        angle,
        total_stress_kpa=total,
        effective_stress_kpa=share * total,
        cohesion_kpa=cohesion,
        friction_angle_deg=friction,
        submerged=submerged,
    )
    sine, cosine = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    weight, inertia = total * cosine * (share if submerged else 1), ky_g * total * cosine
    seepage = 0 if submerged else (1 - share) * total * cosine**2
    normal = weight * cosine - inertia * sine - seepage
    resistance = cohesion + normal * np.tan(np.radians(friction))
    assert weight * sine + inertia * cosine == pytest.approx(resistance)


def planes_of(*layers, angle_deg=5, **water):
    profile = Profile("slope", (*layers, FLYSCH), **water)
    return slip_planes(profile, Analysis().column(profile), angle_deg)


def test_the_weakest_plane_is_at_the_bottom_of_a_thin_weak_bed():
    crust, weak = Layer(5, 150, 1600, su_kpa=60), Layer(0.2, 150, 1600, su_kpa=8)
    weakest = min(planes_of(crust, weak, crust, water_depth_m=50), key=lambda plane: plane.ky_g)
    expected_g = 8 / (1.6 * 9.80665 * 5.2 * np.cos(np.radians(5)) ** 2) - 0.375 * np.tan(
        np.radians(5)
    )
    assert (weakest.depth_m, weakest.layer, weakest.source) == (pytest.approx(5.2), 2, "su")
    assert weakest.ky_g == pytest.approx(expected_g)


def test_no_plane_is_sought_in_rock_of_unknown_strength():
    clay, marl = Layer(4, 150, 1600, su_kpa=60), Layer(20, 900, 2200)
    assert planes_of(clay, marl, angle_deg=40)[-1].depth_m == 4
    assert planes_of(marl, angle_deg=40) == ()


def test_seepage_halves_the_angle_at_which_sand_stands():
    sand = Layer(5, 200, 2000, friction_angle_deg=32)
    places = {"water_depth_m": 9}, {"water_table_m": 9}, {"water_table_m": 0}
    under_sea, dry, seeping = (planes_of(sand, angle_deg=20, **water)[-1].ky_g for water in places)
    assert (under_sea, dry) == pytest.approx(np.tan(np.radians(12)) * np.array([0.5, 1]))
    assert seeping < 0


def test_a_deep_block_takes_the_mean_acceleration_of_the_soil_above_it():
    """In a steady wave that is sin(kz) / kz of the surface's: 2 / pi at a quarter wave."""
    time_s = np.arange(0, 60, 0.005)
    wave_g = 0.01 * np.sin(2 * np.pi * 2 * time_s) * np.sin(np.pi * time_s / 60) ** 2
    sets, profile = Sets(wave_g[None, None], 0.005, np.array([False])), one_layer(14, 80)
    analysis = Analysis("linear", refinement=8)
    (_, deep_g), (_, surface_g) = (
        plane_displacements_cm(profile, analysis, sets, (SlipPlane(depth_m=depth_m, ky_g=0.01),))
        for depth_m in (10.0, 0.0)
    )
    assert (deep_g / surface_g).item() == pytest.approx(2 / np.pi, rel=0.01)
