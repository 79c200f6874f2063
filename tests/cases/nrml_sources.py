"""One small job for each kind of NRML source, and OpenQuake's curves for them.

``python -m tests.cases.nrml_sources PYTHON`` writes those curves anew. PYTHON is that of an
environment which has openquake-engine, set to listen on loopback only.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

CURVES = Path(__file__).parents[1] / "hazard/formats/nrml/data/openquake_curves.csv"
CRUST = 'tectonicRegion="Active Shallow Crust"'
SITES = "0.05 0.1, -0.1 0.3, 0.3 0.7, 0.25 0.35, 0.1 -0.2"
JOB = """[general]
calculation_mode = classical
sites = {sites}
rupture_mesh_spacing = 2
complex_fault_mesh_spacing = 2
width_of_mfd_bin = 0.1
reference_vs30_type = measured
reference_vs30_value = 600
reference_depth_to_1pt0km_per_sec = 100
reference_depth_to_2pt5km_per_sec = 2
source_model_logic_tree_file = tree.xml
gsim = {model}
investigation_time = 50
intensity_measure_types_and_levels = {{"PGA": [0.05, 0.15, 0.3, 0.6]}}
truncation_level = 3
maximum_distance = 200
pointsource_distance = 1000
"""
SIZE = "<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>"
LAYER = "<upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>17</lowerSeismoDepth>"
EXPONENTIAL = '<truncGutenbergRichterMFD aValue="3.5" bValue="1" minMag="5.5" maxMag="6.5"/>'


def nrml(content):
    spaces = 'xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml"'
    return f'<?xml version="1.0" encoding="utf-8"?>\n<nrml {spaces}>{content}</nrml>'


def line(numbers):
    return f"<gml:LineString><gml:posList>{numbers}</gml:posList></gml:LineString>"


def plane(*corners):
    names = ("topLeft", "topRight", "bottomLeft", "bottomRight")
    points = (
        f'<{name} lon="{longitude}" lat="{latitude}" depth="{depth_km}"/>'
        for name, (longitude, latitude, depth_km) in zip(names, corners, strict=True)
    )
    return f"<planarSurface>{''.join(points)}</planarSurface>"


def kite(*profiles):
    lines = "".join(f"<profile>{line(profile)}</profile>" for profile in profiles)
    return f"<kiteSurface>{lines}</kiteSurface>"


def one_size(magnitude, annual_rate):
    rates = f"<occurRates>{annual_rate}</occurRates><magnitudes>{magnitude}</magnitudes>"
    return f"<arbitraryMFD>{rates}</arbitraryMFD>"


def source(tag, content, name="s", attributes=""):
    return f'<{tag} id="{name}" name="{name}" {attributes}>\n{content}</{tag}>'


def group(*sources, attributes=""):
    return f'<sourceGroup name="g" {CRUST} {attributes}>{"".join(sources)}</sourceGroup>'


def whole(surface, name="s", magnitude=7.0, annual_rate=0.002):
    """A characteristic fault."""
    content = f"{one_size(magnitude, annual_rate)}<rake>90</rake><surface>{surface}</surface>"
    return source("characteristicFaultSource", content, name)


def focus(law, place="0.1 0.2", attributes=""):
    content = f"""<pointGeometry><gml:Point><gml:pos>{place}</gml:pos></gml:Point>{LAYER}
