"""Modifiers, mixtures, average SA and the conversion of components."""

import pickle

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard.gmm import Component, Scenario, _hazardlib, load_model
from hazard.gmm.components import CONVERTIBLE, converted
from hazard.gmm.conditional import spectral_correlation

SCENARIO = Scenario(
    magnitude=[[5.5], [7.0]], rake_deg=0, rjb_km=[5, 20, 80], rhypo_km=30, vs30_m_s=500
)


@pytest.fixture(autouse=True)
def no_hazardlib(monkeypatch):
    monkeypatch.setattr(_hazardlib, "is_installed", lambda: False)


def predicted(model, *imts):
    model = load_model(model) if isinstance(model, str) else model
    prediction = pickle.loads(pickle.dumps(model)).predict(SCENARIO, imts, check=False)
    return prediction.mean, prediction.sigma


@pytest.mark.parametrize(
    ("ours", "theirs", "change"),
    [
        ("median_factor=1.2", "set_scale_median_scalar.scaling_factor = 1.2",
         lambda mean, sigma: (mean + np.log(1.2), sigma)),
        ("sigma_factor=.8", "set_scale_total_sigma_scalar.scaling_factor = 0.8",
         lambda mean, sigma: (mean, 0.8 * sigma)),
        ("sigma_delta=-0.3", "add_delta_to_total_std_scalar.delta = -0.3",
         lambda mean, sigma: (mean, np.sqrt(sigma**2 - 0.09))),
        # 0.2 s is half way from 0.1 to 0.4 s in the logarithm.
        ("total_sigma={'SA(0.1)'=0.4, 'SA(0.4)'=0.6}",
         "set_fixed_total_sigma.total_sigma = {'SA(0.1)' = 0.4, 'SA(0.4)' = 0.6}",
         lambda mean, sigma: (mean, 0.5 + 0 * sigma)),
    ],
)  # fmt: skip
def test_a_modifier_in_a_name_and_in_a_job(ours, theirs, change):
    expected = change(*predicted("BA08", "SA(0.2)"))
    in_job = f"[ModifiableGMPE]\n  gmpe.BooreAtkinson2008 = {{}}\n  {theirs}"
    for reference in (f"BA08({ours})", in_job):
        np.testing.assert_allclose(predicted(reference, "SA(0.2)"), expected)
    assert load_model(in_job) == load_model(f"BA08({ours})")


@pytest.mark.parametrize(
    ("reference", "imt", "message"),
    [
        ("BA08(median_factor=0)", "PGA", "must be above 0"),
        ("BA08(median_factor=big)", "PGA", "needs a number"),
        ("BA08(median_factor={PGA=2})", "SA(1)", r"no value for SA\(1.0\)"),
        ("BA08(sigma_delta=-2)", "PGA", "more than the whole sigma"),
        ("MSK64(median_factor=2)", "MSK", "no meaning for MSK"),
        ("BA08(colour=red)", "PGA", "no parameter 'colour'"),
        ("BA08(median_factor)", "PGA", "name = value"),
        ("[BA08]\n[CB08]", "PGA", "one model is expected"),
        (
            "[ModifiableGMPE]\ngmpe.BA08={}\nset_between_epsilon.epsilon_tau=1",
            "PGA",
            "not built in",
        ),
        ("[AvgGMPE]\na.BA08.weight=0.5\nb.AB10.weight=0.4", "PGA", "sum to 1"),
        ("[BA08.mixture_model]\nfactors=[1, 2]\nweights=[1]", "PGA", "as many weights"),
        ("BA08(corr_func=akkar)", "AvgSA(1)", "no corr_func 'akkar'"),
        ("BA08(n_per=5)", "AvgSA", "has no periods"),
        ("BA08(n_per=5)", "AvgSA(8)", "reaches 12 s"),
    ],
)
def test_refusals(reference, imt, message):
    with pytest.raises(InputError, match=message):
        predicted(reference, imt)


