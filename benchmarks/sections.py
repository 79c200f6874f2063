"""2-D sections: against closed forms and OpenSees, under a finer mesh, and at full size."""

import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import figure, is_full, peer_answer, peer_python, run_cost
from tests.cases.sections import VALLEY, ricker, semicircle, trifunac, valley_motions

# A buried channel under a sloping seabed: 500 m long, with 50 m of soil.
_LOGS = """profile,material,thickness_m,vs_m_s,vp_m_s,density_kg_m3,plasticity_index,water_depth_m
upper,clay,8,160,1520,1700,30,20
upper,sand,42,350,1650,1950,0,
upper,rock,0,800,2200,2300,,
channel,clay,25,160,1520,1700,30,28
channel,sand,25,350,1650,1950,0,
channel,rock,0,800,2200,2300,,
lower,clay,6,160,1520,1700,30,40
lower,sand,30,350,1650,1950,0,
lower,rock,0,800,2200,2300,,
"""
_STUDY = """[motions.scenario]
method = "sabetta-pugliese"
magnitude = 6.5
distance_km = 20
members = {members}
at2 = false

[site]
profiles = "logs.csv"
at2 = false

[site.sections.channel]
chainage_m = {{ upper = [0, 120], channel = [200, 300], lower = [380, 500] }}
{keys}
"""


def closed_forms() -> None:
    """The largest error along the ground, over the peak."""
    for shape in ("canyon", "valley"):
        errors = []
        for ka, angle_deg in product(np.pi * np.array([0.25, 0.5, 1]), (0, 15, 30)):
            exact = trifunac(shape, ka, angle_deg)
            errors.append(abs(semicircle(shape, ka, angle_deg) - exact).max() / exact.max())
        figure(f"Trifunac's {shape}, at 3 frequencies and 3 angles: worst", 100 * max(errors), "%")


def beside_opensees(scratch: Path) -> None:
    """A pulse through a valley, in elastic ground."""
    if python := peer_python("opensees"):
        start_s = time.process_time()
        ours = valley_motions()
        ours_s = time.process_time() - start_s
        peer = peer_answer(python, "opensees_valley.py", scratch, **VALLEY, pulse=ricker())
        for wave, own, other in zip(("SV", "P"), ours, peer["motions"], strict=True):
            peaks = abs(other).max(axis=-1)
            print(f"  OpenSees's peaks under {wave}: {peaks.round(3).tolist()}")
            misfit = abs(own - other).max() / peaks.max()
            figure(f"{wave}: the largest difference at any time, over the peak", 100 * misfit, "%")
            ratios = abs(own).max(axis=-1)[peaks > 0] / peaks[peaks > 0]
            figure(f"{wave}: the largest difference of a peak", 100 * abs(ratios - 1).max(), "%")
        figure("cheaper than OpenSees", peer["cpu_s"] / ours_s, "times")


def channel(scratch: Path, members: int, keys: str = "", label: str = "") -> pd.Series:
    """Run the whole study, and give its median spectra."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (folder / "logs.csv").write_text(_LOGS)
    (folder / "study.toml").write_text(_STUDY.format(members=members, keys=keys))
    cost = run_cost(folder / "study.toml", folder / "out")
    if label:
        figure(f"{label}: the whole study on two workers", cost.wall_s, "s")
        figure(f"{label}: memory", cost.peak_memory_gb, "GB")
    spectra = pd.read_csv(folder / "out/tables/section_spectra_channel.csv")
    return spectra.set_index(["chainage_m", "direction", "period_s"])["median_psa_g"]


def main() -> None:
    """Print every figure."""
    full = is_full(__doc__, "halve the mesh and double the margins at 10 Hz, and not at 5")
    closed_forms()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        beside_opensees(scratch)
        for members in (25, 50):
            channel(scratch, members, label=f"500 m by 50 m, to 10 Hz, under {members} sets")
        band = f"max_frequency_hz = {10 if full else 5}\n"
        usual = channel(scratch, 3, band)
        for key in ("refinement = 2", "margins = 2"):
            change = (channel(scratch, 3, band + key) / usual - 1).abs().max()
            figure(f"{key}: the largest change of any median PSA", 100 * change, "%")


if __name__ == "__main__":
    main()
