"""The stage "site-check": each profile's velocity against the resonance measured on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import suggestion
from hazard.site._increments import vs_from_resonance
from workflows.report._content import Language, Section
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results

TOLERANCE = 0.15
_VISIBLE_GAIN = 2.0  # SESAME's least height of a clear peak


@dataclass(frozen=True)
class CheckStage(Stage):
    """Compares H/V peaks with the profiles that ``stations`` stand on."""

    stations: Mapping[str, str]

    name = "site-check"
    needs = ("site-profiles", "hvsr")

    def size(self) -> str:
        return f"{len(self.stations)} station(s)"

    def run(self, work: Work) -> None:
        profiles = work.results.table("site_profiles").set_index("profile")
        peaks = work.results.table("hvsr").set_index("station")
        curves, layers = work.results.table("spectral_ratios"), work.results.table("site_layers")
        rows = []
        for station, name in self.stations.items():
            if station not in peaks.index:
                caution(
                    f"{station} has no H/V to check {name} with; {suggestion(station, peaks.index)}"
                )
            log = layers[layers["profile"] == name]
            row = _compared(
                profiles.loc[name],
                float((log["thickness_m"] / log["vs_m_s"]).sum()),
                peaks.reindex([station]).iloc[0],
                curves["frequency_hz"][curves["station"] == station],
            )
            if row["verdict"] == "disagrees":
                caution(
                    f"{station} resonates at {row['measured_f0_hz']:.3g} Hz, and profile {name} "
                    f"at {row['profile_f0_hz']:.3g} Hz; check its velocities and thicknesses"
                )
            rows.append({"station": station, "profile": name, **row})
        work.write_table("vs_check", pd.DataFrame(rows))

    def report(self, results: Results, say: Language) -> Section:
        from workflows.report.sections._site_measured import check_section

        return check_section(results, say)


def _compared(
    profile: pd.Series, travel_time_s: float, peak: pd.Series, band_hz: pd.Series
) -> dict[str, Any]:
    """Scaling the soil's velocities scales its resonance, and so gives the Vs that H/V implies."""
    seen = bool(peak["amplitude"] > _VISIBLE_GAIN and peak["reliable"])
    expected = (
        profile["peak_amplification"] > _VISIBLE_GAIN
        and band_hz.min() < profile["f0_hz"] < band_hz.max()
    )
    f0_hz, depth_m = peak["f0_hz"] if seen else np.nan, profile["soil_depth_m"]
    vs_m_s = depth_m / travel_time_s if depth_m else np.nan
    if seen:
        verdict = "agrees" if abs(f0_hz / profile["f0_hz"] - 1) <= TOLERANCE else "disagrees"
    elif expected or band_hz.empty or peak["amplitude"] > _VISIBLE_GAIN:
        verdict = "inconclusive"
    else:
        verdict = "no_peak_expected"
    return {
        "measured_f0_hz": f0_hz,
        "profile_f0_hz": profile["f0_hz"],
        "profile_vs_m_s": vs_m_s,
        "implied_vs_m_s": vs_m_s * f0_hz / profile["f0_hz"],
        "quarter_wave_vs_m_s": vs_from_resonance(depth_m, f0_hz) if seen and depth_m else np.nan,
        "verdict": verdict,
    }
