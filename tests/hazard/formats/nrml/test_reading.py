"""What NRML may hold beyond the reference jobs, and what is refused."""

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard.formats.nrml import read_job, read_source_model
from hazard.sources import Discretisation

JOB = """[general]
calculation_mode = classical
sites = 0.1 0.1
reference_vs30_value = 760
rupture_mesh_spacing = 2
width_of_mfd_bin = 0.1
source_model_logic_tree_file = tree.xml
gsim = BooreAtkinson2008
investigation_time = 50
intensity_measure_types_and_levels = {"PGA": logscale(0.01, 1, 3)}
truncation_level = 3
maximum_distance = {"default": 200}
"""
LAW = '<truncGutenbergRichterMFD aValue="4" bValue="1" minMag="5" maxMag="7"/>'


def fault(name, law=LAW, more=""):
    return f"""<simpleFaultSource id="{name}" tectonicRegion="crust">
<simpleFaultGeometry><gml:LineString><gml:posList>0 0 0 0.5</gml:posList></gml:LineString>
<dip>60</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth>
</simpleFaultGeometry><magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
{law}<rake>90</rake>{more}</simpleFaultSource>"""


def branch_set(kind, values, applies="", weight=None):
    branches = "".join(
        f'<logicTreeBranch branchID="{kind}{number}"><uncertaintyModel>{value}</uncertaintyModel>'
        f"<uncertaintyWeight>{weight or 1 / len(values)}</uncertaintyWeight></logicTreeBranch>"
        for number, value in enumerate(values)
    )
    return f'<logicTreeBranchSet uncertaintyType="{kind}" {applies}>{branches}</logicTreeBranchSet>'


def write_job(folder, sources=None, branch_sets="", settings=""):
    model = f"<nrml><sourceModel>{sources or fault('a') + fault('b')}</sourceModel></nrml>"
    (folder / "model.xml").write_text(model)
    first = branch_set("sourceModel", ["model.xml"])
    (folder / "tree.xml").write_text(f"<nrml><logicTree>{first}{branch_sets}</logicTree></nrml>")
    (folder / "job.ini").write_text(JOB + settings)
    return folder / "job.ini"


def test_branch_sets_on_separate_sources_are_independent_choices(tmp_path):
    sets = branch_set("maxMagGRAbsolute", [6.5, 7.5], 'applyToSources="a"')
    sets += branch_set("simpleFaultDipRelative", [-10, 0, 10], 'applyToSources="b"')
    sets += branch_set("abGRAbsolute", ["3 1", "3 0.9"], 'applyToSources="a"')
    tree = read_job(write_job(tmp_path, branch_sets=sets)).calculation.tree
    dips, laws = tree.source_models[0].choices
    assert tree.path_count == 12
    assert [each.sources[0].surface.dip_deg for each in dips] == [50, 60, 70]
    last = laws[-1].sources[0].recurrence
    assert last.annual_rate == pytest.approx(10 ** (3 - 0.9 * 5) - 10 ** (3 - 0.9 * 7.5))


def test_a_branch_set_may_follow_one_branch_only(tmp_path):
    sets = branch_set("maxMagGRAbsolute", [6.5, 7.5], 'applyToSources="a"')
    applies = 'applyToSources="b" applyToBranches="maxMagGRAbsolute1"'
    sets += branch_set("simpleFaultDipAbsolute", [45, 90], applies)
    tree = read_job(write_job(tmp_path, branch_sets=sets)).calculation.tree
    assert [path.weight for path in tree.paths()] == [0.5, 0.25, 0.25]


@pytest.mark.parametrize(("kind", "shift"), [("bGRRelative", 0.1), ("maxMagGRRelative", 0.3)])
def test_a_relative_change_keeps_the_moment_rate(kind, shift, tmp_path):
    def moment(a, b, largest):
        return 10 ** (9.05 + a) * b / (1.5 - b) * np.diff(10 ** ((1.5 - b) * np.r_[5, largest]))

    tree = read_job(write_job(tmp_path, branch_sets=branch_set(kind, [shift]))).calculation.tree
    law = next(tree.sources())[0].recurrence
    assert (law.b_value, law.max_magnitude) != (1, 7)
    assert moment(law.a_value, law.b_value, law.max_magnitude) == pytest.approx(
        moment(4, 1, 7), 1e-4
    )


def test_the_characteristic_rate_lies_on_the_plateau(tmp_path):
    law = """<YoungsCoppersmithMFD minMag="5" bValue="1" binWidth="0.1" characteristicMag="6.75"
        characteristicRate="0.005"/>"""
    write_job(tmp_path, fault("a", law))
    magnitudes, rates = read_source_model(tmp_path / "model.xml")[0].recurrence.bins(
        Discretisation()
    )
    np.testing.assert_allclose(rates[magnitudes > 6.5], [0.001] * 5)
    assert rates[0] / rates[10] == pytest.approx(10)


def test_sites_take_the_ground_of_the_nearest_point_of_a_site_model(tmp_path):
    (tmp_path / "ground.csv").write_text("lon,lat,vs30\n0,0,300\n0.12,0.1,450\n")
    job = read_job(write_job(tmp_path, settings="site_model_file = ground.csv\n"))
    assert job.sites.vs30_m_s.tolist() == [450]