</pointGeometry>{SIZE}{law}
<nodalPlaneDist><nodalPlane probability="1" strike="30" dip="50" rake="90"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="10"/></hypoDepthDist>"""
    return source("pointSource", content, attributes=attributes)


def rupture(tag, surface, probabilities, magnitude=6.8):
    start = "" if "sectionIndexes" in surface else '<hypocenter lon="0.05" lat="0.1" depth="7"/>'
    content = f"<magnitude>{magnitude}</magnitude><rake>90</rake>{start}{surface}"
    return f'<{tag} probs_occur="{probabilities}">{content}</{tag}>'


def listed(*ruptures, name="s", attributes=""):
    return source("nonParametricSeismicSource", "".join(ruptures), name, attributes)


def on_sections(indexes, probabilities, magnitude):
    sections = f'<sectionIndexes indexes="{indexes}"/>'
    return rupture("multiPlanesRupture", sections, probabilities, magnitude)


SOUTH = plane((0, 0, 1), (0, 0.25, 1), (0.1, 0, 12), (0.1, 0.25, 12))
NORTH = plane((0.05, 0.3, 4), (0.2, 0.45, 4), (0.13, 0.22, 18), (0.28, 0.37, 18))
NORTH_REVERSED = plane((0.2, 0.45, 4), (0.05, 0.3, 4), (0.12, 0.53, 18), (-0.03, 0.38, 18))
LARGE = plane((-0.3, -0.7, 8), (-0.3, 1, 8), (0.6, -0.7, 38), (0.6, 1, 38))
BENT = (
    f"<simpleFaultGeometry>{line('0 0 0 0.25 0.1 0.5')}<dip>55</dip>{LAYER}</simpleFaultGeometry>"
)
EDGES = f"""<complexFaultGeometry><faultTopEdge>{line("0 0 2 0 0.4 3")}</faultTopEdge>
<faultBottomEdge>{line("0.15 0 16 0.2 0.4 19")}</faultBottomEdge></complexFaultGeometry>"""
LEVEL = f"""<complexFaultGeometry><faultTopEdge>{line("0 0 9 0 0.4 9")}</faultTopEdge>
<faultBottomEdge>{line("0.2 0 9 0.25 0.4 9")}</faultBottomEdge></complexFaultGeometry>"""
KITE = kite("0 0 1 0.12 0 17", "0 0.25 1 0.13 0.25 17", "0.05 0.5 1 0.18 0.48 15")
GRID = " ".join(f"{0.02 * i} {0.05 * j} {2 + 2 * i}" for i in range(6) for j in range(7))
CLOUD = f"<griddedSurface><gml:posList>{GRID}</gml:posList></griddedSurface>"
SECTIONS = (
    kite("0 0 1 0.1 0 15", "0 0.25 1 0.1 0.25 15"),
    kite("0.03 0.28 2 0.12 0.24 14", "0.13 0.48 2 0.22 0.44 14"),
)
ON_SOUTH = rupture("singlePlaneRupture", SOUTH, "0.6 0.3 0.1")
ON_NORTH = rupture("singlePlaneRupture", NORTH, "0.8 0.2 0", magnitude=7.2)
HYPOCENTRES = """<hypoList><hypo alongStrike="0.25" downDip="0.25" weight="0.4"/>
<hypo alongStrike="0.75" downDip="0.75" weight="0.6"/></hypoList>
<slipList><slip weight="1">90</slip></slipList>"""
PLATEAU = '<YoungsCoppersmithMFD minMag="5.0" bValue="1" binWidth="0.1" characteristicMag="7.2" '
TAPERED = EXPONENTIAL.replace("trunc", "tapered").replace("/>", ' cornerMag="6.3"/>')
SLIPPING = EXPONENTIAL.replace('aValue="3.5"', 'slipRate="2" rigidity="32"')
TWO_SLOPES = """<alternativeCharacteristicMFD minMag="5" maxMag="7" bGR="0.9" bAC="0.3"
deltaMagAC="0.6" gamma="0.8" totalRate="0.02"/>"""

# The default model takes Rrup, Rjb, Rx, Ry0, the top's depth, the dip and the width.
_BY_HYPOCENTRE = {"model": "CampbellBozorgnia2014"}
CASES = {
    "two planes": {"groups": group(whole(SOUTH + NORTH))},
    "two planes, by hypocentre": {"groups": group(whole(SOUTH + NORTH)), **_BY_HYPOCENTRE},
    "opposed planes": {"groups": group(whole(SOUTH + NORTH_REVERSED))},
    "large plane": {"groups": group(whole(LARGE, magnitude=8.0))},
    "near a pole": {
        "groups": group(focus(one_size(7.0, 0.01), place="10 89.8")),
        "sites": "100 89.9, -60 89.7, 20 89.6",
    },
    "kite": {
        "groups": group(source("kiteFaultSource", f"{KITE}{SIZE}{EXPONENTIAL}<rake>90</rake>"))
    },
    "kite on a trace": {
        "groups": group(source("kiteFaultSource", f"{BENT}{SIZE}{EXPONENTIAL}<rake>90</rake>"))
    },
    "listed planes": {"groups": group(listed(ON_SOUTH, ON_NORTH))},
    "listed meshes": {
        "groups": group(
            listed(
                rupture("simpleFaultRupture", BENT, "0.9 0.1"),
                rupture("complexFaultRupture", EDGES, "0.8 0.2"),
                rupture("multiPlanesRupture", SOUTH + NORTH, "0.95 0.05"),
            )
        )
    },
    "level fault": {
        "groups": group(source("complexFaultSource", f"{LEVEL}{SIZE}{EXPONENTIAL}<rake>90</rake>")),
        "model": "BooreEtAl2014",
    },
    "above the sea": {
        "groups": group(focus(EXPONENTIAL).replace(">1<", ">-2<").replace('h="10"', 'h="1"')),
        "sites": "0.05 0.1 -2.5, -0.1 0.3 -1, 0.15 0.2 -3",
        "model": "SadighEtAl1997",
    },
    "gridded": {
        "groups": group(listed(rupture("griddedRupture", CLOUD, "0.7 0.3"))),
        "model": "BooreEtAl2014",
    },
    "multi-fault": {
        "groups": group(
            source(
                "multiFaultSource",
                on_sections("0", "0.9 0.1", 6.5)
                + on_sections("1", "0.85 0.15", 6.4)
                + on_sections("0,1", "0.95 0.05", 7.0),
            )
        ),
        "sections": SECTIONS,
    },
    "exclusive sources": {
        "groups": group(
            listed(ON_SOUTH, name="s:0"),
            listed(ON_NORTH, name="s:1"),
            attributes='src_interdep="mutex" srcs_weights="0.3 0.7" grp_probability="0.8"',
        )
    },
    "exclusive ruptures": {
        "groups": group(
            listed(ON_SOUTH, ON_NORTH, attributes='rup_weights="0.25 0.75"'),
            attributes='rup_interdep="mutex"',
        )
    },
    "cluster": {
        "groups": group(
            whole(SOUTH, "a", annual_rate=1),
            whole(NORTH, "b", annual_rate=1),
            attributes='cluster="true" tom="PoissonTOM" occurrence_rate="0.002"',
        )
    },
    # OpenQuake cuts the counts off, and takes the rest for exceedances. At this rate none is left.
    "negative binomial": {
        "groups": group(
            focus(one_size(6.5, 2e-3), attributes='tom="NegativeBinomialTOM" mu="2e-3" alpha="2"')
        )
    },
    "hypocentres": {
        "groups": group(
            source("simpleFaultSource", f"{BENT}{SIZE}{EXPONENTIAL}<rake>90</rake>{HYPOCENTRES}")
        ),
        **_BY_HYPOCENTRE,
    },
    "plateau by rate": {"groups": group(focus(PLATEAU + 'characteristicRate="0.004"/>'))},
    "plateau by moment": {"groups": group(focus(PLATEAU + 'totalMomentRate="2e17"/>'))},
    "tapered": {"groups": group(focus(TAPERED))},
    "two slopes": {"groups": group(focus(TWO_SLOPES))},
    "slip rate": {
        "groups": group(source("simpleFaultSource", f"{BENT}{SIZE}{SLIPPING}<rake>90</rake>"))
    },
}


def write_sources(folder, groups, sections=()):
    """The names of the files."""
    model = f'<sourceModel name="m" investigation_time="50">{groups}</sourceModel>'
    (folder / "model.xml").write_text(nrml(model))
    if not sections:
        return ["model.xml"]
    parts = "".join(source("section", each, number) for number, each in enumerate(sections))
    (folder / "sections.xml").write_text(nrml(f'<geometryModel name="m">{parts}</geometryModel>'))
    return ["sections.xml", "model.xml"]


def write_job(folder, groups, sections=(), sites=SITES, model="AbrahamsonEtAl2014"):
    files = " ".join(write_sources(folder, groups, sections))
    tree = f"""<logicTree logicTreeID="t">
