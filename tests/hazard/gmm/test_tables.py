"""Every published model against its authors' verification table."""

import numpy as np
import pandas as pd
import pytest

from hazard.gmm import Scenario, load_model
from hazard.gmm.scenario_table import COLUMNS

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

# OpenQuake's own largest difference from each table of medians, in per cent.
OPENQUAKE = {
    "AS08": 0.06,
    "BA08": 0.54,
    "CB08": 0.001,
    "CY08": 0.05,
    "AB10": 0.05,
    "CF08": 0.05,
    "ASK14": 0.001,
    "BSSA14": 0.002,
    "CB14": 0.001,
    "CY14": 0.005,
    "CY14_extended": 0,
    "Sadigh97_rock": 0.41,
    "Sadigh97_soil": 0.41,
    "Zhao06_interface": 0.39,
    "Zhao06_slab": 0.39,
    "Pezeshk11": 0.001,
    "Campbell03": 0,
    "Toro02": 0,
}
# The same for the tables in the folder "modern", of medians and of sigmas.
MODERN = {
    "StewartEtAl2016VH": (0.46, 0),
    "AkkarEtAlRjb2014": (0, 0),
    "BindiEtAl2014Rjb": (0, 0),
    "CauzziEtAl2014": (0, 0),
    "KothaEtAl2020ESHM20": (0, 0),
    "ESHM20Craton": (0, 0),
    "KaleEtAl2015Turkey": (0, 0),
    "KaleEtAl2015Iran": (0, 0),
    "Idriss2014": (0, 0),
    "ParkerEtAl2020SInter": (0, 0),
    "ParkerEtAl2020SSlab": (0, 0),
    "AbrahamsonGulerce2020SInter": (0, 0),
    "AbrahamsonGulerce2020SSlab": (0, 0),
    "YoungsEtAl1997SInter": (0, 0),
    "YoungsEtAl1997SSlab": (0, 0),
    "KuehnEtAl2020SInter": (0, 0),
    "KuehnEtAl2020SSlab": (0.027, 0),
    "AbrahamsonEtAl2015SInter": (0, 0),
    "AbrahamsonEtAl2015SSlab": (0, 0),
    "AtkinsonBoore2003SInter": (0.062, 0),
    "AtkinsonBoore2003SSlab": (0.062, 0),
    "AtkinsonBoore2006": (0.86, 0),
    "AtkinsonBoore2006Modified2011": (0.88, 0),
    "Allen2012": (0.32, 0),
    "SomervilleEtAl2009NonCratonic": (0.33, 0),
    "SomervilleEtAl2009YilgarnCraton": (0.42, 0.007),
    "ChiouYoungs2008SWISS01": (0.48, 1.9),
    "ZhaoEtAl2006AscSWISS05": (0.32, 0),
}


def differences_percent(reference, name, quantity):
    folder = reference / ("gmm/modern" if name in MODERN else "gmm")
    table = pd.read_csv(folder / f"{name}_{quantity}.csv.gz")
    expected = table.filter(regex=r"^(PG|SA)").copy()
    if (name, quantity) == ("CY14", "median"):  # the table leaves out the authors' floor on SA
        short = [imt for imt in expected if float(imt[3:-1]) <= 0.3]
        expected[short] = expected[short].clip(lower=expected["SA(0.01)"], axis=0)
    inputs = {field: table[column] for field, (column, *_) in COLUMNS.items() if column in table}
    model = load_model(name.removesuffix("_extended"))
    predicted = getattr(model.predict(Scenario(**inputs), list(expected)), quantity)
    assert np.isfinite(predicted).all()
    return 100 * (predicted.T / expected - 1).abs().max()


@pytest.mark.parametrize("name", OPENQUAKE)
def test_medians(reference, name):
    differences = differences_percent(reference, name, "median")
    if name == "BSSA14":  # two columns of that table disagree with the published coefficients
        assert differences.pop("SA(0.21)") < 0.1 + 0.1
        assert differences.pop("SA(0.23)") < 1.8 + 0.1
    assert differences.max() < OPENQUAKE[name] + 0.1


@pytest.mark.parametrize("name", OPENQUAKE)
def test_sigmas(reference, name):
    assert differences_percent(reference, name, "sigma").max() < 0.07


@pytest.mark.parametrize("name", MODERN)
def test_modern_models(reference, name):
    for quantity, of_openquake in zip(("median", "sigma"), MODERN[name], strict=True):
        assert differences_percent(reference, name, quantity).max() < of_openquake + 0.1
