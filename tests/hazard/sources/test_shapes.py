"""Published sizes of ruptures, the areas of surfaces, and the shapes that are refused."""

import numpy as np
import pytest

from hazard import InputError
from hazard.sources import ComplexSurface, Discretisation, Polygon, RateTable, SimpleSurface
from hazard.sources.composite import Plane, Sections
from hazard.sources.scaling import area_relation
from hazard.sources.sources import surface_area_km2

TOP, BOTTOM = ((0, 0, 0), (0, 1, 0)), ((0.1, 0, 10), (0.1, 1, 10))


@pytest.mark.parametrize(
    ("name", "rake_deg", "area_km2"),
    [
        ("Leonard2014_Interplate", 0, 1023),
        ("Leonard2014_Interplate", 90, 1000),
        ("Leonard2014_SCR", 180, 661),
        ("Leonard2014_SCR", -90, 646),
        ("StrasserInterface", 90, 1542),
        ("StrasserIntraslab", -90, 1012),
    ],
)
def test_the_area_of_magnitude_7(name, rake_deg, area_km2):
    assert area_relation(name)(np.array(7.0), rake_deg) == pytest.approx(area_km2, abs=0.5)


def test_the_gap_between_two_planes_has_no_area():
    planes = Sections(
        tuple(Plane(((0, y, 0), (0, y + 0.1, 0), (0, y, 10), (0, y + 0.1, 10))) for y in (0, 0.5))
    )
    assert surface_area_km2(planes) == pytest.approx(2 * 11.1195 * 10, 1e-4)
    assert planes.outline == ((0, 0), (0, 0.1), (0, 0.5), (0, 0.6))


def openquake_mesh(length_deg, step_km):
    surface = SimpleSurface(((0, 0), (0, length_deg)), 90, 0, 10)
    return surface.mesh(Discretisation(fault_step_km=step_km, openquake=True))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ComplexSurface((TOP,)), "two or more edges"),
        (lambda: ComplexSurface((BOTTOM, TOP)), "start with the top"),
        (lambda: ComplexSurface((TOP, BOTTOM[::-1])), "opposite directions"),
        (lambda: ComplexSurface((TOP[::-1], BOTTOM[::-1])), "must dip to the right"),
        (lambda: ComplexSurface((((0, 0), (0, 1)), BOTTOM)), "and a depth in km"),
        (lambda: Plane((*BOTTOM, *TOP)), "the top ones first"),
        (lambda: openquake_mesh(0.01, 5), "smaller than half a cell"),
        (lambda: openquake_mesh(1, 0.01), "over the limit"),
        (lambda: Polygon(((0, 0), (150, 0), (75, 60))), "km across"),
        (lambda: Polygon(((0, 0), (0.1, 0), (0, 0.1))).grid(50), "no point of a 50 km grid"),
        (lambda: RateTable((5, 6), (0.1,)), "2 magnitudes have 1 rates"),
        (lambda: RateTable((5,), (0,)).releasing(1e16), "cannot release any moment"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
