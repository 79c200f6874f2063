"""Weak records with their stations' ground, and the spectral scaling that is fitted to them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._cautions import Words, caution
from hazard._errors import InputError, Problems, suggestion
from hazard.formats.profiles import read_profiles
from hazard.monitoring.clipping import is_clipped
from hazard.motion.spectra import stacked
from hazard.site import Profile
from hazard.synthesis.greens.scaling_fit import (
    WELCH_HZ,
    FittedScaling,
    RegionalSpectra,
    welch_spectrum_cm_s,
)
from workflows.engine.work import Work
from workflows.stages.motions.cautions import WEAK_RECORD_LEFT_OUT
from workflows.stages.motions.settings.greens import StationRecordsSettings
from workflows.storage.parts import Arrays
from workflows.study.weak_records import WeakRecord, caution_of_depths, read_weak_records

_STEEPEST_FALL = 2.3  # Baikal's n at 10 Hz, by which an error of distance is weighed


@dataclass(frozen=True)
class StationRecord:
    """A weak record, and the ground that is to be divided out of it."""

    weak: WeakRecord
    ground: Profile | None


def read_station_records(settings: StationRecordsSettings) -> tuple[StationRecord, ...]:
    """Those that are neither clipped nor of aftershocks. One profile serves all stations."""
    records = [record for record in read_weak_records(settings) if _is_usable(record)]
    if not records:
        raise InputError(f"{settings.records}: all records are aftershocks or clipped; add others")
    caution_of_depths(records, distance="repi_km", exponent=_STEEPEST_FALL)
    profiles = read_profiles(settings.station_profile) if settings.station_profile else {}
    if len(profiles) < 2:
        return tuple(
            StationRecord(record, next(iter(profiles.values()), None)) for record in records
        )
    with Problems() as problems:
        for station in sorted({record.station for record in records} - set(profiles)):
            problems.add(
                f"{settings.station_profile} holds {len(profiles)} profiles, so the column station "
                f"of {settings.records} must name one, not {station!r}; "
                f"{suggestion(station, profiles)}"
            )
    return tuple(StationRecord(record, profiles[record.station]) for record in records)


def fit_scaling(work: Work, records: tuple[StationRecord, ...], name: str) -> FittedScaling:
    """Writes the tables scaling_NAME and regional_spectra_NAME."""
    parts = work.map(_spectrum, records)
    spectra = RegionalSpectra(
        fourier_cm_s=np.array([part.load()["fourier_cm_s"] for part in parts]),
        events=np.array([record.weak.event_id for record in records]),
        magnitudes=np.array([record.weak.magnitude for record in records]),
        repi_km=np.array([record.weak.place.repi_km for record in records]),
    )
    scaling = spectra.fitted_scaling()
    columns = ("b", "b_error", "n", "n_error", "c", "sigma_lg", "records")
    fit = {"frequency_hz": scaling.frequencies_hz} | {key: getattr(scaling, key) for key in columns}
    work.write_table(f"scaling_{name}", pd.DataFrame(fit))
    means = [
        pd.DataFrame(
            {
                "magnitude": mean.magnitude,
                "mean_magnitude": mean.mean_magnitude,
                "events": mean.events,
                "frequency_hz": WELCH_HZ,
                "fourier_cm_s": mean.fourier_cm_s,
            }
        )
        for mean in spectra.mean_spectra(scaling)
    ]
    work.write_table(f"regional_spectra_{name}", pd.concat(means, ignore_index=True))
    return scaling


def _spectrum(record: StationRecord) -> Arrays:
    horizontals = record.weak.motion.horizontals
    spectrum_cm_s = welch_spectrum_cm_s(
        stacked(*horizontals),
        dt_s=horizontals[0].dt_s,
        p_onset_s=record.weak.p_onset_s,
        s_onset_s=record.weak.s_onset_s,
        station=record.ground,
    )
    return {"fourier_cm_s": spectrum_cm_s}


def _is_usable(record: WeakRecord) -> bool:
    if any(is_clipped(trace.acceleration_g) for trace in record.motion.horizontals):
        fault = Words("clipped", "зашкалена")
    elif record.is_aftershock:
        fault = Words("an aftershock", "относится к афтершоку")
    else:
        return True
    caution(WEAK_RECORD_LEFT_OUT, record=record.name, fault=fault)
    return False
