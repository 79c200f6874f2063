"""Regional forms, branches and parameters, against OpenQuake and their authors."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hazard import InputError
from hazard._cautions import collected_cautions
from hazard.gmm import BUILT_IN_MODELS, Scenario, caution_mixed_components, load_model
from hazard.gmm.built_in import ALIASES
from workflows.fingerprint import fingerprint

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

DATA = Path(__file__).parent / "data"
# These take only some grounds, so OpenQuake was given another Vs30.
VS30_M_S = {"SiMidorikawa1999Asc": 800, "SiMidorikawa1999SInter": 400, "SiMidorikawa1999SSlab": 600}


@pytest.fixture(scope="module")
def openquake():
    return pd.read_csv(DATA / "openquake.csv", comment="#")


def scenarios_for(name):
    inputs = {key: column.to_numpy() for key, column in pd.read_csv(DATA / "scenarios.csv").items()}
    vs30_m_s = inputs["vs30_m_s"]
    if name.startswith("Tusa"):
        vs30_m_s = np.where((vs30_m_s >= 180) & (vs30_m_s < 360), 500, vs30_m_s)
    return Scenario.of(inputs | {"vs30_m_s": VS30_M_S.get(name, vs30_m_s)})


def test_every_form_agrees_with_openquake_between_tabulated_periods(openquake):
    """For Parker's basin term OpenQuake was given Z2.5 in metres, which is how it reads it."""
    apart = []
    for name, rows in openquake.groupby("model"):
        model = pickle.loads(pickle.dumps(load_model(name)))
        assert not model.bridged
        ours = model.predict(scenarios_for(name), rows["imt"])
        differences = (
            ours.mean - rows.filter(like="mean_"),
            ours.sigma - rows.filter(like="sigma_"),
        )
        if not (np.abs(differences) < 1e-3).all():
            apart.append(name)
    assert apart == []


def test_no_name_of_openquakes_escapes_that_comparison(openquake):
    names = {model.openquake_name for model in (*BUILT_IN_MODELS, *ALIASES.values())}
    left = names - {"", *openquake["model"]}
    assert {name for name in left if not name.endswith("NSHMPMean")} == set()


def test_no_further_name_hides_a_model():
    listed = {name.lower() for m in BUILT_IN_MODELS for name in (m.name, m.openquake_name)}
    assert listed.isdisjoint(name.lower() for name in ALIASES)


def test_the_us_mean_is_a_mixture_of_its_three_branches():
    scenario = Scenario(magnitude=7.2, rake_deg=0, rjb_km=20, rrup_km=20, vs30_m_s=760)
    central = load_model("BSSA14").predict(scenario, "PGA").mean[0]
    weights, parts = zip(*load_model("BooreEtAl2014NSHMPMean").parts, strict=True)
    assert weights == (0.185, 0.63, 0.185)
    shifts = [part.predict(scenario, "PGA").mean[0] - central for part in parts]
    assert shifts == pytest.approx([-0.36, 0, 0.36])


def test_parkers_basin_term_takes_its_depth_in_km():
    """The values are those of the authors' program, for depths of 0, 200 and 400 m."""
    scenario = Scenario(magnitude=8.4, rrup_km=678, vs30_m_s=456, z2p5_km=[0, 0.2, 0.4])
    median_g = load_model("ParkerEtAl2020SInterJapanPac").median(scenario, "SA(2.0)")[0]
    assert median_g == pytest.approx([0.0016369258, 0.0016120703, 0.0019224081], rel=1e-5)


def test_campbell_bozorgnia_keep_regional_absorption_between_their_periods():
    inputs = {"dip_deg": 90, "ztor_km": 2, "width_km": 10, "hypo_depth_km": 7, "rx_km": 0}
    scenario = Scenario(magnitude=6, rake_deg=0, rrup_km=180, rjb_km=180, vs30_m_s=1100, **inputs)
    imts = ["SA(0.5)", f"SA({np.sqrt(0.5 * 0.75)})", "SA(0.75)"]
    china, california = (
        load_model(name).predict(scenario, imts).mean
        for name in ("CampbellBozorgnia2014HighQ", "CB14")
    )
    assert china - california == pytest.approx([0.25, 0.205, 0.16])


