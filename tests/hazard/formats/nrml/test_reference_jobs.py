"""OpenQuake's jobs, unchanged, against its results."""

import numpy as np
import pytest

from hazard.formats.nrml import read_job
from tests.cases import openquake_results as openquake
from workflows import open_results

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

CASES = (
    *("classical_case_24", "demo_multipoint", "disagg_case_1"),
    *("logictree_case_07", "logictree_case_13", "logictree_case_15"),
)


@pytest.mark.parametrize("case", CASES)
def test_curves_are_within_two_per_cent(case, reference):
    folder = reference / "psha/openquake" / case
    differences = openquake.curve_differences(read_job(folder / "job.ini"), folder / "expected")
    assert differences
    assert max(each.max() for each in differences.values()) < 0.02


def test_the_regional_map(reference):
    folder = reference / "psha/regional"
    differences = openquake.map_differences(
        read_job(folder / "job_exact.ini"), folder / "expected/exact/hazard_map-mean.csv.gz"
    )
    assert len(differences) > 15_000
    assert np.median(differences) < 0.003
    assert np.percentile(differences, 99) < 0.02


@pytest.mark.parametrize(
    ("job", "expected"),
    [
        ("regional/job_disagg.ini", "regional/expected/disagg/Mag_Dist_Eps-mean-0.csv.gz"),
        ("openquake/disagg_case_1/job.ini", "openquake/disagg_case_1/expected/Mag_Dist-0.csv"),
    ],
)
def test_disaggregation_shares(job, expected, reference, shelfquake, tmp_path):
    assert shelfquake("psha", reference / "psha" / job, "--out", tmp_path).status == 0
    results = open_results(tmp_path)
    assert openquake.share_differences(results, reference / "psha" / expected).max() < 0.01
    means = results.table("disaggregation_means")
    summed = results.table("disaggregation").groupby(["site", "imt", "level"], sort=False)
    np.testing.assert_allclose(summed["annual_rate"].sum(), means["annual_rate"], rtol=1e-4)
    np.testing.assert_allclose(means["annual_rate"] * means["return_period_yr"], 1, rtol=0.025)


def test_the_national_model_of_australia(reference):
    folder = reference / "psha/nsha18"
    differences = openquake.curve_differences(read_job(folder / "job.ini"), folder / "expected")
    assert len(differences) == 2
    assert max(each.max() for each in differences.values()) < 0.005
