"""The contract with ``openquake.hazardlib``, on a small library of the same interface."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard._cautions import collected_cautions
from hazard.gmm import Component, Scenario, _hazardlib, load_model
from tests.hazard.gmm.fake_hazardlib import installed
from workflows.fingerprint import fingerprint

NEAR = {"magnitude": np.array([[7.0], [5.0], [6.0]]), "rrup_km": np.array([5.0, 50.0])}
PLAIN = NEAR["magnitude"] - 4 - 1.3 * np.log(NEAR["rrup_km"] + 10)


@pytest.fixture(autouse=True)
def hazardlib(tmp_path, monkeypatch):
    with installed(tmp_path, monkeypatch):
        yield


def mean_of(model, **more):
    return model.predict(Scenario.of(NEAR | more), ["PGA"], check=False).mean[0]


def test_a_model_says_where_it_comes_from_and_takes_any_shape():
    model = load_model("Larger")
    assert (model.name, model.component) == ("Larger [OpenQuake 1.0]", Component.LARGER)
    assert (model.periods_s[0], model.periods_s[-1]) == (0.1, 2)
    with pytest.warns(MethodWarning, match="installed OpenQuake.*not independently verified"):
        prediction = model.predict(Scenario(**NEAR), ["PGA", "SA(1)"])
    np.testing.assert_allclose(prediction.mean, [PLAIN, PLAIN])
    assert (prediction.sigma == 0.6).all()


def test_ours_comes_first_unless_it_lacks_a_parameter():
    assert load_model("BooreAtkinson2008").name == "BA08"
    assert load_model("BA08(median_factor=2)").name == "BA08(median_factor=2)"
    assert load_model("BA08(shift=1)").name == "BooreAtkinson2008(shift=1) [OpenQuake 1.0]"


@pytest.mark.parametrize(
    ("reference", "shift"),
    [
        ("Plain(shift=0.5)", 0.5),
        ("[Plain]\nshift = -1", -1),
        ("PlainHigh", 1),
        ("[ModifiableGMPE]\nneutral_modifier = {}", 0),
        ("[ModifiableGMPE]\ngmpe.Plain = {shift = 1}\nset_scale_median_scalar.scaling_factor = 2",
         1 + np.log(2)),
    ],
)  # fmt: skip
def test_parameters_and_modifiers_reach_it(reference, shift):
    np.testing.assert_allclose(mean_of(load_model(reference)), PLAIN + shift)


@pytest.mark.parametrize(
    ("reference", "imt", "message"),
    [
        ("Plain(shfit=1)", "PGA", "would ignore the parameter shfit"),
        ("Tabled(gmpe_table=a.txt, more=1)", "PGA", "unexpected keyword argument 'more'"),
        ("Tabled(gmpe_table=absent.txt)", "PGA", "absent.txt"),
        ("Tabled", "PGA", "needs the parameter gmpe_table; add it"),
        ("Conditional", "PGA", "predicts from the motion of another model"),
        ("PlainHigh(shift=2)", "PGA", "fixed parameters, and takes no shift"),
        ("Directive", "PGA", "needs rcdpp of each rupture"),
        ("Plain", "SA(5)", r"cannot predict SA\(5.0\)"),
        ("Plain", "PGV", "does not predict PGV"),
        ("Holed", "PGA", "gives no number for PGA at magnitude=7.5"),
        ("OfBasin", "PGA", "needs z1_m, and has no estimate of its own"),
        ("OfGeology", "PGA", "needs site_geology, vs30_m_s, site_xvf"),
        ("BooreAtkinson2031", "PGA", "neither built in nor in OpenQuake 1.0$"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(reference, imt, message, tmp_path):
    with pytest.raises(InputError, match=message), collected_cautions():
        load_model(reference, tmp_path).predict(Scenario(magnitude=7.5, rrup_km=10), [imt])


def test_a_ratio_has_no_hazard():
    with pytest.raises(InputError, match="predicts a ratio"):
        load_model("Ratio(median_factor=2)").caution_outside_in_hazard(Scenario())


@pytest.mark.parametrize(
    ("reference", "is_warned_of"),
    [("OfMedian", True), ("OfMedian(total_sigma=0.5)", False), ("Plain", False)],
)
def test_a_model_of_the_median_alone_is_warned_of(reference, is_warned_of):
    with collected_cautions() as cautions:
        load_model(reference).caution_of_scatter()
    assert [each.kind for each in cautions] == ["model-without-scatter"] * is_warned_of


def test_further_and_undeclared_inputs_pass_through():
    site = {"site_geology": ["HOLOCENE", "JURASSIC"], "site_xvf": -20, "vs30_m_s": 760}
    np.testing.assert_allclose(mean_of(load_model("OfGeology"), **site), PLAIN + [0.3, -0.2])  # noqa: RUF005
    np.testing.assert_allclose(mean_of(load_model("Forgetful"), hypo_depth_km=30), PLAIN + 0.3)


def test_an_unknown_depth_is_left_to_a_model_that_estimates_it_and_that_is_said():
    with collected_cautions() as cautions:
        scenario = Scenario(**NEAR, z1_m=[np.nan, 100])
        mean = load_model("EstimatingBasin").predict(scenario, "PGA").mean[0]
    np.testing.assert_allclose(mean, PLAIN + np.array([0.3, 0.1]))
    assert "site-input-assumed" in [each.kind for each in cautions]


def test_epistemic_shifts_make_a_mixture_and_steps_are_noticed():
    parts = load_model("Shifted").parts
    assert [weight for weight, _ in parts] == [0.25, 0.5, 0.25]
    np.testing.assert_allclose([mean_of(m) for _, m in parts], [PLAIN - 0.4, PLAIN, PLAIN + 0.4])
    assert (load_model("Plain").is_smooth, load_model("Stepped").is_smooth) == (True, False)


def test_a_table_travels_to_another_process_and_counts_in_the_key(tmp_path):
    models = []
    for text in ("0.1", "0.7"):
        (tmp_path / "table.txt").write_text(text)
        models.append(load_model('[Tabled]\ngmpe_table = "table.txt"', tmp_path))
    (tmp_path / "table.txt").unlink()
    assert fingerprint(models[0]) != fingerprint(models[1])
    worker = (
        "import pickle, sys; model, scenario = pickle.load(sys.stdin.buffer); "
        "print(model.predict(scenario, 'PGA', check=False).mean[0, 0, 0])"
    )
    task = pickle.dumps((models[1], Scenario(**NEAR)))
    done = subprocess.run(
        [sys.executable, "-c", worker], input=task, capture_output=True, check=True
    )
    assert float(done.stdout) == pytest.approx(PLAIN[0, 0] + 0.7)
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(mean_of, models * 4))
    np.testing.assert_allclose(results, [PLAIN + 0.1, PLAIN + 0.7] * 4)


def test_the_version_counts_in_the_key_and_a_worker_must_have_it(tmp_path, monkeypatch):
    planned = load_model("Plain")
    with installed(tmp_path, monkeypatch, "2.0"):
        assert fingerprint(load_model("Plain")) != fingerprint(planned)
        with pytest.raises(InputError, match=r"a worker has OpenQuake 2\.0.*planned with 1\.0"):
            mean_of(planned)


@pytest.mark.parametrize(
    ("name", "fix"),
    [
        ("BooreAtkinson2031", "install openquake.hazardlib"),
        ("ZhaoEtAl2016Asc", "install openquake.hazardlib"),
        ("CY80", "did you mean 'CY08'"),
        ("BoorAtkinson2008", "did you mean 'BooreAtkinson2008'"),
    ],
)
def test_without_the_library_only_a_slip_of_the_hand_draws_a_suggestion(name, fix, monkeypatch):
    monkeypatch.setattr(_hazardlib, "is_installed", lambda: False)
    with pytest.raises(InputError, match=fix):
        load_model(name)


def test_a_model_that_changes_its_inputs_harms_no_other_and_no_later_measure():
    scenario = Scenario(magnitude=6.0, rrup_km=np.array([5.0, 50.0]))
    mean = load_model("Overwriting").predict(scenario, ["PGA", "SA(1)"], check=False).mean
    np.testing.assert_allclose(mean, [PLAIN[2], PLAIN[2]])
    assert scenario.rrup_km.tolist() == [5, 50]