def test_a_short_cut_is_not_taken_and_says_so(tmp_path):
    with pytest.warns(MethodWarning, match="pointsource_distance is a short cut not taken"):
        read_job(write_job(tmp_path, settings="pointsource_distance = 50\n"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"settings": "keep_trt = crust"}, "line 13, keep_trt: this setting is not supported"),
        ({"settings": "amplification_csv = a.csv"}, "amplification_csv: this setting is not"),
        ({"settings": "minimum_magnitude = __import__('os')"}, "minimum_magnitude: expected"),
        ({"settings": "poes = 10"}, "poes: probabilities must lie between 0 and 1"),
        ({"sources": fault("a", more="<colour/>")}, "line 5: <colour> is not supported"),
        ({"sources": '<volcanoSource id="k"/>'}, "<volcanoSource> is not supported"),
        ({"sources": '<sourceGroup src_interdep="often"/>'}, "src_interdep"),
        ({"sources": fault("a").replace(">60<", ">6,0<")}, "line 3: dip must hold numbers"),
        ({"sources": "<simpleFaultSource>"}, "not well-formed XML"),
        ({"branch_sets": branch_set("bGRRelative", [0, 0.1], weight=0.4)}, "sum to 0.8"),
        ({"branch_sets": branch_set("rakeAbsolute", ["x"])}, "rakeAbsolute is not supported"),
        ({"branch_sets": branch_set("bGRRelative", [0], 'applyToSources="c"')}, "'c', which is no"),
    ],
)
def test_what_would_change_the_answer_is_refused_by_name(change, message, tmp_path):
    with pytest.raises(InputError) as raised:
        read_job(write_job(tmp_path, **change))
    assert message in str(raised.value)


def test_xml_entities_are_refused(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text('<!DOCTYPE nrml [<!ENTITY a "aa">]><nrml><sourceModel name="&a;"/></nrml>')
    with pytest.raises(InputError, match="XML entities are not allowed"):
        read_source_model(path)


def edited_job(folder, old, new):
    path = write_job(folder)
    assert old in JOB
    path.write_text(JOB.replace(old, new))
    return path


def test_sites_without_a_header_and_a_site_model_in_xml(tmp_path):
    site = '<site lon="{}" lat="0" vs30="{}" vs30Type="{}" z1pt0="{}" z2pt5="-999"/>'
    sites = site.format(0, 300, "measured", 50) + site.format(1, 900, "inferred", -999)
    (tmp_path / "ground.xml").write_text(f"<nrml><siteModel>{sites}</siteModel></nrml>")
    (tmp_path / "sites.csv").write_text("0.95,0.01\n0.02,0.01\n")
    settings = "sites_csv = sites.csv\nsite_model_file = ground.xml"
    read = read_job(edited_job(tmp_path, "sites = 0.1 0.1", settings)).sites
    assert (read.vs30_m_s.tolist(), read.vs30_measured.tolist()) == ([900, 300], [0, 1])
    np.testing.assert_array_equal(read.z1_m, [np.nan, 50])


def test_each_point_of_a_multi_point_source_has_its_own_rates(tmp_path):
    source = """<multiPointSource id="m"><multiPointGeometry><posList>0 0 1 1</posList>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></multiPointGeometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<nodalPlaneDist><nodalPlane strike="0" dip="90" rake="0" probability="1"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth depth="5" probability="1"/></hypoDepthDist>
<multiMFD kind="incrementalMFD" size="2"><min_mag>5 6</min_mag><bin_width>0.5</bin_width>
<occurRates>0.3 0.2 0.1</occurRates><lengths>2 1</lengths></multiMFD></multiPointSource>"""
    (points,) = read_source_model(write_job(tmp_path, source).with_name("model.xml"))
    laws = [(law.magnitudes, law.annual_rates) for law in points.recurrences]
    assert laws == [((5, 5.5), (0.3, 0.2)), ((6,), (0.1,))]
    with pytest.raises(InputError, match="the lengths sum to 4, not 3"):
        read_job(write_job(tmp_path, source.replace(">2 1<", ">2 2<")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[general]", "", "not a valid job.ini"),
        ("classical", "event_based", "event_based is not supported"),
        ("sites = 0.1 0.1", "", "give one of sites"),
        ("sites = 0.1 0.1", "sites = 0.1", "each point needs a longitude"),
        ("sites = 0.1 0.1", "region = 0 0, 1 0, 1 1\nregion_grid_spacing = 0", "must be above 0"),
        ("level = 3", "level = three", "'three' is not a number"),
        ("level = 3", "level = 3\nstd = perhaps", "write true or false"),
        ("level = 3", "level = 3\npoes = 10", "between 0 and 1"),
        ("level = 3", "level = 3\nsource_id = c", "there is no source 'c'"),
        ("level = 3", "level = 3\n[more]\ntruncation_level = 2", "given twice"),
        ('{"default": 200}', '{"slab": [(5, 100), (8, 200)]}', "no value for 'crust'"),
        ('{"default": 200}', "[5, 200]", "write a distance, or pairs"),
        ('{"PGA": logscale(0.01, 1, 3)}', "[0.1]", "write it as"),
    ],
)
def test_a_faulty_setting_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_job(edited_job(tmp_path, old, new))
