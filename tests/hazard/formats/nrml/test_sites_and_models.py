"""A job's sites, their ground, and its models with their parameters."""

import numpy as np
import pytest

from hazard import InputError
from hazard._cautions import collected_cautions
from hazard.formats.nrml import read_job
from hazard.gmm import Component
from tests.hazard.formats.nrml.test_keys import FOCUS
from tests.hazard.formats.nrml.test_reading import JOB, LAW, branch_set, fault, write_job
from tests.hazard.gmm.fake_hazardlib import installed

NO_SITES = ("sites = 0.1 0.1", "")
NO_REFERENCE = ("reference_vs30_value = 760", "")
GSIM = "gsim = BooreAtkinson2008"
Z2P5 = "reference_depth_to_2pt5km_per_sec"
MINE = """
from hazard.gmm import GroundMotionModel

class Mine(GroundMotionModel):
    needs, measures = ("magnitude", "backarc", "site_xvf"), ("PGA",)

    def evaluate(self, scenario, imt):
        return scenario.site_xvf, 0.5
"""
OWN_MODEL = (GSIM, "gsim = mine.py")


@pytest.fixture
def job(tmp_path):
    """Reads the plain job with more settings, replacements and files. Gives it and its warnings."""

    def read(settings, *replacements, **files):
        path, text = write_job(tmp_path), JOB
        for old, new in replacements:
            text = text.replace(old, new)
        path.write_text(text + settings)
        for name, content in {"mine_py": MINE, **files}.items():
            (tmp_path / name.replace("_", ".")).write_text(content)
        with collected_cautions() as cautions:
            return read_job(path), [each.kind for each in cautions]

    return read


def test_a_site_far_from_the_site_model_is_refused(job):
    far = {"m_csv": "lon,lat,vs30\n0.1,0.2,200\n41,40,1100"}
    with pytest.raises(InputError, match=r"no point within 8 km of 1 of the 1 sites.* 11 km away"):
        job("site_model_file = m.csv", **far)
    read, _ = job("site_model_file = m.csv\nmax_site_model_distance = 12", **far)
    assert read.sites.vs30_m_s.tolist() == [200]


def test_a_grid_may_overhang_its_site_model_but_not_miss_it(job):
    grid = "region = 0 0, 0 1, 1 1, 1 0\nregion_grid_spacing = 20\nsite_model_file = m.csv"
    assert "site-model-far" in job(grid, NO_SITES, m_csv="lon,lat,vs30\n0,0,200")[1]
    with pytest.raises(InputError, match=r"no point within 28\.3 km"):
        job(grid, NO_SITES, m_csv="lon,lat,vs30\n40,40,200")


def test_the_grid_of_a_region_is_that_of_openquake(job):
    """The corners of the 49 sites of OpenQuake 3.26.2."""
    region = "region = -0.5 -0.5, -0.5 0.5, 0.5 0.5, 0.5 -0.5\nregion_grid_spacing = 20"
    sites = job(region, NO_SITES)[0].sites
    assert len(sites) == 49
    ends = [function(axis) for axis in (sites.longitude, sites.latitude) for function in (min, max)]
    np.testing.assert_allclose(ends, [-0.50002, 0.57923, -0.57918, 0.50001], atol=2e-5)


def test_the_reference_ground_comes_before_the_columns_of_sites_csv(job):
    table = {"s_csv": "lon,lat,vs30\n0,0.1,200\n0.1,0.1,1100"}
    read, cautions = job("sites_csv = s.csv", NO_SITES, **table)
    assert (read.sites.vs30_m_s.tolist(), cautions) == ([760, 760], ["ground-of-sites-overridden"])
    read, cautions = job("sites_csv = s.csv", NO_SITES, NO_REFERENCE, **table)
    assert (read.sites.vs30_m_s.tolist(), cautions) == ([200, 1100], [])


