"""The hazard integral runs the models in single precision, on both sides of all their hinges."""

import numpy as np
import pytest

from hazard.gmm import BUILT_IN_MODELS, Scenario
from hazard.gmm.built_in import ALIASES

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning", "error::RuntimeWarning")

MODELS = {m.name: m for m in (*BUILT_IN_MODELS, *ALIASES.values()) if m.allows_float32}
ON_FEW_GROUNDS = ("TusaLanger", "SiMidorikawa")


def scenarios(name):
    random = np.random.default_rng(0)

    def any_of(*values):
        return random.choice(np.array(values, dtype=float), 1000)

    rjb_km = any_of(0, 1, 5, 10, 15, 20, 30, 40, 50, 70, 80, 100, 120, 140, 200, 300, 1000)
    ztor_km = any_of(0, 1, 3, 10, 20, 50, 100)
    vs30_m_s = (50, 150, 180, 300, 360, 450, 750, 760, 800, 1100, 1500, 2000, 3000, 5000)
    return {
        "magnitude": any_of(*np.arange(80, 185) / 20),
        "rake_deg": any_of(-180, -150, -120, -90, -60, -45, -30, 0, 30, 45, 90, 135, 150),
        "dip_deg": any_of(10, 30, 45, 70, 90),
        "ztor_km": ztor_km,
        "width_km": any_of(0.01, 3, 15, 80),
        "hypo_depth_km": ztor_km + any_of(0, 5, 10),
        "rjb_km": rjb_km,
        "rrup_km": np.hypot(rjb_km, ztor_km) + 0.001,
        "rx_km": rjb_km * any_of(-1, 0, 1) + any_of(0, 2),
        "ry0_km": rjb_km * any_of(0, 0.5),
        "repi_km": rjb_km + 1,
        "rhypo_km": np.hypot(rjb_km + 1, ztor_km + 5),
        "vs30_m_s": any_of(400, 600, 800) if name.startswith(ON_FEW_GROUNDS) else any_of(*vs30_m_s),
        "vs30_measured": any_of(0, 1),
        "z1_m": any_of(np.nan, 0, 40, 500, 3000),
        "z2p5_km": any_of(np.nan, 0.5, 1, 3, 8),
        "backarc": any_of(0, 1),
        "region": any_of(0, 1, 3),
        "site_xvf": any_of(-200, 0, 50),
    }


@pytest.mark.parametrize("name", MODELS)
def test_single_precision_moves_no_motion_by_a_hundredth_of_a_per_cent(name):
    model, inputs = MODELS[name], scenarios(name)
    imts = [kind for kind in model.measures if kind != "SA"] + [f"SA({t})" for t in model.periods_s]
    single = {key: values.astype(np.float32) for key, values in inputs.items()}
    exact, rough = (model.predict(Scenario.of(s), imts, check=False) for s in (inputs, single))
    assert (exact.mean.dtype, rough.mean.dtype) == (np.float64, np.float32)
    np.testing.assert_allclose(rough.mean, exact.mean, rtol=0, atol=1e-4)
    np.testing.assert_allclose(rough.sigma, exact.sigma, rtol=0, atol=1e-4)