<logicTreeBranchSet uncertaintyType="sourceModel" branchSetID="b"><logicTreeBranch branchID="m">
<uncertaintyModel>{files}</uncertaintyModel><uncertaintyWeight>1</uncertaintyWeight>
</logicTreeBranch></logicTreeBranchSet></logicTree>"""
    (folder / "tree.xml").write_text(nrml(tree))
    (folder / "job.ini").write_text(JOB.format(sites=sites, model=model))
    return folder / "job.ini"


_IN_OPENQUAKE = """
import pathlib, sys
from openquake.calculators.base import run_calc
from openquake.server import dbserver

dbserver.ensure_on()
with open(sys.argv[1], "w") as table:
    print("case,longitude,latitude,poe_0.05,poe_0.15,poe_0.3,poe_0.6", file=table)
    for job in map(pathlib.Path, sys.argv[2:]):
        store = run_calc(str(job)).datastore
        for site, poe in zip(store["sitecol"].array, store["hcurves-stats"][:, 0, 0]):
            numbers = (f"{value:.6g}" for value in (site["lon"], site["lat"], *poe))
            print(f'"{job.parent.name}"', *numbers, sep=",", file=table)
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        jobs = []
        for name, case in CASES.items():
            (Path(scratch) / name).mkdir()
            jobs.append(write_job(Path(scratch) / name, **case))
        alone = {"CI": "1", "OQ_DISTRIBUTE": "no", "OQ_DATADIR": scratch, "HOME": scratch}
        command = [sys.argv[1], "-c", _IN_OPENQUAKE, CURVES, *jobs]
        subprocess.run(command, env=os.environ | alone, check=True)
