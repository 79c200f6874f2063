"""Site response: speed beside OpenSees and pystrata, and the memory of a large ensemble."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import (
    cpu_seconds,
    figure,
    is_full,
    peer_answer,
    peer_python,
    reference_folder,
    run_cost,
)
from hazard._cautions import collected_cautions
from hazard.formats.accelerograms import read_record
from hazard.formats.profiles import read_profiles
from hazard.motion import Accelerogram, pseudo_acceleration
from hazard.site import Analysis, Profile, site_response
from hazard.site.nonlinear import ACCURATE_STEP_S

_LEVELS_G = (0.01, 0.1, 0.3)
_VISCOSITY_S = 0.01 / (5 * np.pi)
_PLAIN = Analysis(subdivide=False, soil_model="nera")
# For each peer: our analysis, the reference answer that both are held to, and our ensemble's size.
_CONTESTS = {
    "opensees": (replace(_PLAIN, viscosity_s=_VISCOSITY_S), "nl_visc", 48),
    "pystrata": (replace(_PLAIN, method="eql"), "eql", 3),
}
_STUDY = """
[motions.scenario]
method = "sabetta-pugliese"
magnitude = 7.0
distance_km = 20
members = 25
at2 = false

[site]
profiles = "{profiles}"
pga_g = [0.1, 0.2]
at2 = false

[site.random]
realisations = {realisations}
"""


def side_by_side(reference: Path, name: str, peer: str, scratch: Path) -> None:
    """One profile under one record at three levels, on the mesh of its table."""
    analysis, answer, members = _CONTESTS[peer]
    folder = reference / "site/computed"
    (profile,) = read_profiles(
        folder / f"{name}_profile.csv", folder / f"{name}_curves.csv"
    ).values()
    (record,) = read_record(reference / "records/peer_at2/GIL067.AT2")
    if analysis.method == "nonlinear":  # both then read, and give, a sample at every step
        times_s = np.arange(0, record.duration_s, ACCURATE_STEP_S)
        samples_g = np.interp(times_s, record.time_s, record.acceleration_g)
        record = Accelerogram(samples_g, ACCURATE_STEP_S)
    motions = [record.scaled(level / record.pga_g) for level in _LEVELS_G]
    answers = pd.read_csv(folder / f"{name}_surface_psa.csv").query("period_s >= 0.1")
    expected_g = answers[[f"{answer}_{level}g" for level in _LEVELS_G]].to_numpy().T

    def error_pct(surface_g: np.ndarray, dt_s: float) -> float:
        psa_g = pseudo_acceleration(surface_g, dt_s, answers["period_s"])
        return 100 * np.abs(psa_g / expected_g - 1).max()

    ensemble = motions * (members // len(motions))
    ours_s = cpu_seconds(lambda: site_response(profile, ensemble, analysis)) / members
    default = Analysis(analysis.method, subdivide=False)
    default_s = cpu_seconds(lambda: site_response(profile, ensemble, default)) / members
    surface_g = site_response(profile, motions, analysis).acceleration_g[:, 0]
    label = f"{name}, {analysis.method}"
    figure(f"{label}: one run of {record.duration_s:.0f} s", 1000 * ours_s, "CPU ms")
    figure(f"{label}: one run of the default soil model", 1000 * default_s, "CPU ms")
    figure(f"{label}: worst PSA error from 0.1 s", error_pct(surface_g, record.dt_s), "%")
    if python := peer_python(peer):
        theirs = _peer_run(python, peer, profile, motions, scratch)
        theirs_s = theirs["cpu_s"] / len(motions)
        figure(f"{label}: {peer}'s run", 1000 * theirs_s, "CPU ms")
        figure(f"{label}: {peer}'s error", error_pct(theirs["surface_g"], theirs["dt_s"]), "%")
        figure(f"{label}: faster than {peer}", theirs_s / ours_s, "times")
        figure(f"{label}: and with the default soil model", theirs_s / default_s, "times")


def _peer_run(
    python: Path, peer: str, profile: Profile, motions: list[Accelerogram], scratch: Path
) -> dict[str, np.ndarray]:
    column = _PLAIN.column(profile)
    return peer_answer(
        python,
        f"{peer}_column.py",
        scratch,
        **{key: getattr(column, key) for key in ("thickness_m", "density_kg_m3", "vs_m_s")},
        **{key: [vars(each)[key] for each in column.curves] for key in vars(column.curves[0])},
        motions_g=[motion.acceleration_g for motion in motions],
        dt_s=motions[0].dt_s,
        step_s=ACCURATE_STEP_S,
        viscosity_s=_VISCOSITY_S,
    )


def write_study(realisations: int, scratch: Path) -> Path:
    """A whole study of the 14 m of Anapa clay, with 100 nonlinear runs to each realisation."""
    profiles = scratch / "clay.csv"
    profiles.write_text(
        "thickness_m,vs_m_s,vp_m_s,density_kg_m3,plasticity_index\n"
        "14,80,1500,1540,23.4\n0,1200,2400,2600,\n"
    )
    study = scratch / "study.toml"
    study.write_text(_STUDY.format(profiles=profiles.name, realisations=realisations))
    return study


def large_ensemble(realisations: int, scratch: Path) -> None:
    """That study as a whole process."""
    cost = run_cost(write_study(realisations, scratch), scratch / "out")
    runs = pd.read_csv(scratch / "out/tables/site_runs.csv").query("component != 'v'")
    label = f"study of {len(runs)} nonlinear runs and {len(runs) // 2} verticals"
    figure(f"{label}: time", cost.cpu_s, "CPU s")
    figure(f"{label}: memory", cost.peak_memory_gb, "GB")
    figure(f"{label}: failed", runs["pga_g"].isna().sum(), "runs")


def main() -> None:
    full = is_full(__doc__, "10 000 runs in place of 500")
    with tempfile.TemporaryDirectory() as scratch, collected_cautions():
        if reference := reference_folder():
            for peer in _CONTESTS:
                for name in ("marine", "layered"):
                    side_by_side(reference, name, peer, Path(scratch))
        large_ensemble(100 if full else 4, Path(scratch))


if __name__ == "__main__":
    main()
