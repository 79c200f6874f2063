"""The method "irkutsk": weak records scaled by their spectra, zone by zone."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from hazard._cautions import caution
from hazard._errors import InputError, Problems, located, suggestion
from hazard._units import GRAVITY_CM_S2, Floats
from hazard.formats.accelerograms import encode_record
from hazard.formats.tables import read_table
from hazard.gmm._russian_relations import baikal_acceleration_cm_s2, baikal_intensity
from hazard.motion import Accelerogram
from hazard.site import Profile
from hazard.synthesis._weak_motion import is_clipped
from hazard.synthesis.greens import _irkutsk as irkutsk
from hazard.synthesis.greens._irkutsk import WeakSpectrum
from workflows.stages._model._region import only_profile
from workflows.stages._motions._files import as_rows, shared_components
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._weak_records import WeakRecord, read_weak_records
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._model import WeakRecordsSettings
from workflows.study._motions import MotionsSettings
from workflows.study._settings import InputFile, Positive
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

COMBINED = "combined"
_SCENARIO = "scenario"


class IrkutskSettings(MotionsSettings, WeakRecordsSettings):
    zones: InputFile | None = None
    zone: str | None = None
    station_profile: InputFile | None = None
    intensity: Annotated[Positive, Field(ge=4, le=10)] | None = None
    pga_g: Annotated[Positive, Field(le=3)] | None = None
    vertical_ratio: Annotated[Positive, Field(le=2)] = 2 / 3

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.intensity and self.pga_g:
            raise ValueError("give intensity or pga_g, not both")
        if self.zones and (self.magnitude or self.distance_km is not None):
            raise ValueError("the table of zones gives magnitudes and distances; drop them here")
        if self.distance_km == 0:
            raise ValueError("distance_km must be above 0")
        if self.zone and not self.zones:
            raise ValueError("zone needs a table of zones")
        return self


SETTINGS = IrkutskSettings


@dataclass(frozen=True)
class Zone:
    """A source zone and its largest earthquake."""

    name: str
    magnitude: float
    distance_km: float


def plan(settings: IrkutskSettings, study: Study, section: str = "motions") -> MotionMethod:
    records = [each for each in read_weak_records(settings) if _is_usable(each)]
    zones = _read_zones(settings.zones) if settings.zones else ()
    names = [zone.name for zone in zones]
    with located(study.place(section)), Problems() as problems:
        if not records:
            raise InputError("all records are aftershocks or clipped; add others")
        for name in {record.zone for record in records if zones} - {"", *names}:
            problems.add(f"a record's zone, {name!r}, is not listed; {suggestion(name, names)}")
        for name in names:
            if not any(record.zone in ("", name) for record in records):
                problems.add(f"the zone {name!r} has no record; add one, or drop the zone")
        if settings.zone not in (None, COMBINED, *names):
            problems.add(f"no zone {settings.zone!r}; {suggestion(str(settings.zone), names)}")
    pga_g = settings.pga_g
    if settings.intensity:
        pga_g = baikal_acceleration_cm_s2(settings.intensity) / GRAVITY_CM_S2
    return Irkutsk(
        tuple(records),
        shared_components([record.motion for record in records]),
        zones,
        settings.zone or (COMBINED if zones else _SCENARIO),
        only_profile(settings.station_profile) if settings.station_profile else None,
        pga_g,
        settings.vertical_ratio,
    )


@dataclass(frozen=True)
class Irkutsk(MotionMethod):
    """A member for each record's phase. Writes zones_NAME, zone_spectra_NAME and AT2 files."""

    records: tuple[WeakRecord, ...]
    labels: tuple[str, ...]
    zones: tuple[Zone, ...]
    chosen: str
    station: Profile | None
    pga_g: float | None
    vertical_ratio: float

    approach = 2

    @property
    def requires(self) -> tuple[str, ...]:
        return () if self.zones else ("magnitude", "distance_km")

    @property
    def components(self) -> tuple[str, ...]:
        return self.labels

    def count(self, asked: int) -> int:
        return min(asked, len(self._of_zone(self.chosen)))

    def prepare(self, work: Work, request: Request) -> Members:
        caution("the Irkutsk scaling is trusted from {:g} to {:g} Hz".format(*irkutsk.TRUSTED_HZ))
        dt_s, frequencies_hz = request.dt_s, irkutsk.window_frequencies_hz(request.dt_s)
        spectra = self._on_rock(dt_s, frequencies_hz)
        zones = self.zones or (Zone(_SCENARIO, request.magnitude, request.distance_km),)
        donors = {
            name: [spectra[index] for index in self._of_zone(name)]
            for name in (*(zone.name for zone in zones), COMBINED)
        }
        amplitudes = {
            zone.name: irkutsk.zone_amplitude(
                donors[zone.name], frequencies_hz, zone.magnitude, zone.distance_km
            )
            for zone in zones
        }

        def peaks_g(name: str) -> Floats:
            motions = (irkutsk.with_phase(amplitudes[name], each, dt_s) for each in donors[name])
            return np.array([np.abs(motion[0]).max() for motion in motions])

        if self.zones:
            strongest_g = max(peaks_g(zone.name)[0] for zone in zones)
            amplitudes[COMBINED] = irkutsk.combined_amplitude(
                [*amplitudes.values()], frequencies_hz
            )
            amplitudes[COMBINED] *= (self.pga_g or strongest_g) / peaks_g(COMBINED)[0]
        elif self.pga_g:
            amplitudes[_SCENARIO] *= self.pga_g / peaks_g(_SCENARIO)[0]
        rows = []
        for zone in (*zones, Zone(COMBINED, np.nan, np.nan))[: len(amplitudes)]:
            amplitude, peaks = amplitudes[zone.name], peaks_g(zone.name)
            rows.append(
                _zone_row(zone, peaks) | irkutsk.spectral_bands_hz(amplitude, frequencies_hz)
            )
            motion_g = irkutsk.with_phase(amplitude, donors[zone.name][0], dt_s)[0]
            record = Accelerogram(motion_g, dt_s, zone.name, "h1", ("simulated (irkutsk)",))
            path = f"motions/{request.name}/zones/{_file_name(zone.name)}.AT2"
            work.write_file(path, encode_record(record))
        work.write_table(f"zones_{request.name}", pd.DataFrame(rows))
        work.write_table(f"zone_spectra_{request.name}", _spectra(amplitudes, frequencies_hz, dt_s))
        scales = tuple(self.vertical_ratio if label == "v" else 1.0 for label in self.labels)
        phases = tuple(donors[self.chosen][: request.members])
        return _Members(amplitudes[self.chosen], phases, scales, dt_s)

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._irkutsk import section

        return section(self, results, say, name)

    def _of_zone(self, name: str) -> list[int]:
        """A record with no zone serves them all."""
        everyone = name == COMBINED or not self.zones
        return [n for n, each in enumerate(self.records) if everyone or each.zone in ("", name)]

    def _on_rock(self, dt_s: float, frequencies_hz: Floats) -> list[WeakSpectrum]:
        response = irkutsk.station_response(self.station, frequencies_hz) if self.station else 1.0
        horizontals = sum(label != "v" for label in self.labels)
        spectra = []
        for record in self.records:
            samples_g = as_rows(record.motion, self.labels, dt_s)
            transform = irkutsk.s_wave_transform(samples_g, dt_s, record.s_onset_s, horizontals)
            spectra.append(WeakSpectrum(transform / response, record.magnitude, record.distance_km))
        return spectra


