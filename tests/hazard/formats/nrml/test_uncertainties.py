"""Each kind of uncertainty gives the source that one would write by hand."""

from dataclasses import replace

import pytest

from hazard import InputError, MethodWarning
from hazard.formats.nrml import read_job
from hazard.sources import Discretisation
from hazard.sources.fault_ruptures import fault_ruptures
from tests.hazard.formats.nrml.test_keys import FOCUS
from tests.hazard.formats.nrml.test_reading import LAW, branch_set, fault, write_job

FAULT = fault("a")
SLIP = 'slipRate="5" rigidity="32"'
SHAPE = FAULT[FAULT.index("<simpleFaultGeometry>") : FAULT.index("<magScaleRel>")]
TWO_SLOPES = fault(
    "a",
    '<alternativeCharacteristicMFD minMag="5" maxMag="7.5" bGR="0.9" bAC="0.3" deltaMagAC="1" '
    'gamma="0.9" totalRate="0.1"/>',
)
OUTLINE = """<areaGeometry><Polygon><exterior><LinearRing><posList>0 0 1 0 1 1</posList>
</LinearRing></exterior></Polygon><upperSeismoDepth>0</upperSeismoDepth>
<lowerSeismoDepth>20</lowerSeismoDepth></areaGeometry>"""
AREA = f'<areaSource id="z">{OUTLINE}{FOCUS[FOCUS.index("<magScaleRel>") : -14]}</areaSource>'


def source_of(folder, source, kind="dummy", value=0):
    settings = "area_source_discretization = 20"
    job = read_job(write_job(folder, source, branch_set(kind, [value]), settings))
    return next(job.calculation.tree.sources())[0]


@pytest.mark.parametrize(
    ("source", "kind", "value", "old", "new"),
    [
        (FAULT, "bGRAbsolute", 0.8, 'bValue="1"', 'bValue="0.8"'),
        (FAULT, "abMaxMagAbsolute", "3 1 8", LAW, LAW.replace('"4"', '"3"').replace("7", "8")),
        (FAULT, "maxMagGRRelativeNoMoBalance", 0.5, 'maxMag="7"', 'maxMag="7.5"'),
        (FAULT, "truncatedGRFromSlipAbsolute", f"<faultActivityData {SLIP}/>", 'aValue="4"', SLIP),
        (FAULT, "setLowerSeismDepthRelative", -3, ">15<", ">12<"),
        (FAULT, "setMSRAbsolute", "PeerMSR", "WC1994", "PeerMSR"),
        (FAULT, "setAspectRatioRelative", 0.5, ">2<", ">2.5<"),
        (FAULT, "simpleFaultGeometryAbsolute", SHAPE.replace("0 0.5", "1 1"), "0 0.5", "1 1"),
        (FOCUS, "setAspectRatioAbsolute", 3, ">1<", ">3<"),
        (FOCUS, "setUpperSeismDepthAbsolute", 2, ">0<", ">2<"),
        (AREA, "setLowerSeismDepthAbsolute", 30, ">20<", ">30<"),
        (AREA, "areaSourceGeometryAbsolute", OUTLINE.replace("1 1<", "1 2<"), "1 1<", "1 2<"),
        (TWO_SLOPES, "bACAbsolute", 0.5, '"0.3"', '"0.5"'),
        (TWO_SLOPES, "bGRAbsolute", 1.1, 'bGR="0.9"', 'bGR="1.1"'),
        (TWO_SLOPES, "maxMagAndDeltaMagACRelativeNoMoBalance", "0 0.5", 'AC="1"', 'AC="1.5"'),
    ],
    ids=lambda value: str(value)[:30],
)  # fmt: skip
def test_a_branch_gives_the_source_as_if_so_written(source, kind, value, old, new, tmp_path):
    assert source.count(old) == 1
    got = source_of(tmp_path, source, kind, value)
    written = source_of(tmp_path, source.replace(old, new))
    if law := getattr(written, "recurrence", None):
        assert got.recurrence.bins(Discretisation())[1] == pytest.approx(
            law.bins(Discretisation())[1]
        )
        got = replace(got, recurrence=law)
    assert got == written


def test_the_largest_magnitude_from_the_area_of_a_fault(tmp_path):
    # 55.6 by 17.3 km, reverse: 4.33 + 0.90 lg 963 = 7.015, and one deviation is 0.25
    law = source_of(tmp_path, FAULT, "recomputeMmax", 1).recurrence
    assert (law.max_magnitude, law.a_value) == pytest.approx((7.265, 4), abs=0.01)


def test_a_geometry_is_meshed_at_its_own_spacing(tmp_path):
    shape = SHAPE.replace("<simpleFaultGeometry>", '<simpleFaultGeometry spacing="5">')
    source = source_of(tmp_path, FAULT, "simpleFaultGeometryAbsolute", shape)
    mesh = fault_ruptures(source, Discretisation(fault_step_km=1, openquake=True)).mesh
    assert mesh.areas_km2.shape == (3, 11)


def test_an_outline_does_not_change_the_depths_in_silence(tmp_path):
    with pytest.warns(MethodWarning, match="changes only its outline"):
        source_of(tmp_path, AREA, "areaSourceGeometryAbsolute", OUTLINE.replace(">20<", ">9<"))


@pytest.mark.parametrize(
    ("source", "kind", "value", "message"),
    [
        (FOCUS, "bGRRelative", 0.1, "needs a <truncGutenbergRichterMFD>.*of source 'p'"),
        (FAULT, "bACRelative", 0.1, "needs an <alternativeCharacteristicMFD>"),
        (FAULT, "abGRAbsolute", 4, "give 2 number"),
        (FOCUS, "setLowerSeismDepthAbsolute", 3, "<hypoDepthDist> has 5 km"),
        (AREA, "simpleFaultDipAbsolute", 45, "needs a simple fault"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_branch_that_does_not_fit_its_source_is_refused(source, kind, value, message, tmp_path):
    with pytest.raises(InputError, match=f"tree.xml, line 1: .*{message}"):
        source_of(tmp_path, source, kind, value)
