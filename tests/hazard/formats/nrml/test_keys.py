"""The keys of a job.ini: honoured, harmless or refused, and a refusal that names all at once."""

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard.formats.nrml import read_job
from hazard.gmm import Scenario, load_model
from hazard.psha import hazard_curves
from tests.hazard.formats.nrml.test_reading import JOB, branch_set, edited_job, fault, write_job

FOCUS = """<pointSource id="p" tectonicRegion="crust"><pointGeometry><Point><pos>0.1 0.1</pos>
</Point><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth>
</pointGeometry><magScaleRel>PointMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<incrementalMFD minMag="6" binWidth="0.1"><occurRates>0.01</occurRates></incrementalMFD>
<nodalPlaneDist><nodalPlane strike="0" dip="90" rake="0" probability="1"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth depth="5" probability="1"/></hypoDepthDist></pointSource>"""


def test_keys_that_change_no_curve_are_accepted_in_silence(tmp_path):
    keys = "minimum_engine_version = 3.20\nminimum_intensity = 0.05\nses_per_logic_tree_path = 9\n"
    keys += "structural_vulnerability_file = v.xml\nexposure_file = e.xml\ntile_spec = [1,2]\n"
    assert read_job(write_job(tmp_path, settings=keys)).calculation == (
        read_job(write_job(tmp_path)).calculation
    )


def test_a_misspelt_key_has_no_effect_and_says_so(tmp_path):
    with pytest.warns(MethodWarning, match="minimun_magnitude is not.*mean minimum_magnitude"):
        job = read_job(write_job(tmp_path, settings="minimun_magnitude = 6"))
    assert job.calculation.reach.min_magnitude == 0


def test_source_nodes_keeps_the_sources_of_those_kinds(tmp_path):
    job = read_job(write_job(tmp_path, fault("a") + FOCUS, settings="source_nodes = pointSource"))
    assert [source.name for source, _ in job.calculation.tree.sources()] == ["p"]


def test_a_missing_mesh_spacing_is_that_of_openquake(tmp_path):
    with pytest.warns(MethodWarning, match="rupture_mesh_spacing is not given"):
        job = read_job(edited_job(tmp_path, "rupture_mesh_spacing = 2", ""))
    assert job.calculation.steps.fault_step_km == 5


def test_a_site_above_a_focus_feels_it_from_the_minimum_distance(tmp_path):
    scenario = Scenario(magnitude=6, rjb_km=30, vs30_m_s=760, rake_deg=0)
    median_g = np.exp(load_model("BooreAtkinson2008").predict(scenario, ["PGA"]).mean.item())
    path = write_job(tmp_path, FOCUS, settings="minimum_distance = 30")
    path.write_text(path.read_text().replace("logscale(0.01, 1, 3)", f"[{median_g}]"))
    job = read_job(path)
    rate = hazard_curves(job.calculation, job.sites).annual_rate.item()
    assert rate == pytest.approx(0.01 / 2, rel=1e-4)


def test_a_refusal_names_all_that_a_job_lacks_and_each_once(tmp_path):
    sources = "\n".join(fault(name).replace("WC1994", "Nobody1900") for name in "abc")
    sets = branch_set("colourAbsolute", [1]) + "\n" + branch_set("smellRelative", [1])
    path = write_job(tmp_path, sources, sets)
    models = branch_set("gmpeModel", ["Anon1901"], 'applyToTectonicRegionType="crust"')
    models += branch_set("gmpeModel", ["Unused1902"], 'applyToTectonicRegionType="slab"')
    (tmp_path / "models.xml").write_text(f"<nrml><logicTree>{models}</logicTree></nrml>")
    job = JOB.replace("gsim = BooreAtkinson2008", "gsim_logic_tree_file = models.xml")
    path.write_text(job + "amplification_csv = a.csv\nminimum_distance = 5\npoes = 0.1\n")
    with pytest.raises(InputError) as raised:
        read_job(path)
    lacking = "Nobody1900", "colourAbsolute", "smellRelative", "Anon1901", "amplification_csv"
    problems = raised.value.problems
    assert [sum(name in problem for problem in problems) for name in lacking] == [1] * 5
    assert len(problems) == 5
    assert "and at 2 more places" in str(raised.value)


def test_a_set_to_collapse_that_is_not_in_the_tree_is_named(tmp_path):
    attributes = 'branchSetID="set" applyToTectonicRegionType="crust"'
    models = branch_set("gmpeModel", ["BooreAtkinson2008", "ChiouYoungs2008"], attributes)
    (tmp_path / "models.xml").write_text(f"<nrml><logicTree>{models}</logicTree></nrml>")
    keys = "gsim_logic_tree_file = models.xml\ncollapse_gsim_logic_tree = other"
    with pytest.warns(MethodWarning, match="has no branch set other"):
        job = read_job(edited_job(tmp_path, "gsim = BooreAtkinson2008", keys))
    assert job.calculation.tree.path_count == 2


def test_a_region_with_no_distance_takes_the_longest_as_in_openquake(tmp_path):
    with pytest.warns(MethodWarning, match=r"maximum_distance \(crust\) is not given"):
        job = read_job(edited_job(tmp_path, '{"default": 200}', '{"slab": 300, "arc": 100}'))
    assert job.calculation.reach_in("crust").distances_km == (300,)