@dataclass(frozen=True)
class _Members:
    amplitude: Floats
    donors: tuple[WeakSpectrum, ...]
    scales: tuple[float, ...]
    dt_s: float

    def __len__(self) -> int:
        return len(self.donors)

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        motion_g = irkutsk.with_phase(self.amplitude, self.donors[index], self.dt_s)
        return motion_g * np.array(self.scales)[:, None]


def _is_usable(record: WeakRecord) -> bool:
    clipped = any(is_clipped(each.acceleration_g) for each in record.motion.horizontals)
    if clipped or record.is_aftershock:
        caution(f"{record.name} is {'clipped' if clipped else 'an aftershock'}, and is left out")
    return not (clipped or record.is_aftershock)


def _read_zones(path: Path) -> tuple[Zone, ...]:
    table = read_table(path, ("zone", "magnitude", "distance_km"))
    names, taken = table.texts("zone"), {COMBINED}
    for row, name in enumerate(names):
        if _file_name(name) in taken:
            raise InputError(f"{table.place(row, 'zone')}: the name {name!r} is taken; change it")
        taken.add(_file_name(name))
    magnitudes = table.numbers("magnitude", within=(3, 9.5)).tolist()
    distances_km = table.numbers("distance_km", within=(1, 1000)).tolist()
    return tuple(map(Zone, names, magnitudes, distances_km))


def _file_name(zone: str) -> str:
    return re.sub(r"\W+", "-", zone.lower())[:60]


def _zone_row(zone: Zone, peaks_g: Floats) -> dict[str, object]:
    return {
        "zone": zone.name,
        "magnitude": zone.magnitude,
        "distance_km": zone.distance_km,
        "records": peaks_g.size,
        "pga_g": peaks_g[0],
        "intensity": float(baikal_intensity(GRAVITY_CM_S2 * peaks_g[0])),
        "phase_change": np.abs(peaks_g / peaks_g[0] - 1).max(),
    }


def _spectra(amplitudes: dict[str, Floats], frequencies_hz: Floats, dt_s: float) -> pd.DataFrame:
    tables = []
    for name, amplitude in amplitudes.items():
        hertz, smooth = irkutsk.smoothed_amplitude(amplitude * GRAVITY_CM_S2 * dt_s, frequencies_hz)
        tables.append(pd.DataFrame({"zone": name, "frequency_hz": hertz, "fourier_cm_s": smooth}))
    return pd.concat(tables, ignore_index=True)
