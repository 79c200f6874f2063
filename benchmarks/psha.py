"""Hazard: agreement with the PEER cases and OpenQuake, cost beside OpenQuake, and large maps."""

import shutil
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks._measure import (
    SHELFQUAKE,
    command_cost,
    figure,
    is_full,
    peer_python,
    reference_folder,
)
from hazard import MethodWarning
from hazard.formats.nrml import read_job
from hazard.psha import hazard_curves, levels_at
from hazard.sources import Discretisation
from tests.cases import openquake_results as openquake
from tests.cases import peer
from workflows import open_results

_REGIONAL_SITES = 1025


def agreement(reference: Path, scratch: Path) -> None:
    """The tables of the page on verification."""
    print("PEER cases: largest difference of the highest value, of the upper range, of the tail")
    for name in peer.CASES:
        differences = peer.differences_percent(*peer.computed_and_published(name, reference))
        print(f"  {name:<14}" + "".join(f"{each:>8.2f} %" for each in differences))
    print("OpenQuake's results")
    for path in sorted((reference / "psha/openquake").glob("*/job.ini")):
        curves = openquake.curve_differences(read_job(path), path.parent / "expected")
        figure(f"{path.parent.name}: at worst", 100 * max(map(np.max, curves.values())), "%")
    folder = reference / "psha/regional"
    expected = folder / "expected/exact/hazard_map-mean.csv.gz"
    _spread("regional map", openquake.map_differences(read_job(folder / "job_exact.ini"), expected))
    command_cost([*SHELFQUAKE, "psha", folder / "job_disagg.ini", "--out", scratch / "shares"])
    expected = folder / "expected/disagg/Mag_Dist_Eps-mean-0.csv.gz"
    shares = openquake.share_differences(open_results(scratch / "shares"), expected)
    figure("shares of a disaggregation, at worst", 100 * shares.max(), "points")


def convergence(reference: Path) -> None:
    """The regional model with a study's default steps, and with those halved."""
    job = read_job(reference / "psha/regional/job_exact.ini")
    maps = []
    for steps in (Discretisation(), Discretisation(0.05, 0.5, 0.5)):
        calculation = replace(job.calculation, steps=steps)
        poe = hazard_curves(calculation, job.sites).poe
        maps.append(levels_at(calculation, poe, job.return_periods_yr)[0])
    _spread("halving the default steps", np.abs(maps[0] / maps[1] - 1)[maps[1] > 0.01])


def _spread(label: str, differences: np.ndarray) -> None:
    for name, percentile in (("median", 50), ("99th percentile", 99), ("worst", 100)):
        figure(f"{label}: {name}", 100 * np.percentile(differences, percentile), "%")


def side_by_side(reference: Path, scratch: Path) -> float | None:
    """Both as whole processes, with their kernels compiled. Gives OpenQuake's CPU s for a site."""
    print(f"The regional job, {_REGIONAL_SITES} sites")
    folder = reference / "psha/regional"
    run = [*SHELFQUAKE, "psha", folder / "job_exact.ini", "--out"]
    ours = min((command_cost([*run, scratch / f"ours{n}"]) for n in (1, 2)), key=lambda c: c.cpu_s)
    figure("ours, with tables, report and dashboard", ours.cpu_s, "CPU s")
    figure("ours", ours.peak_memory_gb, "GB")
    if python := peer_python("openquake"):
        env = {"CI": "1", "OQ_DISTRIBUTE": "no", "OQ_DATADIR": str(scratch), "HOME": str(scratch)}
        engine = [python.with_name("oq"), "engine"]
        command_cost([*engine, "--upgrade-db"], env)
        command_cost([*engine, "--run", folder / "job_towns.ini"], env)
        theirs = command_cost([*engine, "--run", folder / "job_exact.ini"], env)
        figure("OpenQuake", theirs.cpu_s, "CPU s")
        figure("cheaper than OpenQuake", theirs.cpu_s / ours.cpu_s, "times")
        return theirs.cpu_s / _REGIONAL_SITES
    return None


def large_map(reference: Path, count: int, scratch: Path, openquake_s_a_site: float | None) -> None:
    """The same model and region with more sites."""
    folder = scratch / f"map{count}"
    shutil.copytree(reference / "psha/regional", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    grid = np.meshgrid(np.linspace(101, 113, count // 100), np.linspace(50.8, 56.8, 100))
    places = np.reshape(grid, (2, -1)).T
    np.savetxt(folder / "sites.csv", places, "%.5f", ",", header="lon,lat", comments="")
    cost = command_cost([*SHELFQUAKE, "psha", folder / "job_exact.ini", "--out", folder / "out"])
    figure(f"{count} sites", cost.cpu_s, "CPU s")
    figure(f"{count} sites", cost.wall_s, "s")
    figure(f"{count} sites", cost.peak_memory_gb, "GB")
    if openquake_s_a_site:
        label = f"{count} sites: cheaper than OpenQuake's time, scaled by the sites"
        figure(label, count * openquake_s_a_site / cost.cpu_s, "times")


def main() -> None:
    """Print every figure."""
    full = is_full(__doc__, "add 100 000 sites")
    warnings.simplefilter("ignore", MethodWarning)
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        if reference := reference_folder():
            agreement(reference, Path(scratch))
            convergence(reference)
            openquake_s_a_site = side_by_side(reference, Path(scratch))
            for count in (10_000, 100_000)[: 1 + full]:
                large_map(reference, count, Path(scratch), openquake_s_a_site)


if __name__ == "__main__":
    main()
