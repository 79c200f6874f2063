"""The forms of NRML's tree of sources: each must hold the paths that its author wrote."""

import itertools
import math

import pytest

from hazard import MethodWarning
from hazard.formats.nrml import read_job
from hazard.sources.point_ruptures import point_ruptures
from tests.hazard.formats.nrml.test_keys import FOCUS
from tests.hazard.formats.nrml.test_reading import branch_set, edited_job, fault, write_job


def own_set(kind, values, source, applies=""):
    text = branch_set(kind, values, f'applyToSources="{source}" {applies}')
    return text.replace(f'branchID="{kind}', f'branchID="{source}{kind}')


def tree_of(folder, names, sets):
    return read_job(write_job(folder, "".join(map(fault, names)), sets)).calculation.tree


def laws_along(tree, path):
    forks = tree.source_models[path.source_model].all_choices
    held = [fork[pick].sources for fork, pick in zip(forks, path.alternatives, strict=True)]
    laws = {source.name: source.recurrence for source in itertools.chain(*held)}
    return tuple((laws[n].max_magnitude, round(laws[n].b_value, 9)) for n in sorted(laws))


def test_a_shift_of_every_source_keeps_its_place_among_their_own_branches(tmp_path):
    sets = "".join(own_set("abGRAbsolute", ["4 0.8", "4 0.9"], name) for name in "abcdef")
    sets += branch_set("bGRRelative", [0, 0.25])
    sets += own_set("maxMagGRAbsolute", [6, 8], "a", 'applyToBranches="bGRRelative1"')
    tree = tree_of(tmp_path, "abcdefg", sets)
    expected = {}
    for slopes in itertools.product((0.8, 0.9), repeat=6):
        for shift, largest, weight in (0, 7, 0.5), (0.25, 6, 0.25), (0.25, 8, 0.25):
            shifted = [round(slope + shift, 9) for slope in (*slopes, 1)]
            expected[tuple(zip([largest, *[7] * 6], shifted, strict=True))] = weight / 64
    assert {laws_along(tree, path): path.weight for path in tree.paths()} == expected
    assert tree.path_count == 192


def test_a_tree_grows_with_its_sources_and_not_with_its_paths(tmp_path):
    names = [f"s{number}" for number in range(30)]
    sets, parents = branch_set("bGRRelative", [-0.1, 0, 0.1, 0.2]), "sourceModel0"
    for name in names:  # older files chain each set to all the branches of the last
        sets += own_set("maxMagGRAbsolute", [7, 8], name, f'applyToBranches="{parents}"')
        parents = f"{name}maxMagGRAbsolute0 {name}maxMagGRAbsolute1"
    tree = tree_of(tmp_path, names, sets)
    assert tree.path_count == 4 * 2**30
    assert len(list(tree.sources())) == 4 * 2 * 30
    assert math.fsum(weight for _, weight in tree.sources()) == pytest.approx(30)


def test_extensions_are_independent_and_may_be_empty_or_have_branches(tmp_path):
    sets = ""
    for number in range(20):
        model = f"<nrml><sourceModel>{fault(f'x{number}')}</sourceModel></nrml>"
        (tmp_path / f"{number}.xml").write_text(model)
        sets += branch_set("extendModel", [f"{number}.xml", ""])
    tree = tree_of(tmp_path, "a", sets + own_set("maxMagGRAbsolute", [6, 8], "x3"))
    assert tree.path_count == 2**21
    weights = {(s.name, s.recurrence.max_magnitude): weight for s, weight in tree.sources()}
    assert [weights[key] for key in [("a", 7), ("x0", 7), ("x3", 6), ("x3", 8)]] == [
        1, 0.5, 0.25, 0.25
    ]  # fmt: skip


def test_the_weights_of_models_by_measure_are_read(tmp_path):
    models = branch_set(
        "gmpeModel", ["BooreEtAl2014", "ChiouYoungs2014"], 'applyToTectonicRegionType="crust"'
    )
    for weight in 0.1, 0.9:
        own = f'<uncertaintyWeight imt="PGA">{weight}</uncertaintyWeight>'
        models = models.replace("</uncertaintyModel><unc", f"</uncertaintyModel> {own}<unc", 1)
    (tmp_path / "models.xml").write_text(f"<nrml><logicTree>{models}</logicTree></nrml>")
    job = edited_job(tmp_path, "gsim = BooreAtkinson2008", "gsim_logic_tree_file = models.xml")
    branches = read_job(job).calculation.tree.models["crust"]
    by_measure = [[(str(imt), w) for imt, w in each.weights_by_measure] for each in branches]
    assert by_measure == [[("PGA", 0.1)], [("PGA", 0.9)]]