def test_a_vs30_that_nobody_gave_is_refused_or_said(job):
    with pytest.raises(InputError, match="reference_vs30_value is missing"):
        job("", NO_REFERENCE)
    assert job("site_model_file = m.csv", NO_REFERENCE, m_csv="lon,lat\n0.1,0.1")[1] == [
        "vs30-assumed"
    ]


def test_several_overrides_multiply_the_sites_that_have_no_vs30(job):
    settings = "site_model_file = m.csv\noverride_vs30 = 300 760"
    sites = job(settings, NO_SITES, m_csv="lon,lat,vs30\n0,0,-999\n0,1,500")[0].sites
    assert sites.vs30_m_s.tolist() == [300, 760, 500]
    assert (sites.z1_m[1], sites.z2p5_km[1]) == pytest.approx((41.3, 0.607), rel=0.002)


@pytest.mark.parametrize(
    "files",
    [
        {"m_csv": "lon,lat,backarc,xvf\n1,1,false,5\n0.1,0.1,true,-20"},
        {"m_xml": '<nrml><siteModel><site lon="1" lat="1" backarc="False" xvf="5"/>'
                  '<site lon="0.1" lat="0.1" backarc="True" xvf="-20"/></siteModel></nrml>'},
    ],
)  # fmt: skip
def test_the_columns_that_a_users_model_needs_are_read(job, files):
    name = next(iter(files)).replace("_", ".")
    others = job(f"site_model_file = {name}", OWN_MODEL, **files)[0].sites.others
    assert {name: values.tolist() for name, values in others.items()} == {
        "backarc": [1],
        "site_xvf": [-20],
    }
    with pytest.raises(InputError, match="Mine needs xvf at each site"):
        job("", OWN_MODEL)


def test_a_column_that_no_model_needs_may_hold_anything(job):
    table = "lon,lat,vs30,region\n0.1,0.1,300,Irkutsk"
    assert job("site_model_file = m.csv", m_csv=table)[0].sites.others == {}


def test_a_collapsed_branch_set_is_one_mixture(job):
    attributes = 'branchSetID="set" applyToTectonicRegionType="crust"'
    tree = branch_set("gmpeModel", ["BooreAtkinson2008", "ChiouYoungs2008"], attributes)
    settings = (GSIM, "gsim_logic_tree_file = g.xml")
    xml = f"<nrml><logicTree>{tree}</logicTree></nrml>"
    read, _ = job("collapse_gsim_logic_tree = set", settings, g_xml=xml)
    [model] = read.calculation.tree.used_models
    assert [(weight, part.name) for weight, part in model.parts] == [(0.5, "BA08"), (0.5, "CY08")]


def test_a_tree_with_attributes_toml_and_conversion(job, tmp_path, monkeypatch):
    models = ["Larger", "\n  [BooreAtkinson2008]\n  median_factor = 1.5\n"]
    tree = branch_set("gmpeModel", models, 'applyToTectonicRegionType="crust"')
    tree = tree.replace("<uncertaintyModel>", '<uncertaintyModel shift="0.5">', 1)
    files = {"g_xml": f"<nrml><logicTree>{tree}</logicTree></nrml>"}
    with installed(tmp_path, monkeypatch):
        plain, converted = (
            job(settings, (GSIM, "gsim_logic_tree_file = g.xml"), **files)[0].calculation.tree
            for settings in ("", "horiz_comp_to_geom_mean = true")
        )
    names = ["Larger(shift=0.5) [OpenQuake 1.0]", "BA08(median_factor=1.5)"]
    assert [model.name for model in plain.used_models] == names
    assert {model.component for model in converted.used_models} == {Component.GEOMETRIC_MEAN}


