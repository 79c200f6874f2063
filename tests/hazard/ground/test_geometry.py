"""From boreholes or boundaries to beds, and from those to triangles."""

from dataclasses import replace

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard.formats.profiles.boundaries import read_boundaries
from hazard.ground import Section
from hazard.ground.section.grid import SEA, Meshing
from hazard.ground.section.stack import Medium, column_chainages_m
from hazard.ground.section.transfer import Band
from hazard.site import Analysis, Layer, Profile

ROCK = Layer(0, 800, 2200, material="rock", vp_m_s=2000)


def log(*layers, name="log", **water):
    soils = (Layer(h, vs, 1800, material=soil, vp_m_s=1600) for soil, h, vs in layers)
    return Profile(name, (*soils, ROCK), **water)


def soils(profile):
    return [(x.material, x.thickness_m, round(x.vs_m_s)) for x in profile.layers[:-1]]


def test_layers_of_one_name_join_and_the_others_pinch_out():
    left = log(("clay", 4, 100), ("sand", 10, 300))
    right = log(("Clay", 2, 400), ("peat", 6, 60), ("sand", 2, 300))
    halfway = Section.through([left, right], [0, 100]).profile_at(50)
    assert soils(halfway) == [("clay", 3, 200), ("peat", 3, 60), ("sand", 6, 300)]


def test_layers_with_no_name_join_by_their_vs():
    left, right = log(("", 2, 90), ("", 10, 300)), log(("", 6, 320))
    halfway = Section.through([left, right], [0, 100]).profile_at(50)
    assert soils(halfway) == [("", 1, 90), ("", 8, 310)]


@pytest.mark.parametrize("seed", range(6))
def test_any_logs_come_back_at_their_boreholes_and_the_triangles_fill_each_bed(seed):
    rng = np.random.default_rng(seed)
    logs = [
        log(
            *(
                (str(rng.choice(["clay", "sand", ""])), rng.integers(1, 9), rng.integers(80, 400))
                for _ in range(rng.integers(0, 6))
            ),
            water_depth_m=float(rng.choice([0, 3, 20])),
        )
        for _ in range(4)
    ]
    chainages_m = np.cumsum(rng.uniform(5, 60, 4))
    section = Section.through(logs, chainages_m)
    for chainage_m, logged in zip(chainages_m, logs, strict=True):
        assert soils(section.profile_at(chainage_m)) == soils(logged)
        assert section.profile_at(chainage_m).water_depth_m == pytest.approx(logged.water_depth_m)
    backwards = Section.through(logs[::-1], -chainages_m[::-1])
    for place_m in rng.uniform(chainages_m[0], chainages_m[-1], 8):
        np.testing.assert_allclose(
            *(
                np.unique(tops.round(6))
                for tops in (section.tops_at(place_m), backwards.tops_at(-place_m))
            )
        )
    columns_m = column_chainages_m(section, 20)
    medium = Medium.at_small_strain(section, columns_m, Analysis("linear", subdivide=False))
    grid = Band(4, 5, 5).grid(medium, Meshing())
    corners_m, triangles, rows, _ = grid.triangles()
    areas_m2 = abs(np.linalg.det((corners_m[:, triangles[1:]] - corners_m[:, triangles[:1]]).T)) / 2
    assert areas_m2.min() > 0
    heights_m = {SEA: section.water_depth_at(grid.x_m)}
    heights_m |= enumerate(-np.diff(section.tops_at(grid.x_m), axis=0))
    for bed, height_m in heights_m.items():
        assert areas_m2[grid.bed[rows] == bed].sum() == pytest.approx(
            np.trapezoid(height_m, grid.x_m)
        )


def test_boundaries_that_cross_are_refused_where_they_do():
    tops = [([0, 100], [0, -10]), ([0, 60, 100], [-5, -4, -20])]
    with pytest.raises(InputError) as error:
        Section.drawn(log(("clay", 5, 100)), tops)
    assert "at a chainage of 60 m the top of layer 2 (rock) is 2 m above" in str(error.value)


def test_a_vertical_face_is_refused():
    with pytest.raises(InputError, match="draw a vertical face as a steep one"):
        Section.drawn(log(), [([0, 10, 10, 20], [0, 0, 5, 5])])


def test_unlike_half_spaces_are_warned_of():
    softer = log(("clay", 5, 100), name="soft").with_layer(-1, vs_m_s=500)
    with pytest.warns(MethodWarning, match="500 to 800 m/s"):
        assert Section.through([softer, log()], [0, 50]).half_space.vs_m_s == 800


def test_one_sea_lies_over_all_boreholes():
    logs = [log(name="a", water_depth_m=10), log(name="b", water_depth_m=30)]
    assert Section.through(logs, [0, 50], [90, 70]).sea_level_m == 100
    with pytest.raises(InputError, match="the sea at 100 m over a, and at 120 m over b"):
        Section.through(logs, [0, 50], [90, 90])
    with pytest.raises(InputError, match="b lies 20 m below the sea of a"):
        Section.through([logs[0], replace(logs[1], water_depth_m=0)], [0, 50], [90, 80])


def test_elevations_from_the_seabed_are_warned_of():
    with pytest.warns(MethodWarning, match="lies under 40 m of water"):
        Section.drawn(log(water_depth_m=40), [([0, 50], [0, -3])])


def test_a_table_names_tops_by_material_or_by_number(tmp_path):
    path = tmp_path / "tops.csv"
    path.write_text("Layer;Distance (km);Elevation (m)\n1;0,1;-2\n1;0;0\nRock;0;-8\n")
    (x_m, z_m), base = read_boundaries(path, log(("clay", 5, 100)))
    assert (x_m.tolist(), z_m.tolist(), base[1].tolist()) == ([0, 100], [0, -2], [-8])
    with pytest.raises(InputError, match="no top of layer 2 of log"):
        read_boundaries(path, log(("clay", 5, 100), ("sand", 5, 200)))
    with pytest.raises(InputError, match=r"line 4.*several of 'rock'"):
        read_boundaries(path, log(("rock", 5, 500)))
