"""The stage that estimates a region's stress, Q and kappa from weak records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._units import Floats
from hazard.monitoring.clipping import is_clipped
from hazard.motion.spectra import stacked
from hazard.synthesis.stochastic import Region
from hazard.synthesis.stochastic.estimation import PARAMETERS, estimate, s_wave_spectrum_cm_s
from hazard.synthesis.weak_motion import band_centres_hz
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.model.cautions import CLIPPED_LEFT_OUT
from workflows.stages.model.outputs import RegionPlan
from workflows.study.weak_records import WeakRecord


@dataclass(frozen=True)
class EstimationStage(Stage):
    """Writes the tables region_estimates and weak_spectra."""

    records: tuple[WeakRecord, ...]
    region: Region
    band_hz: tuple[float, float]
    fit_magnitudes: bool

    section = "model"
    name = RegionPlan.stage

    def size(self) -> str:
        return f"{len(self.records)} weak records"

    def run(self, work: Work) -> None:
        frequencies_hz = band_centres_hz(*self.band_hz)
        parts = work.map(_spectrum, self.records, frequencies_hz)
        spectra_cm_s = np.array([part.load()["fourier_cm_s"] for part in parts])
        listed = pd.DataFrame(
            {
                "record": record.name,
                "event_id": record.event_id,
                "magnitude": record.magnitude,
                "distance_km": record.place.rhypo_km,
            }
            for record in self.records
        )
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


def _spectrum(record: WeakRecord, frequencies_hz: Floats) -> dict[str, Floats]:
    horizontals_g, dt_s = stacked(*record.motion.horizontals), record.motion.horizontals[0].dt_s
    if any(map(is_clipped, horizontals_g)):
        caution(CLIPPED_LEFT_OUT, record=record.name)
        return {"fourier_cm_s": np.full(frequencies_hz.size, np.nan)}
    spectrum = s_wave_spectrum_cm_s(
        horizontals_g,
        frequencies_hz,
        dt_s=dt_s,
        p_onset_s=record.p_onset_s,
        s_onset_s=record.s_onset_s,
    )
    return {"fourier_cm_s": spectrum}
