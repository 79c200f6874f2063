"""The models of a study: their components, average SA, inputs of the site, and OpenQuake's."""

import numpy as np
import pytest

from tests.hazard.gmm.fake_hazardlib import installed
from workflows import open_results

SOURCE = """
[[psha.sources]]
name = "domain"
polygon = [[0, 0], [0.5, 0], [0.5, 0.5], [0, 0.5]]
a_value = 3.5
b_value = 1
min_magnitude = 5
max_magnitude = 6
strike_deg = 0
"""
SITE = "sites = [{longitude = 0.2, latitude = 0.2}]\n"


@pytest.fixture
def psha(shelfquake, tmp_path):
    def run(text):
        (tmp_path / "study.toml").write_text(f"[psha]\nreturn_periods_yr = [475]\n{text}{SOURCE}")
        outcome = shelfquake("psha", tmp_path / "study.toml", "--out", tmp_path / "out")
        assert outcome.status == 0, outcome.err
        return open_results(tmp_path / "out").dataset("psha/map").load(), outcome.err

    return run


def test_a_tree_of_unlike_components_is_converted(psha):
    models = 'models = ["Baikal23_rjb", "AB10"]\n'
    mean, said = psha(SITE + models)
    assert "converted to the geometric mean" in said
    assert "without conversion" not in said
    larger, said = psha(SITE + models + 'component = "larger horizontal"\n')
    assert "converted" not in said
    components = [each.attrs["horizontal_component"] for each in (mean, larger)]
    assert components == ["geometric mean", "larger horizontal"]
    assert 1.117 < (larger["level"] / mean["level"]).item() < 1.2  # its sigma is larger too


def test_average_sa_lies_within_the_spectrum_that_it_averages(psha):
    result, _ = psha(SITE + 'models = "BA08"\nimts = ["SA(0.2)", "AvgSA(1.0)", "SA(1.5)"]\n')
    assert (np.diff(result["level"].values.ravel()) < 0).all()


def test_the_back_arc_is_given_for_all_sites_or_for_each(psha):
    model = 'models = "AbrahamsonEtAl2015SInter"\n'
    assumed, said = psha(SITE + model)
    assert "in front of the volcanic arc" in said
    sites = SITE.replace("]", ", {longitude = 0.2, latitude = 0.2, backarc = false}]")
    given, said = psha(sites + model + "backarc = true\n")
    assert "volcanic arc" not in said
    behind, in_front = given["level"].values.ravel()
    assert in_front == pytest.approx(assumed["level"].item(), rel=0.005)
    # Its back-arc term for PGA within 100 km is 0.9969 - ln(100 / 40).
    assert np.log(behind / in_front) == pytest.approx(0.0806, abs=0.005)


def test_a_model_of_openquake_takes_its_columns_from_the_sites(psha, tmp_path, monkeypatch):
    rows = "longitude,latitude,geology,xvf\n0.2,0.2,HOLOCENE,0\n0.2,0.2,JURASSIC,20\n"
    (tmp_path / "sites.csv").write_text(rows)
    with installed(tmp_path, monkeypatch):
        result, _ = psha('models = "OfGeology"\nsites_file = "sites.csv"\ndeterministic = true\n')
    assert result.attrs["ground_motion_models"] == "OfGeology [OpenQuake 1.0]"
    young, old = result["level"].values.ravel()
    assert np.log(young / old) == pytest.approx(0.5 - 0.2, abs=0.01)