def test_a_mixture_has_the_moments_of_its_parts():
    mean, sigma = predicted("BA08", "PGA")
    text = "[AvgPoeGMPE]\na.BA08 = {weight=0.5, median_factor=4}\nb.BA08.weight = 0.5"
    expected = mean + np.log(2), np.hypot(sigma, np.log(2))
    np.testing.assert_allclose(predicted(text, "PGA"), expected)


def test_average_sa_agrees_with_correlated_samples():
    periods_s = np.array([0.2, 0.85, 1.5])
    mean, sigma = (x[:, 1, 1] for x in predicted("BA08", *(f"SA({t})" for t in periods_s)))
    covariance = spectral_correlation(periods_s[:, None], periods_s) * np.outer(sigma, sigma)
    samples = np.random.default_rng(1).multivariate_normal(mean, covariance, 100_000).mean(axis=1)
    fixed = "[GenericGmpeAvgSA]\ngmpe_name='BA08'\navg_periods=[0.2, 0.85, 1.5]\n"
    for reference, imt in [
        ("BA08(n_per=3)", "AvgSA(1)"),
        (fixed + "corr_func='baker_jayaram'", "AvgSA"),
    ]:
        ours = np.array(predicted(reference, imt, "PGA"))
        np.testing.assert_allclose(ours[:, 0, 1, 1], [samples.mean(), samples.std()], atol=0.005)
        np.testing.assert_allclose(ours[:, 1:], predicted("BA08", "PGA"))
    assert predicted(fixed, "AvgSA")[1][0, 1, 1] == pytest.approx(sigma.mean())


def test_the_larger_component_has_the_published_ratios():
    """Boore and Kishida's corners; equation 8 of Beyer and Bommer, with their tables."""
    imts = ("PGA", "SA(0.53)", "SA(2)")
    mean, sigma = predicted("AB10", *imts)
    larger = predicted(converted(load_model("AB10"), Component.LARGER), *imts)
    np.testing.assert_allclose(np.exp(larger[0] - mean)[:2, 0, 0], [1.117, 1.165])
    expected = np.hypot(1.02 * sigma[::2, 0, 0], np.log(10) * np.array([0.05, 0.07]))
    np.testing.assert_allclose(larger[1][::2, 0, 0], expected)


@pytest.mark.parametrize("component", CONVERTIBLE)
@pytest.mark.parametrize("name", ["BA08", "Baikal23_rjb"])
def test_a_conversion_is_undone_by_its_inverse(name, component):
    model = load_model(name)
    there = converted(model, component)
    assert there.component == component
    back = converted(there, model.component)
    np.testing.assert_allclose(predicted(back, "PGA", "PGV"), predicted(model, "PGA", "PGV"))


def test_a_job_converts_as_openquake_does():
    """It divides the PGA of the larger component by 1.117, and leaves PGV and sigma alone."""
    model = load_model("Baikal23_rjb")
    mean, sigma = predicted(model, "PGA", "PGV")
    mean[0] -= np.log(1.117)
    ours = converted(model, Component.GEOMETRIC_MEAN, as_openquake=True)
    np.testing.assert_allclose(predicted(ours, "PGA", "PGV"), (mean, sigma))


def test_an_unknown_component_is_not_guessed():
    model = load_model("Steinberg93")
    with pytest.warns(MethodWarning, match="Steinberg93 is not converted"):
        assert converted(model, Component.ROTD50) is model


def test_each_measure_may_have_a_model_of_its_own():
    text = '[MultiGMPE.PGA.BooreEtAl2014]\n[MultiGMPE."SA(0.33)".Idriss2014]'
    model = load_model(text)
    scenario = Scenario(
        magnitude=[[6], [7]], rake_deg=0, rjb_km=[10, 30, 50], rrup_km=20, vs30_m_s=760
    )
    both = model.predict(scenario, ["SA(0.33)", "PGA"])
    for index, (name, imt) in enumerate([("Idriss2014", "SA(0.33)"), ("BSSA14", "PGA")]):
        alone = load_model(name).predict(scenario, imt)
        assert (both.mean[index] == alone.mean[0]).all()
        assert (both.sigma[index] == alone.sigma[0]).all()
    with pytest.raises(InputError, match=r"has no model for SA\(1.0\)"):
        model.require_measures("SA(1)")
