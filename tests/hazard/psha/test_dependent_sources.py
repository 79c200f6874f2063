"""Listed ruptures and groups against closed forms, in each use of a calculation.

The two ruptures are vertical planes along a meridian, 0.1 degrees west and 0.2 east of the site.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import nbinom, truncnorm

from hazard.gmm import IntensityMeasure, Scenario, load_model
from hazard.gmm.conditional import conditional_spectrum
from hazard.psha import Calculation, LogicTree, ModelBranch, Sites, SourceModel, hazard_curves
from hazard.psha.conditional import conditional_on_hazard
from hazard.psha.deterministic import largest_earthquakes
from hazard.psha.disaggregation import Bins, disaggregate
from hazard.psha.source_rates import rates_above
from hazard.sources import Discretisation, FaultSource, Polygon, RateTable
from hazard.sources.composite import Plane
from hazard.sources.listed import ListedSource, Rupture
from hazard.sources.sources import SourceGroup

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

YEARS, LEVEL, PERIODS_S = 50, 0.15, [0.2, 1.0]
IMTS = tuple(IntensityMeasure.parse(f"SA({period})") for period in PERIODS_S)
MODEL, SITE = load_model("BA08"), Sites.at([(0, 0)], vs30_m_s=760)
MAGNITUDES, LONGITUDES = np.array([6.2, 7.2]), np.array([-0.1, 0.2])
DISTANCES_KM = 111.195 * np.abs(LONGITUDES)
MOTION = MODEL.predict(
    Scenario(magnitude=MAGNITUDES, rjb_km=DISTANCES_KM, rake_deg=0, vs30_m_s=760), IMTS
)
# That each exceeds the level at 1 s, if it happens.
P, Q = truncnorm(-3, 3).sf((np.log(LEVEL) - MOTION.mean[1]) / MOTION.sigma[1])
PLANES = [Plane(((x, -0.1, 0), (x, 0.1, 0), (x, -0.1, 12), (x, 0.1, 12))) for x in LONGITUDES]
WEST, EAST = (
    Rupture(
        magnitude=magnitude,
        rake_deg=0,
        surface=plane,
        annual_rate=np.dot(chances, range(len(chances))) / YEARS,
        probabilities=chances,
    )
    for magnitude, plane, chances in zip(
        MAGNITUDES, PLANES, [(0.2, 0.3, 0.5), (0.6, 0.4)], strict=True
    )
)
BY_WEST, BY_EAST = 1 - (0.2 + 0.3 * (1 - P) + 0.5 * (1 - P) ** 2), 0.4 * Q
FAULTS = tuple(
    FaultSource(name, plane, RateTable((magnitude,), (0.02,)), rake_deg=0, characteristic=True)
    for name, plane, magnitude in zip("we", PLANES, MAGNITUDES, strict=True)
)


def listed(*ruptures, name="s", weights=()):
    return ListedSource(name=name, ruptures=ruptures, time_yr=YEARS, weights=weights)


def _negative_binomial(exceeds, alpha=2.0):
    """The chance of no exceedance, summed over the counts. Their mean is 1."""
    counts = np.arange(400)
    return nbinom(1 / alpha, 1 / (1 + alpha)).pmf(counts) @ (1 - exceeds) ** counts


# A source, its probability of exceedance, and the mean number of each rupture in the time.
CASES = {
    "independent": (listed(WEST, EAST), 1 - (1 - BY_WEST) * (1 - BY_EAST), (1.3, 0.4)),
    "exclusive ruptures": (
        listed(WEST, EAST, weights=(0.25, 0.75)),
        0.25 * BY_WEST + 0.75 * BY_EAST,
        (0.25 * 1.3, 0.75 * 0.4),
    ),
    "exclusive sources": (
        SourceGroup(name="s", members=FAULTS, weights=(0.3, 0.7), probability=0.8),
        0.8 * (0.3 * (1 - np.exp(-P)) + 0.7 * (1 - np.exp(-Q))),
        (0.24, 0.56),
    ),
    "cluster": (
        SourceGroup(name="s", members=FAULTS, cluster_rate=0.01),
        1 - np.exp(-0.5 * (1 - (1 - P) * (1 - Q))),
        (0.5, 0.5),
    ),
    "negative binomial": (
        SourceGroup(name="s", members=FAULTS, dispersion=2.0),
        1 - _negative_binomial(P) * _negative_binomial(Q),
        (1.0, 1.0),
    ),
}
each_case = pytest.mark.parametrize(("source", "poe", "counts"), CASES.values(), ids=CASES)


def calculation_of(*sources):
    return Calculation(
        tree=LogicTree((SourceModel(sources),), {"": (ModelBranch(MODEL),)}),
        imts=IMTS,
        levels=((LEVEL,), (LEVEL,)),
        investigation_time_yr=YEARS,
    )


def rates_of(poe, counts):
    """The Poisson rate of that probability, shared by the mean numbers of exceedances."""
    exceedances = np.multiply(counts, (P, Q))
    return -np.log1p(-poe) / YEARS * exceedances / exceedances.sum()


@each_case
def test_the_probability_of_exceedance(source, poe, counts):
    assert hazard_curves(calculation_of(source), SITE).poe[0, 1, 0] == pytest.approx(poe, rel=1e-3)


@each_case
def test_disaggregation_sums_to_the_hazard(source, poe, counts):
    bins = Bins((6, 7, 8), (0, 300), (-np.inf, np.inf), 1, 600)
    (result,) = disaggregate(calculation_of(source), SITE, np.full((1, 2, 1), LEVEL), bins)
    rates = rates_of(poe, counts)
    np.testing.assert_allclose(result.by_scenario[1, 0].ravel(), rates, rtol=1e-3)
    assert result.by_source["s"][1, 0] == pytest.approx(rates.sum(), rel=1e-3)


@each_case
def test_the_conditional_spectrum_weighs_a_source_as_the_hazard_does(source, poe, counts):
    calculation = calculation_of(source, FAULTS[0])
    ours = conditional_on_hazard(calculation, SITE, PERIODS_S, period_s=1.0, psa_g=LEVEL)
    shares = rates_of(poe, counts) + np.array([0.02 * P, 0])
    expected = conditional_spectrum(
        PERIODS_S, MOTION.mean, MOTION.sigma, period_s=1.0, psa_g=LEVEL, shares=shares
    )
    np.testing.assert_allclose([ours.mean, ours.sigma], [expected.mean, expected.sigma], atol=2e-4)


@each_case
def test_the_largest_earthquake(source, poe, counts):
    *_, largest = largest_earthquakes(calculation_of(source), SITE)
    assert largest.magnitude == 7.2
    np.testing.assert_allclose(largest.distances_km, DISTANCES_KM[1], rtol=2e-3)
    np.testing.assert_allclose(largest.median[0], np.exp(MOTION.mean[:, 1]), rtol=1e-3)


@each_case
def test_the_rates_to_set_beside_a_catalogue(source, poe, counts):
    magnitudes, steps = np.array([6.0, 7.0]), Discretisation()
    everywhere = YEARS * rates_above(source, magnitudes, steps)
    np.testing.assert_allclose(everywhere, [sum(counts), counts[1]])
    west = Polygon(((-1, -1), (0, -1), (0, 1), (-1, 1)))
    np.testing.assert_allclose(
        YEARS * rates_above(source, magnitudes, steps, [west]), [counts[0], 0]
    )


def test_a_rupture_that_cannot_happen_is_no_scenario():
    never = replace(EAST, probabilities=(1.0, 0.0), annual_rate=0.0)
    (largest,) = largest_earthquakes(calculation_of(listed(WEST, never)), SITE)
    assert largest.magnitude == 6.2
    np.testing.assert_allclose(largest.distances_km, DISTANCES_KM[0], rtol=2e-3)
