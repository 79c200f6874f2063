"""The stage that estimates a region's stress, Q and kappa from weak records."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._units import Floats
from hazard.motion._spectra import stacked
from hazard.synthesis._weak_motion import band_centres_hz, is_clipped
from hazard.synthesis.stochastic import Region
from hazard.synthesis.stochastic._estimation import PARAMETERS, estimate, s_wave_spectrum_cm_s
from workflows.stages._stage import Stage
from workflows.stages._weak_records import WeakRecord
from workflows.stages._work import Work
from workflows.storage._results import Results

if TYPE_CHECKING:
    from workflows.report._content import Language, Section


@dataclass(frozen=True)
class EstimationStage(Stage):
    """Writes the tables region_estimates and weak_spectra."""

    records: tuple[WeakRecord, ...]
    region: Region
    band_hz: tuple[float, float]
    fit_magnitudes: bool

    name = "estimation"

    def size(self) -> str:
        return f"{len(self.records)} weak records"

    def run(self, work: Work) -> None:
        frequencies_hz = band_centres_hz(*self.band_hz)
        parts = work.map(_spectrum, self.records, frequencies_hz)
        spectra_cm_s = np.array([part.load()["fourier_cm_s"] for part in parts])
        listed = pd.DataFrame(
            {key: getattr(record, key) for key in ("name", "event_id", "magnitude", "distance_km")}
            for record in self.records
        ).rename(columns={"name": "record"})
        fit = estimate(
            self.region,
            frequencies_hz,
            spectra_cm_s,
            listed["event_id"].tolist(),
            listed["magnitude"].to_numpy(),
            listed["distance_km"].to_numpy(),
            self.fit_magnitudes,
        )
        estimates = {"parameter": PARAMETERS, "value": fit.values, "standard_error": fit.errors}
        work.write_table("region_estimates", pd.DataFrame(estimates))
        spectra = (
            listed.assign(fitted_magnitude=fit.magnitudes)
            .merge(pd.DataFrame({"frequency_hz": frequencies_hz}), how="cross")
            .assign(fourier_cm_s=spectra_cm_s.ravel(), fitted_cm_s=fit.fitted_cm_s.ravel())
        )
        work.write_table("weak_spectra", spectra)

    def report(self, results: Results, say: "Language") -> "Section":
        from workflows.report.sections._model import estimation

        return estimation(results, say)


def _spectrum(record: WeakRecord, frequencies_hz: Floats) -> dict[str, Any]:
    horizontals_g, dt_s = stacked(*record.motion.horizontals), record.motion.horizontals[0].dt_s
    if any(map(is_clipped, horizontals_g)):
        caution(f"{record.name} is clipped, and is left out")
        return {"fourier_cm_s": np.full(frequencies_hz.size, np.nan)}
    spectrum = s_wave_spectrum_cm_s(horizontals_g, dt_s, record.s_onset_s, frequencies_hz)
    return {"fourier_cm_s": spectrum}
