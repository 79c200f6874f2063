"""Published check values, and what holds for every model."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard._cautions import Weight, collected_cautions
from hazard.gmm import BUILT_IN_MODELS, Component, Scenario, caution_mixed_components, load_model
from hazard.gmm.regional import regional_model
from workflows.fingerprint import fingerprint

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")
every_model = pytest.mark.parametrize("model", BUILT_IN_MODELS, ids=lambda model: model.name)


def median(name, imt, **inputs):
    return load_model(name).predict(Scenario(**inputs), imt).median[0]


def measures_of(model):
    periods = [model.periods_s[0], 0.77, model.periods_s[-1]] if model.periods_s else []
    return [kind for kind in model.measures if kind != "SA"] + [f"SA({t})" for t in periods]


def scenario_at(magnitude, distance_km, **others):
    slant_km = np.hypot(distance_km, 2)
    inputs = {
        "rake_deg": 90,
        "dip_deg": 50,
        "ztor_km": 2,
        "width_km": 12,
        "hypo_depth_km": 8,
        "rjb_km": distance_km,
        "repi_km": distance_km,
        "rx_km": distance_km,
        "ry0_km": 0,
        "rrup_km": slant_km,
        "rhypo_km": np.hypot(distance_km, 8),
        "vs30_m_s": 400,
    }
    return Scenario(magnitude=magnitude, **inputs | others)


@pytest.mark.parametrize(
    ("name", "imt", "expected"),
    [
        ("Baikal23_repi", "PGA", 0.1485),
        ("Baikal23_repi", "PGV", 6.338),
        ("Baikal23_rjb", "PGA", 0.1420),
        ("Baikal23_rjb", "PGV", 6.083),
    ],
)
def test_the_four_baikal_forms(name, imt, expected):
    assert median(name, imt, magnitude=6, repi_km=10, rjb_km=10) == pytest.approx(expected, 4e-4)


def test_baikal_at_the_kultuk_stations():
    pga_g = median("Baikal23_repi", "PGA", magnitude=6.3, repi_km=[28.8, 76.2, 116.9, 144.4])
    assert 980.665 * pga_g == pytest.approx([82.7, 29.5, 17.0, 12.5], abs=0.06)


def test_russian_relations():
    assert median("Steinberg93", "PGA", magnitude=6.3, rhypo_km=10) == pytest.approx(0.344, 2e-3)
    assert median("MSK64", "MSK", magnitude=6, rhypo_km=20) == pytest.approx(7.45, abs=0.005)
    assert median("MSK64_linear", "MSK", magnitude=6, rhypo_km=20) == pytest.approx(7.40)
    assert median("msk64(g=4, c=3.5)", "MSK", magnitude=6, rhypo_km=100) == pytest.approx(4.5)


def test_irkutsk_by_soil_category_and_in_intensity():
    scenario = Scenario(magnitude=6, repi_km=100, vs30_m_s=[900, 400, 200])
    prediction = load_model("Irkutsk(sigma=0.6)").predict(scenario, ["PGA", "MSK"])
    lg_cm_s2 = np.array([0.776, 0.926, 1.076])
    assert np.log10(980.665 * prediction.median[0]) == pytest.approx(lg_cm_s2)
    assert 0.331 * prediction.median[1] - 0.51 == pytest.approx(lg_cm_s2)
    assert prediction.sigma[:, 0] == pytest.approx([0.6, 0.6 / np.log(10) / 0.331])


def test_sabetta_pugliese_by_hand():
    inputs = {"magnitude": 6, "repi_km": 12, "vs30_m_s": [900, 500, 300]}
    pga_g = 10 ** (-1.845 + 0.363 * 6 + np.array([0, 0.195, 0])) / 13
    psv_cm_s = 10 ** (-1.28 + 0.612 * 6 + np.array([0, 0.05, 0.208])) / np.hypot(12, 4.4)
    assert median("SP96", "PGA", **inputs) == pytest.approx(pga_g)
    assert median("SP96", "SA(1)", **inputs) == pytest.approx(2 * np.pi * psv_cm_s / 980.665)


@every_model
def test_needs_are_exact(model):
    scenario = scenario_at(6.2, 5.0 if model.name != "Irkutsk" else 50.0, z1_m=300, z2p5_km=4)
    scenario = replace(scenario, rhypo_km=30)
    if model.name == "GarciaEtAl2005SSlab":  # its magnitude chooses between two distances
        scenario = replace(scenario, magnitude=[6.2, 7], hypo_depth_km=[8, 8])
    imts = measures_of(model)

    def predicted(**changes):
        prediction = model.predict(replace(scenario, **changes), imts)
        return np.append(prediction.mean, prediction.sigma)

    others = {"magnitude": 5.2, "rake_deg": -90, "vs30_measured": 1, "vs30_m_s": 800}
    others |= {"dip_deg": 85, "rx_km": 2, "backarc": 1, "region": 3, "hypo_depth_km": 40}
    if model.name.startswith("LinLee"):  # its rock starts at 360 m/s
        others["vs30_m_s"] = 300
    for name in model.needs:
        changed = predicted(**{name: others.get(name, 0.5 if name[0] == "z" else 20)})
        assert np.isfinite(changed).all()
        assert (changed != predicted()).any(), name


@every_model
def test_blocks_and_broadcasting_change_nothing(model):
    magnitudes, distances_km = np.linspace(3, 9, 40)[:, None], np.linspace(0, 500, 900)
    grid = model.predict(scenario_at(magnitudes, distances_km), measures_of(model))
    assert np.isfinite(grid.mean).all()
    assert (grid.sigma >= 0).all()
    one = model.predict(scenario_at(magnitudes[31, 0], distances_km[700]), measures_of(model))
    assert grid.mean[:, 31, 700] == pytest.approx(one.mean)
    assert grid.sigma[:, 31, 700] == pytest.approx(one.sigma)


@every_model
def test_a_model_travels_to_workers(model):
    assert fingerprint(pickle.loads(pickle.dumps(model))) == fingerprint(model)


def test_no_two_models_share_a_fingerprint_or_a_name():
    assert len({fingerprint(model) for model in BUILT_IN_MODELS}) == len(BUILT_IN_MODELS)
    assert len({model.name.lower() for model in BUILT_IN_MODELS}) == len(BUILT_IN_MODELS)


def test_a_period_between_rows_lies_between_them():
    low, middle, high = (
        median("BA08", f"SA({t})", magnitude=7, rake_deg=0, rjb_km=20, vs30_m_s=760)
        for t in (1.5, 1.2, 1.0)
    )
    assert low < middle < high


@pytest.mark.parametrize(
    ("name", "imt", "message"),
    [
        ("BA08", "SA(12)", "outside the periods of BA08, 0.01 to 10 s"),
        ("Baikal23_repi", "SA(1)", "does not predict SA"),
        ("BA80", "PGA", "did you mean 'BA08'"),
        ("BA08(sigma=1)", "PGA", "BA08 takes none"),
        ("MSK64(gg=1)", "MSK", "did you mean 'g'"),
        ("MSK64(sigma=-1)", "MSK", "sigma must be 0 or more"),
        ("BA08", "PGX", "unknown intensity measure"),
    ],
)
def test_refusals(name, imt, message):
    with pytest.raises(InputError, match=message):
        load_model(name).predict(scenario_at(6, 10), imt)


def test_cautions():
    with pytest.warns(MethodWarning, match="BA08 is used above its range of magnitude"):
        load_model("BooreAtkinson2008").predict(scenario_at(8.4, 10), "PGA")
    with collected_cautions() as cautions:
        load_model("AB10").predict(scenario_at(6, 10), "SA(3.5)")
        load_model("MSK64").predict(scenario_at(6, 10), "MSK")
        caution_mixed_components([load_model("Baikal23_rjb"), load_model("CB08")])
    for message, words in zip(cautions, ("extrapolated", "scatter", "larger"), strict=True):
        assert words in str(message)


def test_a_scenario_just_past_two_limits_draws_one_warning_of_the_first_weight():
    with collected_cautions() as cautions:
        load_model("BA08").predict(scenario_at(4.9, 210), "PGA")
    (warning,) = cautions
    assert warning.weight == Weight.DESIGN
    assert warning.message.english == (
        "BA08 is used below its range of magnitude, 5 to 8, and above its range of rjb_km, 0 to 200"
    )
    assert "rjb_km выше диапазона от 0 до 200" in warning.message.russian


def test_a_scenario_on_the_limits_draws_none():
    with collected_cautions() as cautions:
        load_model("BA08").predict(scenario_at(8.0, 200 + 1e-9), "PGA")
    assert cautions == []


@pytest.mark.parametrize(
    ("name", "inputs", "weight"),
    [
        ("BA08", {"magnitude": [4.5, 8.2], "rjb_km": [0, 400]}, Weight.REMARK),
        ("BA08", {"magnitude": 4.45}, Weight.DESIGN),
        ("BA08", {"magnitude": 8.25}, Weight.DESIGN),
        ("BA08", {"rjb_km": 401}, Weight.DESIGN),
        ("BA08", {"vs30_m_s": 175}, Weight.DESIGN),
        ("Baikal23_rjb", {"rjb_km": 0}, Weight.REMARK),
        ("CF08", {"rhypo_km": 12}, Weight.DESIGN),
    ],
)
def test_in_a_hazard_the_weight_follows_the_margins(name, inputs, weight):
    with collected_cautions() as cautions:
        load_model(name).caution_outside_in_hazard(Scenario(**inputs))
    assert [warning.weight for warning in cautions] == [weight]


def test_the_remarks_of_our_models_are_also_in_russian():
    table = load_model("Baikal23_rjb").table
    fitted = regional_model("fitted", table, "rjb", Component.LARGER, "simulated", {})
    with collected_cautions() as cautions:
        for model in (fitted, *BUILT_IN_MODELS):
            model.caution_outside(Scenario())
    remarks = [warning.message for warning in cautions if warning.kind == "model-remark"]
    assert len(remarks) == 1 + sum(bool(model.remark) for model in BUILT_IN_MODELS)
    assert all("модель" in remark.russian for remark in remarks)


def test_a_median_keeps_to_the_range_and_needs_no_scatter():
    with collected_cautions() as cautions:
        median_g = load_model("Steinberg93").median(Scenario(magnitude=8, rhypo_km=100), "PGA")
    assert median_g == pytest.approx([10 ** (0.23 * 8 - 2 - 0.23 - 0.89)])
    assert [said.kind for said in cautions] == ["model-out-of-range"]