def test_a_set_that_names_no_branches_follows_only_the_set_before_it(tmp_path):
    sets = branch_set("maxMagGRAbsolute", [6, 8])
    sets += branch_set("bGRAbsolute", [0.8], 'applyToBranches="maxMagGRAbsolute1"')
    sets += branch_set("maxMagGRRelativeNoMoBalance", [0.5])
    with pytest.warns(MethodWarning, match="only on the paths that come through the set before"):
        tree = tree_of(tmp_path, "a", sets)
    assert [laws_along(tree, path) for path in tree.paths()] == [((6, 1),), ((8.5, 0.8),)]


def test_a_branch_may_name_one_member_of_an_exclusive_group(tmp_path):
    group = f'<sourceGroup src_interdep="mutex" srcs_weights="0.5 0.5">{fault("a")}{fault("b")}'
    job = write_job(tmp_path, f"{group}</sourceGroup>", own_set("maxMagGRAbsolute", [6, 8], "b"))
    groups = [source for source, _ in read_job(job).calculation.tree.sources()]
    largest = [[member.recurrence.max_magnitude for member in each.members] for each in groups]
    assert largest == [[7, 6], [7, 8]]


def test_a_multi_point_source_takes_the_last_change_or_on_request_every_one(tmp_path):
    points = """<multiPointSource id="m"><multiPointGeometry><posList>0 0 1 1</posList>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></multiPointGeometry>
<multiMFD kind="truncGutenbergRichterMFD" size="2"><a_val>2 3</a_val><b_val>1</b_val>
<min_mag>5</min_mag><max_mag>6 7</max_mag></multiMFD><magScaleRel>WC1994</magScaleRel>
<ruptAspectRatio>1</ruptAspectRatio>"""
    points += FOCUS[FOCUS.index("<nodalPlaneDist>") :].replace("pointS", "multiPointS")
    sets = branch_set("maxMagGRRelative", [0.5]) + branch_set("bGRRelative", [0.25])
    with pytest.warns(MethodWarning, match=r"OpenQuake 3\.26, only the last is applied"):
        ((source, _),) = read_job(write_job(tmp_path, points, sets)).calculation.tree.sources()
    laws = [(law.max_magnitude, law.b_value) for law in source.recurrences]
    assert laws == [(6, 1.25), (7, 1.25)]
    job = read_job(write_job(tmp_path, points, sets, "apply_every_change = true"))
    ((source, _),) = job.calculation.tree.sources()
    laws = [(law.max_magnitude, law.b_value) for law in source.recurrences]
    assert laws == [(6.5, 1.25), (7.5, 1.25)]


def test_points_of_one_shape_each_keep_their_own_a(tmp_path):
    points = """<multiPointSource id="m"><multiPointGeometry><posList>0 0 1 1 2 2</posList>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></multiPointGeometry>
<multiMFD kind="truncGutenbergRichterMFD" size="3"><a_val>2 3 4</a_val><b_val>1 1 0.8</b_val>
<min_mag>5</min_mag><max_mag>6</max_mag></multiMFD><magScaleRel>WC1994</magScaleRel>
<ruptAspectRatio>1</ruptAspectRatio>"""
    points += FOCUS[FOCUS.index("<nodalPlaneDist>") :].replace("pointS", "multiPointS")
    job = read_job(write_job(tmp_path, points, branch_set("maxMagGRAbsolute", [7])))
    ((source, _),) = job.calculation.tree.sources()
    expected = [10 ** (a - 5 * b) - 10 ** (a - 7 * b) for a, b in ((2, 1), (3, 1), (4, 0.8))]
    assert [law.annual_rate for law in source.recurrences] == pytest.approx(expected)
    binned = [
        rate
        for ruptures in point_ruptures([source], job.calculation.steps)
        for rate in ruptures.epicentres.weights * ruptures.families[0].annual_rates.sum()
    ]
    assert sorted(binned) == pytest.approx(expected)


def test_source_models_share_a_source_only_if_it_is_the_same_and_in_the_same_region(tmp_path):
    path = write_job(tmp_path)
    bare = fault("a").replace(' tectonicRegion="crust"', "")
    files = {
        "one.xml": ("crust", bare),
        "same.xml": ("crust", bare),
        "slab.xml": ("slab", bare),
        "steeper.xml": ("crust", bare.replace("<dip>60", "<dip>70")),
    }
    for name, (region, source) in files.items():
        group = f'<sourceGroup tectonicRegion="{region}">{source}</sourceGroup>'
        (tmp_path / name).write_text(f"<nrml><sourceModel>{group}</sourceModel></nrml>")
    tree = branch_set("sourceModel", list(files))
    (tmp_path / "tree.xml").write_text(f"<nrml><logicTree>{tree}</logicTree></nrml>")
    one, same, slab, steeper = (source for source, _ in read_job(path).calculation.tree.sources())
    assert one is same
    assert (one.region, slab.region) == ("crust", "slab")
    assert (one.surface.dip_deg, steeper.surface.dip_deg) == (60, 70)
