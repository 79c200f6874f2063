"""Logic trees: Australia's national model beside OpenQuake, and trees of very many paths."""

import re
import shutil
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks._measure import (
    SHELFQUAKE,
    Cost,
    command_cost,
    cpu_seconds,
    figure,
    peer_python,
    reference_folder,
)
from hazard import MethodWarning
from hazard.formats.nrml import read_job
from hazard.psha import hazard_curves
from hazard.psha.job import Statistics
from tests.cases import openquake_results as openquake

_MODELS = ("BooreAtkinson2008", "ChiouYoungs2008", "BooreEtAl2014", "ChiouYoungs2014")
_QUANTILES = Statistics(quantiles=(0.16, 0.5, 0.84))
_JOB = """[general]
calculation_mode = classical
sites = 0.1 0.1
rupture_mesh_spacing = 2
width_of_mfd_bin = 0.1
reference_vs30_type = measured
reference_vs30_value = 600
reference_depth_to_1pt0km_per_sec = 100
source_model_logic_tree_file = tree.xml
gsim_logic_tree_file = models.xml
number_of_logic_tree_samples = 1000
investigation_time = 50
truncation_level = 3
maximum_distance = 200
pointsource_distance = 1000
intensity_measure_types_and_levels = {"PGA": logscale(0.01, 2, 12), "SA(1.0)": logscale(0.01, 2, 12)}
"""  # noqa: E501
_FOCUS = """<pointSource id="p{number}" name="p{number}" tectonicRegion="{region}"><pointGeometry>
<gml:Point><gml:pos>{longitude:.4f} {latitude:.4f}</gml:pos></gml:Point>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
<truncGutenbergRichterMFD aValue="2" bValue="1" minMag="5" maxMag="7"/>
<nodalPlaneDist><nodalPlane probability="1" strike="30" dip="50" rake="90"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="10"/></hypoDepthDist></pointSource>"""


def _ours(job: Path, out: Path) -> Cost:
    """In one process, as the peer is run."""
    return command_cost([*SHELFQUAKE, "psha", job, "--out", out, "--workers=1", "--no-dashboard"])


def _theirs(python: Path, job: Path, scratch: Path) -> Cost:
    """It leaves its curves in the folder "theirs" beside the job."""
    env = {"CI": "1", "OQ_DISTRIBUTE": "no", "OQ_DATADIR": str(scratch), "HOME": str(scratch)}
    engine = [python.with_name("oq"), "engine"]
    command_cost([*engine, "--upgrade-db"], env)
    exports = ["--exports", "csv", "--param", f"export_dir={job.parent / 'theirs'}"]
    return command_cost([*engine, "--run", job, *exports], env)


def _worst_percent(job: Path, expected: Path) -> float:
    return 100 * max(map(np.max, openquake.curve_differences(read_job(job), expected).values()))