@pytest.mark.parametrize(
    ("model", "settings", "expected"),
    [
        ("ParkerEtAl2020SInterJapanPac", f"{Z2P5} = 5", ["basin-term-differs"]),
        ("ParkerEtAl2020SSlabCascadia(median_factor=2)", f"{Z2P5} = 5", ["basin-term-differs"]),
        ("ParkerEtAl2020SInterJapanPac", "", ["basin-depth-not-given"]),
        ("ParkerEtAl2020SInter", f"{Z2P5} = 5", []),
        ("ChiouYoungs2014", f"{Z2P5} = 5", ["basin-depth-not-given"]),
        ("CampbellBozorgnia2014", f"{Z2P5} = 5", []),
        ("AbrahamsonEtAl2015SSlab", "reference_backarc = true", ["reference-backarc-taken"]),
        ("AbrahamsonEtAl2015SSlab", "reference_backarc = false", []),
        ("AbrahamsonEtAl2015SSlab", "reference_backarc = true\nsite_model_file = m.csv", []),
    ],
)
def test_ground_that_openquake_takes_otherwise_is_said(job, model, settings, expected):
    table = "lon,lat,vs30,backarc\n0.1,0.1,400,1"
    assert job(settings, (GSIM, f"gsim = {model}"), m_csv=table)[1] == expected


@pytest.mark.parametrize(
    ("second", "named", "is_said"),
    [
        (fault("a", LAW.replace('"4"', '"3"')), "a", True),
        (fault("a", LAW.replace('"4"', '"4.0"')), "a", False),
        (fault("a", LAW.replace('"4"', '"3"')) + fault("b"), "b", False),
        (fault("a").replace('id="a"', 'id="a" name="other"'), "a", True),
    ],
    ids=["different", "the same", "not named", "another title"],
)
def test_branches_on_an_id_that_different_sources_share_are_said(job, second, named, is_said):
    sets = branch_set("sourceModel", ["model.xml", "second.xml"])
    sets += branch_set("maxMagGRAbsolute", [6, 8], f'applyToSources="{named}"')
    read, cautions = job(
        "",
        tree_xml=f"<nrml><logicTree>{sets}</logicTree></nrml>",
        second_xml=f"<nrml><sourceModel>{second}</sourceModel></nrml>",
    )
    assert cautions == ["shared-source-id-changed"] * is_said
    changed = [source for source, _ in read.calculation.tree.sources() if source.name == named]
    assert {source.recurrence.max_magnitude for source in changed} == {6, 8}


def test_a_refusal_lists_what_the_sound_models_lack_beside_an_unknown_one(job):
    models = ["Nope2020", "SiMidorikawa1999Asc", "mine.py", "BooreAtkinson2008"]
    tree = branch_set("gmpeModel", models, 'applyToTectonicRegionType="crust"')
    tree += branch_set("gmpeModel", ["BooreAtkinson2008"], weight=0.5)
    changes = (GSIM, "gsim_logic_tree_file = g.xml"), ('"PGA"', '"SA(5.0)"'), NO_REFERENCE
    with pytest.raises(InputError) as refusal:
        job("", *changes, g_xml=f"<nrml><logicTree>{tree}</logicTree></nrml>")
    for lack in (
        "model 'Nope2020'",
        "sum to 0.5",
        "SiMidorikawa1999Asc does not predict SA(5.0)",
        "Mine does not predict SA(5.0)",
        "Mine needs xvf",
        "reference_vs30_value is missing",
    ):
        assert lack in str(refusal.value)


@pytest.mark.parametrize(
    ("source", "sets"),
    [
        (FOCUS.replace(">20<", ">4<"), ""),
        (FOCUS, branch_set("setLowerSeismDepthAbsolute", [4, 25])),
        (FOCUS, branch_set("setLowerSeismDepthRelative", [-16])),
    ],
    ids=["as written", "absolute", "relative"],
)
def test_a_hypocentre_outside_its_layer_is_refused_in_the_words_of_the_job(source, sets, tmp_path):
    with pytest.raises(InputError, match=r"<hypoDepthDist> has 5 km, outside .* 0 to 4 km; widen"):
        read_job(write_job(tmp_path, source, sets))