def test_the_us_cap_on_acceleration_spares_velocity():
    scenario = Scenario(magnitude=7.5, rrup_km=1, vs30_m_s=760)
    capped, free = (
        load_model(name).median(scenario, ["PGA", "PGV"])
        for name in ("AtkinsonBoore2006Mwbar140NSHMP2008", "AtkinsonBoore2006")
    )
    assert free[0] > 1.6
    assert capped == pytest.approx([1.5, free[1]], rel=1e-3)


def test_each_input_may_run_along_an_axis_of_its_own(openquake):
    for name, rows in openquake.groupby("model"):
        model, given = load_model(name), scenarios_for(name)
        pairs = [np.resize(getattr(given, key), 5)[1:3] for key in model.needs]
        sparse, full = (
            model.predict(
                Scenario.of(dict(zip(model.needs, grid, strict=True))), rows["imt"], check=False
            )
            for grid in (np.ix_(*pairs), np.meshgrid(*pairs, indexing="ij"))
        )
        assert np.allclose([sparse.mean, sparse.sigma], [full.mean, full.sigma]), name


def test_a_table_of_parameters_counts_in_the_fingerprint():
    one, other = (load_model(f"KothaEtAl2020ESHM20(dl2l={{PGA = {x}}})") for x in (0.1, 0.2))
    assert fingerprint(one) != fingerprint(other)
    assert one.name == "KothaEtAl2020ESHM20(dl2l={PGA=0.1})"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("KuehnEtAl2020SSlab(region=Japan)", "region must be one of GLO, USA-AK"),
        ("ParkerEtAl2020SInter(region=JP)", "saturation_region must be one of JP_Pac, JP_Phi"),
        ("ParkerEtAl2020SInter(region=Cascadia, basin=Seattle)", "name ends in B"),
        ("AtkinsonBoore2006(scale_fac=0.5)", "only together with mag_eq"),
        ("AkkarEtAlRjb2014(adjustment_factor=0)", "adjustment_factor must be"),
        ("ESHM20Craton(tau_quantile=95)", "above 0 and below 1"),
        ("BCHydroESHM20SInter(faba_taper_model=SFunc)", "needs a below b"),
        ("BCHydroESHM20SInter(faba_taper_model=Step, width=3)", "width is no parameter"),
        ("KothaEtAl2020ESHM20(dl2l=0.3)", "a number for each measure"),
        ("KothaEtAl2020ESHM20(dl2l={PGA = 0.3}, sigma_mu_epsilon=1)", "only one of them"),
        ("KothaEtAl2020ESHM20(dl2l={PGV = 0.3})", "dl2l has no value for PGA"),
        ("SiMidorikawa1999Asc(median_factor=2)", "only for a Vs30 of 400, 600 or 800"),
        ("MontalvaEtAl2017SSlab(ergodic=false)", "no single-station sigma"),
    ],
)
def test_refusals(name, message, monkeypatch):
    monkeypatch.setattr("hazard.gmm._hazardlib.is_installed", lambda: False)
    with pytest.raises(InputError, match=message):
        load_model(name).predict(scenarios_for(name), "PGA")


def test_a_ground_that_a_model_lacks_is_refused():
    with pytest.raises(InputError, match="no term for a Vs30 of 180 to 360"):
        load_model("TusaLanger2016Rhypo").predict(scenarios_for(""), "PGA")


def test_a_ratio_has_no_hazard():
    with pytest.raises(InputError, match="predicts a ratio"):
        load_model("StewartEtAl2016VH").caution_outside_in_hazard(Scenario())


def test_vertical_motion_in_a_horizontal_tree_is_warned_of():
    with collected_cautions() as cautions:
        caution_mixed_components([load_model("SBSA16")])
        assert not cautions
        caution_mixed_components([load_model("SBSA16"), load_model("BSSA14")])
    assert [each.kind for each in cautions] == ["model-components-unlike"]


def test_importing_the_models_reads_few_tables():
    code = "import hazard.gmm.coefficients as c; print(c.published_table.cache_info().currsize)"
    read = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert int(read.stdout) < 10  # those of the Baikal model, and of the members of mixtures
