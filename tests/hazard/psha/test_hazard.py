"""The hazard integral against closed forms, and its properties."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm, truncnorm

from hazard import InputError
from hazard._cautions import Weight, collected_cautions
from hazard.gmm import GroundMotionModel, IntensityMeasure, load_model
from hazard.psha import (
    Alternative,
    Calculation,
    LogicTree,
    ModelBranch,
    Scatter,
    Sites,
    SourceModel,
    hazard_curves,
    levels_at,
)
from hazard.psha.deterministic import largest_earthquakes
from hazard.psha.disaggregation import Bins, disaggregate, even_edges
from hazard.psha.job import Job, Statistics
from hazard.sources import (
    AreaSource,
    Discretisation,
    FaultSource,
    GutenbergRichter,
    NodalPlane,
    PointSource,
    Polygon,
    RateTable,
    RuptureStyle,
    Scaling,
    SimpleSurface,
)

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

PGA = IntensityMeasure("PGA")
LEVELS = tuple(np.geomspace(0.003, 2, 30).tolist())
KM = 180 / np.pi / 6371
POINTS = RuptureStyle((NodalPlane(0, 90, 0),), (10.0,), (1.0,), 0, 20, Scaling("PointMSR"))
FINITE = RuptureStyle((NodalPlane(40, 50, 90),), (6.0, 12.0), (0.5, 0.5), 0, 20)
LAW = GutenbergRichter(0.1, 4.5, 6.5, 1.0)


def calculation_of(*sources, model="Sadigh97", choices=(), **changes):
    tree = LogicTree((SourceModel(sources, choices),), {"": (ModelBranch(load_model(model)),)})
    return Calculation(tree, (PGA,), (LEVELS,), **changes)


def focus(rate=0.01, magnitude=6.0, place=(0, 0), name="focus"):
    return PointSource(name, (place,), (RateTable((magnitude,), (rate,)),), POINTS)


def square(west, south, side, **changes):
    corners = (
        (west, south),
        (west + side, south),
        (west + side, south + side),
        (west, south + side),
    )
    wrapped = tuple(((x + 180) % 360 - 180, y) for x, y in corners)
    return AreaSource("domain", Polygon(wrapped), LAW, FINITE, **changes)


def sadigh_m6(distance_km):
    """The mean and sigma of ln PGA on rock, from the PEER instructions."""
    return 5.376 - 2.1 * np.log(distance_km + np.exp(1.29649 + 1.5)), 0.55


def rates(calculation, *places, **ground):
    return hazard_curves(calculation, Sites.at(places, 800, **ground)).annual_rate[:, 0]


@pytest.mark.parametrize("truncation", [2.0, np.inf])
def test_one_earthquake_gives_its_rate_times_the_lognormal_tail(truncation):
    mean, sigma = sadigh_m6(np.hypot(20, 10))
    expected = 0.01 * truncnorm(-truncation, truncation).sf((np.log(LEVELS) - mean) / sigma)
    found = rates(calculation_of(focus(), scatter=Scatter(truncation)), (20 * KM, 0))
    np.testing.assert_allclose(found[0], expected, rtol=0.01, atol=3e-6 * (truncation < 9))


def test_a_site_on_a_mountain_is_as_far_as_a_deeper_source():
    fault = FaultSource("f", SimpleSurface(((0, 0), (0, 0.3)), 90, 2, 12), LAW, 0)
    deeper = replace(fault, surface=SimpleSurface(fault.surface.trace, 90, 4, 14))
    sunk = replace(focus(), style=replace(POINTS, depths_km=(12.0,)))
    high = rates(calculation_of(fault, focus()), (0.05, 0.1), depth_km=-2)
    np.testing.assert_allclose(high, rates(calculation_of(deeper, sunk), (0.05, 0.1)), rtol=1e-3)


def test_intensity_is_mapped_from_the_macroseismic_field():
    msk = IntensityMeasure("MSK")
    tree = calculation_of(focus(), model="Sadigh97").tree
    tree = replace(tree, models={"": (ModelBranch(load_model("MSK64")),)})
    calculation = Calculation(tree, (msk,), ((7.4, 7.5),), Scatter(0))
    assert rates(calculation, (np.sqrt(300) * KM, 0))[0].tolist() == pytest.approx([0.01, 0])


def test_a_source_across_the_180th_meridian_is_like_any_other():
    def around(longitude):
        trace = ((longitude - 0.4, 50.2), ((longitude + 180.4) % 360 - 180, 50.6))
        fault = FaultSource("fault", SimpleSurface(trace, 60, 0, 15), LAW, 90)
        places = [((longitude + shift + 180) % 360 - 180, 50.4) for shift in (-0.2, 0.3)]
        return rates(calculation_of(fault, square(longitude - 0.5, 50, 1)), *places)

    np.testing.assert_allclose(around(180), around(20), rtol=2e-3, atol=1e-9)


def test_random_rectangles_have_the_area_of_their_zone():
    for west, south in np.random.default_rng(0).uniform((-180, -70), (180, 70), (200, 2)).round(1):
        corners = square(west, south, 0.5).polygon.outline
        band = np.diff(np.sin(np.radians([south, south + 0.5])))[0]
        closed = Polygon((*corners, corners[0]))
        assert closed.area_km2 == pytest.approx(6371**2 * np.radians(0.5) * band, rel=1e-3)


def test_tables_for_many_sites_agree_with_the_direct_sum_for_one():
    random = np.random.default_rng(3)
    places, vs30 = random.uniform(-0.5, 1.5, (400, 2)), random.uniform(250, 900, 400)
    calculation = calculation_of(square(0, 0, 1), model="CB08")
    sites = Sites.at(places, vs30)
    together = levels_at(calculation, hazard_curves(calculation, sites).poe, [475, 5000])[0]
    for index in range(4):
        alone = hazard_curves(calculation, sites[index : index + 1]).poe
        np.testing.assert_allclose(
            together[index], levels_at(calculation, alone, [475, 5000])[0][0], rtol=0.005
        )


def test_smoothing_keeps_the_middle_and_carries_hazard_over_the_border():
    places = (1.5, 1.5), (3 - 10 * KM, 1.5), (3 + 25 * KM, 1.5)
    sharp, smooth = (
        rates(calculation_of(square(0, 0, 3, smoothing_km=width_km)), *places)[:, 20]
        for width_km in (0, 20)
    )
    assert smooth[0] == pytest.approx(sharp[0], rel=0.005)
    assert smooth[1] < 0.9 * sharp[1]
    assert smooth[2] > 2 * sharp[2]


def test_halving_the_default_steps_moves_the_map_by_under_one_per_cent():
    trace = SimpleSurface(((0.2, -0.3), (0.6, 0.4), (1.4, 0.8)), 55, 0, 18)
    fault = FaultSource("fault", trace, GutenbergRichter(0.01, 6, 7.6, 0.9), -90)
    calculation = calculation_of(fault, square(0, 0, 1), model="CY14")
    sites = Sites.at(np.random.default_rng(1).uniform(-0.3, 1.3, (25, 2)))
    coarse, fine = (
        levels_at(each, hazard_curves(each, sites).poe, [475, 9975])[0]
        for each in (calculation, replace(calculation, steps=Discretisation(0.05, 0.5, 0.5)))
    )
    np.testing.assert_allclose(coarse, fine, rtol=0.01)


def test_the_mean_and_quantiles_of_a_tree_of_rates():
    choice = tuple(
        Alternative(name, weight, (focus(rate),))
        for name, weight, rate in (("low", 0.25, 0.001), ("mid", 0.5, 0.002), ("high", 0.25, 0.007))
    )
    calculation = calculation_of(choices=(choice,), investigation_time_yr=1)
    curves = hazard_curves(calculation, Sites.at([(0, 0)], 800))
    assert curves.annual_rate[0, 0, 0] == pytest.approx(0.003)
    median, *branches = Statistics((0.75,), each_branch=True).poe(curves)[:, 0, 0, 0]
    np.testing.assert_allclose([median, *branches], [0.002, 0.001, 0.002, 0.007], rtol=0.004)


def test_a_return_period_beyond_the_levels_is_flagged_and_not_extrapolated():
    calculation = calculation_of(focus(), scatter=Scatter(np.inf))
    poe = hazard_curves(calculation, Sites.at([(0, 0)], 800)).poe
    levels, flags = levels_at(calculation, poe, [10, 200, 1e12])
    assert flags[0, 0].tolist() == [1, 0, 2]
    assert np.isnan(levels[0, 0, [0, 2]]).all()
    assert levels[0, 0, 1] == pytest.approx(np.exp(sadigh_m6(10)[0]), rel=0.01)


def test_disaggregation_finds_both_scenarios_with_their_shares():
    far = focus(0.05, 7.5, (150 * KM, 0), "far")
    calculation = calculation_of(focus(0.002), far, scatter=Scatter(np.inf))
    site = Sites.at([(0, 0)], 800)
    bins = Bins(even_edges(5, 8, 0.5), even_edges(0, 300, 10), (-9, 0, 1, 9), 5, 600)
    (result,) = disaggregate(calculation, site, np.array([[[LEVELS[13]]]]), bins)
    mean, sigma = sadigh_m6(10)
    near_rate = 0.002 * norm.sf((np.log(LEVELS[13]) - mean) / sigma)
    total = hazard_curves(calculation, site).annual_rate[0, 0, 13]
    assert result.by_source["focus"][0, 0] == pytest.approx(near_rate, rel=0.002)
    for sums in (result.by_scenario, result.by_place):
        assert sums.sum() == pytest.approx(total, rel=1e-4)
    modes = {mode.source: mode for mode in result.modes[0, 0]}
    assert modes["focus"].share == pytest.approx(near_rate / total, rel=0.002)
    assert (modes["far"].magnitude, modes["far"].distance_km) == pytest.approx((7.5, 150.3), 0.002)


def test_the_deterministic_scenario_is_the_largest_earthquake_at_its_nearest():
    surface = SimpleSurface(((0, -1), (0, 1)), 90, 0, 12)
    fault = FaultSource("fault", surface, GutenbergRichter(0.01, 5, 6, 1), 0)
    (found,) = largest_earthquakes(calculation_of(fault), Sites.at([(30 * KM, 0.3)], 800))
    mean, sigma = sadigh_m6(30)
    assert found.median[0, 0] == pytest.approx(np.exp(mean), rel=0.003)
    assert found.percentile_84[0, 0] == pytest.approx(np.exp(mean + sigma), rel=0.003)


def test_a_job_past_the_size_limit_is_refused_at_once():
    calculation = replace(calculation_of(focus()), levels=(tuple(range(1, 9000)),))
    with pytest.raises(InputError, match="over the limit"):
        Job(calculation, Sites.at(np.zeros((300_000, 2))), (475,))


def test_a_hazard_remarks_once_on_a_model_whose_limits_it_touches():
    small, far = focus(magnitude=4.6), focus(place=(250 * KM, 0), name="far")
    with collected_cautions() as cautions:
        rates(calculation_of(small, far, model="BA08"), (0, 0))
        rates(calculation_of(far, model="BA08"), (0, 0))
    assert [(warning.kind, warning.weight) for warning in cautions] == [
        ("model-modestly-extrapolated", Weight.REMARK)
    ]


def test_a_rupture_whose_motion_is_not_a_number_is_not_dropped_in_silence():
    class Partial(GroundMotionModel):
        name, needs, measures = "partial", ("magnitude",), ("PGA",)

        def evaluate(self, scenario, imt):
            return np.where(scenario.magnitude > 6.5, np.nan, -2.0), 0.5

    tree = calculation_of(focus(), focus(magnitude=7.0)).tree
    tree = replace(tree, models={"": (ModelBranch(Partial()),)})
    with collected_cautions() as cautions:
        rates(Calculation(tree, (PGA,), (LEVELS,)), (0, 0))
    assert [warning.kind for warning in cautions] == ["motion-not-a-number"]


def test_a_hazard_names_only_the_limits_that_it_passes_far():
    calculation = calculation_of(focus(magnitude=4.6), focus(magnitude=8.6), model="BA08")
    with collected_cautions() as cautions:
        hazard_curves(calculation, Sites.at([(0, 0)], 2000))
    of_magnitude, of_ground = cautions
    assert of_magnitude.weight == of_ground.weight == Weight.DESIGN
    assert "above its range of magnitude, 5 to 8" in str(of_magnitude)
    assert "above its range of vs30" in str(of_ground)


@pytest.mark.parametrize(("others", "weight"), [((), Weight.DESIGN), ((focus(),), Weight.REMARK)])
def test_a_deterministic_scenario_out_of_range_matters_if_it_controls(others, weight):
    calculation = calculation_of(focus(place=(250 * KM, 0), name="far"), *others, model="BA08")
    with collected_cautions() as cautions:
        list(largest_earthquakes(calculation, Sites.at([(0, 0)])))
    assert [warning.weight for warning in cautions] == [weight]


@pytest.mark.parametrize("method", [hazard_curves, largest_earthquakes])
@pytest.mark.parametrize(
    ("scatter", "is_warned"), [(Scatter(), True), (Scatter(sigma=0.5), False), (Scatter(0), False)]
)
def test_a_lack_of_scatter_is_warned_of_only_where_the_models_own_is_used(
    method, scatter, is_warned
):
    calculation = calculation_of(focus(), model="Steinberg93", scatter=scatter)
    with collected_cautions() as cautions:
        result = method(calculation, Sites.at([(20 * KM, 0)]))
        if method is largest_earthquakes:
            list(result)
    assert ("model-without-scatter" in [said.kind for said in cautions]) == is_warned
