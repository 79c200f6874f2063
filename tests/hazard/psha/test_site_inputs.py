"""Site inputs beyond Vs30, mixtures and steps reach the integral and survive its short cuts."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.stats import truncnorm

from hazard import InputError
from hazard._cautions import collected_cautions
from hazard.gmm import GroundMotionModel, IntensityMeasure, load_model
from hazard.psha import Calculation, LogicTree, ModelBranch, Sites, SourceModel, hazard_curves
from hazard.psha._grounds import grounds
from hazard.psha.conditional import conditional_on_hazard
from hazard.psha.disaggregation import Bins, disaggregate
from hazard.sources import AreaSource, GutenbergRichter, NodalPlane, Polygon, RuptureStyle

PGA = IntensityMeasure("PGA")
LEVELS = (0.05, 0.2)
SQUARE = Polygon(((0, 0), (0.5, 0), (0.5, 0.5), (0, 0.5)))
LAW = GutenbergRichter.from_a_value(a_value=3, b_value=1, min_magnitude=5, max_magnitude=5.5)
STYLE = RuptureStyle((NodalPlane(0, 90, 0),), (8,), (1,), 0, 20)
RATE = 10**-2 - 10**-2.5


@dataclass(frozen=True)
class OfSite(GroundMotionModel):
    """The same motion at every distance, so that its hazard has a closed form."""

    name = "OfSite"
    needs = ("magnitude", "vs30_m_s", "backarc", "region", "site_latitude", "site_rock")
    measures = ("PGA",)

    def evaluate(self, s, imt):
        classes = -0.7 * s.backarc + 0.3 * (s.region == 2) + 0.4 * (s.site_rock == "tuff")
        return np.log(0.1) - 0.3 * np.log(s.vs30_m_s / 760) + classes + (s.site_latitude > 0.3), 0.5


def calculation_of(*branches):
    tree = LogicTree(
        (SourceModel((AreaSource(name="a", polygon=SQUARE, recurrence=LAW, style=STYLE),)),),
        {"": branches},
    )
    return Calculation(tree, (PGA,), (LEVELS,))


def many_sites(count=300):
    random = np.random.default_rng(3)
    return Sites.at(
        np.column_stack([random.uniform(0, 0.5, count), random.choice([0.2, 0.4], count)]),
        vs30_m_s=random.uniform(700, 800, count),
        backarc=random.choice([0, 1, np.nan], count),
        region=random.choice([1, 2, 3], count),
        site_rock=random.choice(["tuff", "gneiss"], count),
    )


def test_every_site_has_the_hazard_of_its_own_classes():
    sites, model = many_sites(), OfSite()
    with collected_cautions() as cautions:
        rates = hazard_curves(calculation_of(ModelBranch(model)), sites).annual_rate[:, 0]
    others = sites.others
    mean = np.log(0.1) - 0.3 * np.log(sites.vs30_m_s / 760) + (sites.latitude > 0.3)
    mean += -0.7 * (others["backarc"] == 1) + 0.3 * (others["region"] == 2)
    mean += 0.4 * (others["site_rock"] == "tuff")
    expected = RATE * truncnorm.sf((np.log(LEVELS) - mean[:, None]) / 0.5, -3, 3)
    np.testing.assert_allclose(rates, expected, rtol=0.01, atol=1e-4 * RATE)
    assert len(grounds(sites, [model], [PGA])) < len(sites) / 2
    assert [str(each) for each in cautions if "in front of the volcanic arc" in str(each)]
    assert not [each for each in cautions if "ESHM20" in str(each)]


def test_a_missing_input_and_an_impossible_class_are_refused():
    with pytest.raises(InputError, match="the sites have no rock"):
        hazard_curves(calculation_of(ModelBranch(OfSite())), Sites.at([(0, 0)]))
    with pytest.raises(InputError, match="region must be one of 0, 1"):
        Sites.at([(0, 0)], region=1.5)


@pytest.mark.filterwarnings("ignore::hazard.MethodWarning")
def test_a_mixture_has_the_rates_of_its_parts_in_every_use():
    site = Sites.at([(0.2, 0.2)])
    mixed = "[BA08.mixture_model]\nfactors = [0.6, 1.4]\nweights = [0.3, 0.7]"
    one = calculation_of(ModelBranch(load_model(mixed)))
    two = calculation_of(
        ModelBranch(load_model("BA08(sigma_factor=0.6)"), 0.3),
        ModelBranch(load_model("BA08(sigma_factor=1.4)"), 0.7),
    )
    rates = hazard_curves(two, site).annual_rate
    np.testing.assert_allclose(hazard_curves(one, site).annual_rate, rates)
    bins = Bins((5, 6), (0, 300), (-np.inf, 0, np.inf), 1, 600)
    ours, theirs = (next(disaggregate(c, site, np.array([[LEVELS]]), bins)) for c in (one, two))
    np.testing.assert_allclose(ours.annual_rate, theirs.annual_rate)
    ours, theirs = (
        conditional_on_hazard(c, site, [0.2, 1], period_s=1, psa_g=0.1) for c in (one, two)
    )
    np.testing.assert_allclose([ours.mean, ours.sigma], [theirs.mean, theirs.sigma])
