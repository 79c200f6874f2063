"""The stages "site-measured" and "site-refraction": what field records say of a site."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hazard._errors import InputError, located
from hazard._units import Floats
from hazard.formats.accelerograms import encode_record
from hazard.formats.profiles._arrivals import read_first_arrivals
from hazard.motion import Accelerogram, resampled
from hazard.motion._sets import is_vertical
from hazard.motion._spectra import stacked
from hazard.site._empirical import EmpiricalTransfer
from hazard.site._increments import amplitude_increment
from hazard.site._ratios import Ratio, Smoothing, amplitudes
from hazard.site._refraction import Refractors, refractors
from workflows.report._content import Language, Section
from workflows.stages._frames import as_arrays, as_table
from workflows.stages._hvsr._windows import curve_table
from workflows.stages._site._inputs import RecordFile, file_stem, read_files
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._site import PairSettings, RefractionSettings


@dataclass(frozen=True)
class Pairs:
    """Horizontal records of the same shaking, on a site and on reference ground."""

    name: str
    source: str
    pairs: tuple[tuple[Accelerogram, Accelerogram], ...]
    carry: tuple[tuple[str, Accelerogram], ...]
    regularisation: float

    @classmethod
    def read(
        cls, name: str, settings: PairSettings, units: str | None, dt_s: float | None
    ) -> "Pairs":
        """Pair the files in the order given."""
        sites, references, strong = (
            _horizontals(read_files(paths, units, dt_s))
            for paths in (settings.records, settings.reference_records, settings.carry)
        )
        if len(sites) != len(references) or not sites:
            raise InputError(
                f"records hold {len(sites)} horizontal component(s), and reference_records "
                f"{len(references)}; list the same events in both, in the same order"
            )
        pairs = zip((each for _, each in sites), (each for _, each in references), strict=True)
        return cls(name, settings.source, tuple(pairs), tuple(strong), settings.regularisation)


@dataclass(frozen=True)
class MeasuredStage(Stage):
    """Direct spectral ratios, their increments, and empirical transfer functions."""

    sites: tuple[Pairs, ...]

    name = "site-measured"

    def size(self) -> str:
        return f"{sum(len(site.pairs) for site in self.sites)} pair(s) of records"

    def run(self, work: Work) -> None:
        parts = work.map(compare, self.sites)
        for table in ("measured_response", "measured_ratios"):
            work.write_table(table, (as_table(part.load(), table) for part in parts))
        for site, part in zip(self.sites, parts, strict=True):
            arrays = part.load()
            transfer = EmpiricalTransfer(
                arrays["impulse"], int(arrays["lead"]), float(arrays["dt_s"])
            )
            for stem, record in site.carry:
                work.write_file(
                    f"carried/{site.name}/{stem}.AT2", encode_record(transfer.carry(record))
                )

    def report(self, results: Results, say: Language) -> Section:
        from workflows.report.sections._site_measured import pairs_section

        return pairs_section(results, say)


def compare(site: Pairs) -> dict[str, Any]:
    """One site's rows of the tables, and its impulse response."""
    dt_s = max(record.dt_s for pair in site.pairs for record in pair)
    pairs = [[resampled(record, dt_s) for record in pair] for pair in site.pairs]
    smoothing, by_peak = Smoothing(), site.source == "microtremor"
    spectra, gains = [], []
    for pair in pairs:
        level = [
            each.changed(each.acceleration_g - each.acceleration_g.mean(), "") for each in pair
        ]
        both = stacked(*level)[None]
        spectra.append(smoothing.spectra(both, 1 / dt_s))
        gains.append(np.divide(*amplitudes(both, by_peak)))
    ratio = Ratio.of(smoothing.frequencies_hz, *np.swapaxes(spectra, 0, 1))
    samples = [(own.acceleration_g, other.acceleration_g) for own, other in pairs]
    transfer = EmpiricalTransfer.fitted(samples, dt_s, site.regularisation)
    curves = curve_table(ratio)
    curves.insert(0, "site", site.name)
    curves["empirical_transfer"] = transfer.gain(curves["frequency_hz"].to_numpy())
    increments = amplitude_increment(gains, "microtremor" if by_peak else "weak_earthquakes")
    summary = {
        "site": site.name,
        "source": site.source,
        "pairs": len(pairs),
        **dict(zip(("peak_hz", "amplitude"), ratio.peak(), strict=True)),
        "increment": increments.mean(),
    }
    return as_arrays(measured_response=pd.DataFrame([summary]), measured_ratios=curves) | vars(
        transfer
    )


def _horizontals(files: tuple[RecordFile, ...]) -> list[tuple[str, Accelerogram]]:
    return [
        (file_stem(file.name, each.component), each)
        for file in files
        for each in file.components
        if not is_vertical(each)
    ]


@dataclass(frozen=True)
class RefractionStage(Stage):
    """Layers from a refraction line. They are fitted as the line is read, to refuse a bad one."""

    offsets_m: Floats
    times_s: Floats
    layers: Refractors

    name = "site-refraction"

    @classmethod
    def read(cls, settings: RefractionSettings) -> "RefractionStage":
        """Read and fit the first arrivals."""
        offsets_m, times_s = read_first_arrivals(settings.first_arrivals)
        with located(str(settings.first_arrivals)):
            return cls(offsets_m, times_s, refractors(offsets_m, times_s, settings.layers))

    def size(self) -> str:
        return f"{len(self.offsets_m)} first arrivals"

    def run(self, work: Work) -> None:
        work.write_table("refraction_layers", pd.DataFrame(vars(self.layers)))

    def report(self, results: Results, say: Language) -> Section:
        from workflows.report.sections._site_measured import refraction_section

        return refraction_section(self, results, say)
