"""The mean of a logic tree against the plain sum over its paths, and trees too large for that."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard.gmm import GroundMotionModel, IntensityMeasure
from hazard.psha import (
    Alternative,
    Calculation,
    LogicTree,
    ModelBranch,
    Scatter,
    Sites,
    SourceModel,
    hazard_curves,
)
from hazard.psha._tree_mean import Choice, mean_count
from hazard.psha.disaggregation import Bins, disaggregate
from hazard.psha.job import Statistics
from hazard.sources import Discretisation, NodalPlane, PointSource, RateTable, RuptureStyle

SITE = Sites.at([(0.1, 0.0)])
PGA, PGV = IMTS = IntensityMeasure("PGA"), IntensityMeasure("PGV")
STYLE = RuptureStyle((NodalPlane(0, 90, 0),), (5.0,), (1.0,), 0, 20)


class Exceeding(GroundMotionModel):
    """Every earthquake exceeds the level 1 with one probability."""

    name, needs = "Exceeding", ("magnitude",)

    def __init__(self, probability, measures=("PGA", "PGV")):
        from scipy.special import ndtri

        self.mean, self.measures = ndtri(probability), measures

    def evaluate(self, scenario, imt):
        return self.mean + 0 * scenario.magnitude, 1.0


def focus(name, rate, region=""):
    return PointSource(name, ((0.0, 0.0),), (RateTable((6.0,), (rate,)),), STYLE, region)


def calculation_of(source_model, models):
    return Calculation(
        LogicTree((source_model,), models),
        IMTS,
        ((1.0,), (1.0, 2.0)),
        Scatter(math.inf),
        investigation_time_yr=1,
        averages_rates=False,
    )


@pytest.mark.parametrize("seed", range(25))
def test_the_mean_is_that_over_all_paths_however_choices_span_regions(seed):
    random = np.random.default_rng(seed)
    weights = {name: random.dirichlet(np.ones(random.integers(1, 4))) for name in "abcd"}
    scale = 10 ** random.uniform(-12, 1)
    choices = []
    for _ in range(random.integers(1, 6)):
        span = random.choice(list(weights), random.integers(1, 4), replace=False).tolist()
        alternatives = [
            {name: scale * random.random(len(weights[name])) for name in span[: 3 - number]}
            for number in range(random.integers(1, 4))
        ]
        choices.append(Choice(random.dirichlet(np.ones(len(alternatives))), alternatives))
    expected = 0
    for models in itertools.product(*map(enumerate, weights.values())):
        index = {name: number for name, (number, _) in zip(weights, models, strict=True)}
        for picks in itertools.product(*(zip(*each, strict=True) for each in choices)):
            count = sum(own[index[name]] for _, held in picks for name, own in held.items())
            weight = math.prod(each for _, each in models) * math.prod(each for each, _ in picks)
            expected -= weight * math.expm1(-count)
    assert -np.expm1(-mean_count(choices, weights)) == pytest.approx(expected, rel=1e-9, abs=0)


def test_thirty_regions_give_the_closed_form_and_seeded_quantiles():
    from scipy.stats import binom

    regions = [f"region {number}" for number in range(30)]
    models = dict.fromkeys(
        regions, (ModelBranch(Exceeding(0.2), 0.3), ModelBranch(Exceeding(0.6), 0.7))
    )
    sources = tuple(focus(region, 0.05, region) for region in regions)
    curves = hazard_curves(calculation_of(SourceModel(sources), models), SITE)
    expected = 1 - (0.3 * math.exp(-0.01) + 0.7 * math.exp(-0.03)) ** 30
    assert curves.poe[0, 0, 0] == pytest.approx(expected, rel=1e-5)
    with pytest.warns(MethodWarning, match="1000 paths drawn from the 1073741824 .* seed 7"):
        first, again = (Statistics((0.1, 0.5), seed=7).poe(curves) for _ in range(2))
    np.testing.assert_array_equal(first, again)
    strong = binom.ppf([0.1, 0.5], 30, 0.7)
    np.testing.assert_allclose(first[:, 0, 0, 0], -np.expm1(-0.3 - 0.02 * strong), rtol=0.025)


def test_sources_with_branches_of_their_own_share_the_choice_of_a_model():
    choices = tuple(
        tuple(Alternative("", 0.5, (focus(str(number), rate),)) for rate in (0.01, 0.05))
        for number in range(40)
    )
    models = {"": (ModelBranch(Exceeding(0.1), 0.5), ModelBranch(Exceeding(0.9), 0.5))}
    curves = hazard_curves(calculation_of(SourceModel((), choices), models), SITE)
    spared = [np.exp(-share * np.array([0.01, 0.05])).mean() ** 40 for share in (0.1, 0.9)]
    assert curves.poe[0, 0, 0] == pytest.approx(1 - np.mean(spared), rel=1e-5)


def test_models_may_weigh_differently_for_each_measure():
    only_pga = ModelBranch(Exceeding(0.8, ("PGA",)), 0.25, ((PGV, 0.0),))
    models = {"": (only_pga, ModelBranch(Exceeding(0.4), 0.75, ((PGV, 1.0),)))}
    calculation = calculation_of(SourceModel((focus("a", 1.0),)), models)
    curves = hazard_curves(calculation, SITE)
    weak, strong = -np.expm1([-0.4, -0.8])
    np.testing.assert_allclose(curves.poe[0, :, 0], [0.75 * weak + 0.25 * strong, weak], 1e-5)
    least, most = Statistics((0.0,), maximum=True).poe(curves)[:, 0, :, 0]
    np.testing.assert_allclose([least, most], [[weak, weak], [strong, weak]], 1e-5)
    bins = Bins((5, 7), (0, 50), (-9, 9), place_count=1, place_span_km=100)
    (causes,) = disaggregate(calculation, SITE, np.ones((1, 2, 1)), bins)
    np.testing.assert_allclose(causes.annual_rate[:, 0], [0.5, 0.4], 1e-5)
    np.testing.assert_allclose(curves.annual_rate[0, :, 0], [0.5, 0.4], 1e-5)
    with pytest.raises(InputError, match=r"for PGV sum to 0\.75"):
        replace(calculation.tree, models={"": (only_pga, ModelBranch(Exceeding(0.4), 0.75))})


def choices_of(count, weights):
    return tuple(
        tuple(
            Alternative("", weight, (focus(str(number), 0.01 + 0.001 * step),))
            for step, weight in enumerate(weights)
        )
        for number in range(count)
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_sampled_median_keeps_its_side_of_the_gap_between_two_models(seed):
    models = {"": (ModelBranch(Exceeding(0.1), 0.5), ModelBranch(Exceeding(0.9), 0.5))}
    sources = SourceModel((), choices_of(6, (0.3, 0.4, 0.3)))
    curves = hazard_curves(calculation_of(sources, models), SITE)
    with pytest.warns(MethodWarning, match="drawn from the 1458"):
        median = Statistics((0.5,), seed=seed).poe(curves)[0, 0, 0, 0]
    assert median == pytest.approx(-math.expm1(-0.1 * 6 * 0.012), rel=0.03)


def test_each_branch_is_drawn_as_often_as_its_weight_says():
    choices = choices_of(8, (0.25, 0.0, 0.75))
    tree = LogicTree(
        tuple(SourceModel((), choices, weight=weight) for weight in (0.2, 0.8)),
        {"": (ModelBranch(Exceeding(0.1), 0.37), ModelBranch(Exceeding(0.9), 0.63))},
    )
    paths = tree.paths(seed=3)
    assert Counter(path.models[""] for path in paths) == {0: 370, 1: 630}
    for fork in range(1, 9):
        drawn = Counter((path.source_model, path.alternatives[fork]) for path in paths)
        assert drawn == {(0, 0): 50, (0, 2): 150, (1, 0): 200, (1, 2): 600}
    assert paths == tree.paths(seed=3) != tree.paths(seed=4)


@pytest.mark.parametrize(("openquake", "expected"), [(False, [1, 2 + 4]), (True, [1 + 2, 4])])
def test_a_magnitude_on_an_edge_counts_above_it_and_in_a_job_below(openquake, expected):
    source = replace(focus("a", 1), recurrences=(RateTable((5.0, 5.5, 6.0), (1.0, 2.0, 4.0)),))
    calculation = calculation_of(SourceModel((source,)), {"": (ModelBranch(Exceeding(0.5)),)})
    calculation = replace(calculation, steps=Discretisation(openquake=openquake))
    bins = Bins((5, 5.5, 6), (0, 50), (-9, 9), place_count=1, place_span_km=100)
    (causes,) = disaggregate(calculation, SITE, np.ones((1, 2, 1)), bins)
    np.testing.assert_allclose(2 * causes.by_scenario[0, 0].ravel(), expected, 1e-5)