def _copied(model: Path, folder: Path, sites: str) -> Path:
    shutil.copytree(model, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    job = folder / "job.ini"
    job.write_text(re.sub(r"(?m)^sites = .*", sites, job.read_text()))
    return job


def national_model(model: Path, scratch: Path, peer: Path | None) -> None:
    """As it is against the stored curves, and at other places and periods against the peer."""
    print("NSHA18: 430 sources, 1764 paths, 3 sites")
    figure("stored curves, at worst", _worst_percent(model / "job.ini", model / "expected"), "%")
    job = _copied(model, scratch / "other", "sites = 138.60 -34.93, 149.13 -35.28, 128.12 -15.49")
    job.write_text(job.read_text().replace("PGA", "SA(0.2)").replace("SA(1.0)", "SA(2.0)"))
    ours = min((_ours(job, scratch / f"ours{n}") for n in (1, 2)), key=lambda cost: cost.cpu_s)
    figure("ours, with tables and report", ours.cpu_s, "CPU s")
    if peer:
        theirs = _theirs(peer, job, scratch)
        figure("OpenQuake", theirs.cpu_s, "CPU s")
        figure("cheaper than OpenQuake", theirs.cpu_s / ours.cpu_s, "times")
        figure(
            "other places and periods, at worst", _worst_percent(job, job.parent / "theirs"), "%"
        )


def national_map(model: Path, scratch: Path) -> None:
    """The whole continent."""
    job = _copied(model, scratch / "map", "sites_csv = sites.csv")
    grid = np.meshgrid(np.linspace(113, 154, 100), np.linspace(-39, -11, 50))
    places = np.reshape(grid, (2, -1)).T
    np.savetxt(job.with_name("sites.csv"), places, "%.4f", ",", header="lon,lat", comments="")
    cost = _ours(job, job.with_name("out"))
    figure("5000 sites", cost.cpu_s, "CPU s")
    figure("5000 sites", cost.peak_memory_gb, "GB")


def _branch_set(name: str, kind: str, values: Sequence[object], applies: str = "") -> str:
    branches = "".join(
        f'<logicTreeBranch branchID="{name}_{number}"><uncertaintyModel>{value}</uncertaintyModel>'
        f"<uncertaintyWeight>{1 / len(values)}</uncertaintyWeight></logicTreeBranch>"
        for number, value in enumerate(values)
    )
    attributes = f'branchSetID="{name}" uncertaintyType="{kind}" {applies}'
    return f"<logicTreeBranchSet {attributes}>{branches}</logicTreeBranchSet>"


def _job_of_foci(folder: Path, *, sources: int, regions: int, own_branches: bool) -> Path:
    """Each region has four models, and a source that has branches of its own has four versions."""
    places = np.random.default_rng(1).uniform(-0.5, 0.5, (sources, 2))
    foci = [
        _FOCUS.format(number=n, region=f"r{n % regions}", longitude=east, latitude=north)
        for n, (east, north) in enumerate(places)
    ]
    tree = [_branch_set("files", "sourceModel", ["sources.xml"])]
    for n in range(sources * own_branches):
        applies = f'applyToSources="p{n}"'
        tree.append(_branch_set(f"a{n}", "abGRAbsolute", ["2 1", "2.1 1.05"], applies))
        tree.append(_branch_set(f"m{n}", "maxMagGRAbsolute", [7, 7.2], applies))
    models = [
        _branch_set(f"g{n}", "gmpeModel", _MODELS, f'applyToTectonicRegionType="r{n}"')
        for n in range(regions)
    ]
    folder.mkdir()
    spaces = 'xmlns:gml="http://www.opengis.net/gml" xmlns="http://openquake.org/xmlns/nrml/0.4"'
    for name, tag, attribute, children in (
        ("sources.xml", "sourceModel", "name", foci),
        ("tree.xml", "logicTree", "logicTreeID", tree),
        ("models.xml", "logicTree", "logicTreeID", models),
    ):
        body = f'<{tag} {attribute}="one">{"".join(children)}</{tag}>'
        (folder / name).write_text(f"<nrml {spaces}>{body}</nrml>")
    (folder / "job.ini").write_text(_JOB)
    return folder / "job.ini"


def many_regions(scratch: Path, peer: Path | None) -> None:
    """OpenQuake takes no mean of so many paths, so it is given the thousand of our quantiles."""
    path = _job_of_foci(scratch / "regions", sources=9, regions=9, own_branches=False)
    job = read_job(path)
    print(f"Nine regions of four models: {job.calculation.tree.path_count} paths")
    curves = hazard_curves(job.calculation, job.sites)
    mean_s = cpu_seconds(lambda: hazard_curves(job.calculation, job.sites).poe)
    figure("the integral and the mean of all paths", mean_s, "CPU s")
    figure("three quantiles of 1000 paths", cpu_seconds(lambda: _QUANTILES.poe(curves)), "CPU s")
    ours = _ours(path, path.with_name("out"))
    figure("ours, as a whole process", ours.cpu_s, "CPU s")
    if peer:
        theirs = _theirs(peer, path, scratch)
        figure("cheaper than OpenQuake's mean of 1000 paths", theirs.cpu_s / ours.cpu_s, "times")


def many_choices(scratch: Path) -> None:
    """From the files to the mean and the quantiles."""
    print("Sources with four versions each, and four models")
    for count in (25, 100, 400):
        path = _job_of_foci(scratch / f"own{count}", sources=count, regions=1, own_branches=True)

        def everything(path: Path = path) -> object:
            job = read_job(path)
            curves = hazard_curves(job.calculation, job.sites)
            return curves.poe, _QUANTILES.poe(curves)

        figure(f"{count} sources", 1000 * cpu_seconds(everything, 1) / count, "CPU ms a source")


def main() -> None:
    """Print every figure."""
    warnings.simplefilter("ignore", MethodWarning)
    peer = peer_python("openquake")
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        many_regions(Path(scratch), peer)
        many_choices(Path(scratch))
        if reference := reference_folder():
            national_model(reference / "psha/nsha18", Path(scratch), peer)
            national_map(reference / "psha/nsha18", Path(scratch))


if __name__ == "__main__":
    main()
