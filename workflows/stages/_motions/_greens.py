"""The method "greens": a small earthquake's record, summed over the fault of a large one."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, located
from hazard._units import Floats
from hazard.gmm import Scenario, load_model
from hazard.motion import Accelerogram, MotionSet, pseudo_acceleration, resampled
from hazard.synthesis._weak_motion import at_rest, band_amplitudes
from hazard.synthesis.greens import GreensFunction, Rupture, Summation
from hazard.synthesis.greens._record import smoothing_taper
from hazard.synthesis.greens._screening import Screening
from hazard.synthesis.greens._summation import fitted_c
from workflows.stages._motions._files import as_rows, shared_components
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._motions._small_event import (
    FromArchive,
    FromFiles,
    SmallEvent,
    placed,
    plan_small_event,
)
from workflows.stages._weak_records import read_motion
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._greens import GreensFaultSettings, GreensSettings, PlaceSettings
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

SETTINGS = GreensSettings

# C is fitted on these members, so that it does not depend on the size of the ensemble.
_TRIALS = range(25)
_PLAUSIBLE_C = (0.2, 10.0)
_DEEPEST_SAG = 1 / 3
_SMOOTHING_FROM_MAGNITUDES = 2.0


def plan(settings: GreensSettings, study: Study, section: str = "motions") -> MotionMethod:
    site = (settings.site.longitude, settings.site.latitude) if settings.site else None
    with located(study.place(section)):
        small = plan_small_event(settings.small, site, study)
        reading = settings.small.units, settings.small.file_dt_s, settings.small.inventory
        observed = read_motion(settings.observed, *reading) if settings.observed else None
        if observed and not set(shared_components([observed])).issuperset(small.components):
            raise InputError(f"observed needs the components {', '.join(small.components)}")
        for key in ("c", "smoothing"):
            if len(getattr(settings, key)) not in (0, 1, len(small.components)):
                raise InputError(
                    f"{key} takes one value, or one each for {', '.join(small.components)}"
                )
        if isinstance(small, FromFiles) and settings.magnitude:
            Summation.of(small.event.green, Rupture(settings.magnitude, ()), settings.subfaults)
    own = ("subfaults", "c", "fit_c_to", "band_hz", "smoothing", "smoothing_window_s", "move")
    return Greens(small, settings.fault, observed, *(getattr(settings, key) for key in own))


@dataclass(frozen=True)
class Greens(MotionMethod):
    """Writes the tables greens_NAME, greens_spectra_NAME and greens_record_NAME."""

    small: FromFiles | FromArchive
    fault: GreensFaultSettings
    observed: MotionSet | None
    subfaults: int | None
    c: tuple[float, ...]
    fit_c_to: str | None
    band_hz: tuple[float, float]
    smoothing: tuple[int, ...]
    smoothing_window_s: float | None
    move: bool

    approach = 2

    @property
    def requires(self) -> tuple[str, ...]:
        return ("magnitude", "target") if self.fit_c_to == "target" else ("magnitude",)

    @property
    def needs(self) -> tuple[str, ...]:
        return self.small.needs

    @property
    def components(self) -> tuple[str, ...]:
        return self.small.components

    def prepare(self, work: Work, request: Request) -> Members:
        event = self.small.fetched(work.results)
        screening = Screening.of(event.green, self.band_hz)
        screening.flag(self.components, event.clipped)
        rupture = self._rupture(event, request)
        green = screening.cleaned()
        if self.move:
            centre_km = rupture.drawn(request.stream(0))[0].centre_km
            green = green.moved(float(np.linalg.norm(centre_km)), screening.decay())
        plain = Summation.of(green, rupture, self.subfaults)
        window_s = self.smoothing_window_s or green.smoothing_window_s()
        used = replace(plain, green=self._smoothed(green, rupture, window_s))
        frequencies_hz = screening.wanted_frequencies_hz
        parts = work.map(_trial, [used, plain], frequencies_hz, replace(request, members=0))
        made, unsmoothed = (part.load() for part in parts)
        wanted_g = self._wanted_g(request, frequencies_hz)
        c = self._c(used, made, wanted_g, screening, request)
        _caution_sag(made, frequencies_hz)
        spectra = {
            "signal_g_s": screening.signal[:, : frequencies_hz.size],
            "noise_g_s": screening.noise[:, : frequencies_hz.size],
            "sum_ratio": made["ratio"] * c[:, None],
            "omega_squared_ratio": made["omega_squared"] * c[:, None],
            "psa_g": made["psa_g"] * c[:, None],
            "unsmoothed_psa_g": unsmoothed["psa_g"] * c[:, None],
            "wanted_psa_g": wanted_g,
        }
        rows = pd.MultiIndex.from_product(
            [self.components, frequencies_hz], names=["component", "frequency_hz"]
        )
        table = pd.DataFrame({name: each.ravel() for name, each in spectra.items()}, rows)
        work.write_table(f"greens_spectra_{request.name}", table.reset_index())
        summary = self._summary(event, screening, used, request).assign(
            c=c,
            moment_share=c / used.moment_keeping_c,
            smoothing_points=np.broadcast_to(self.smoothing or 1, c.size),
            smoothing_window_s=window_s if self.smoothing else np.nan,
            misfit_factor=np.exp(np.sqrt(screening.mean(np.log(spectra["psa_g"] / wanted_g) ** 2))),
        )
        work.write_table(f"greens_{request.name}", summary)
        work.write_table(f"greens_record_{request.name}", self._record(green, window_s))
        return _Members(used, tuple(c.tolist()), request.dt_s)

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._greens import section

        return section(self, results, say, name)

    def _rupture(self, event: SmallEvent, request: Request) -> Rupture:
        """With no place or distance of its own, the fault is centred on the small earthquake."""
        shape = {key: value for key, value in self.fault if key not in PlaceSettings.model_fields}
        at_distance = np.isfinite(request.distance_km) and not self.fault.has_epicentre
        centre_km = placed(self.fault, event.site, event.green.hypocentre_km)
        rupture = Rupture(
            request.magnitude, centre_km, request.distance_km if at_distance else None, **shape
        )
        fault, _ = rupture.drawn(request.stream(0))
        distance_km, small_km = float(np.linalg.norm(fault.centre_km)), event.green.distance_km
        if not self.move and not 0.5 < distance_km / small_km < 2:
            caution(
                f"the fault is {distance_km:.0f} km away and the Green's function {small_km:.0f} "
                "km; only spreading is corrected, so choose another or set move = true"
            )
        return rupture

    def _smoothed(self, green: GreensFunction, rupture: Rupture, window_s: float) -> GreensFunction:
        if not self.smoothing:
            if rupture.magnitude - green.magnitude > _SMOOTHING_FROM_MAGNITUDES:
                caution(
                    "the Green's function is over 2 magnitudes smaller than the earthquake, where "
                    "plain summation is unreliable; try smoothing = 5, with C fitted"
                )
            return green
        if green.peak_s > 0.6 * window_s / max(self.smoothing):
            caution("smoothing takes over half of the record's peak; raise smoothing_window_s")
        return green.smoothed(self.smoothing, window_s)

    def _wanted_g(self, request: Request, frequencies_hz: Floats) -> Floats:
        """The spectrum to compare with: the observed record's, or else the target."""
        periods_s = 1 / frequencies_hz
        if self.observed and self.fit_c_to != "target":
            samples_g = as_rows(self.observed, self.components, request.dt_s)
            return pseudo_acceleration(samples_g, request.dt_s, periods_s, _damping(request))
        if request.target is None:
            return np.full((len(self.components), periods_s.size), np.nan)
        horizontal, vertical = request.target.horizontal, request.target.vertical
        targets = [vertical if label == "v" else horizontal for label in self.components]
        return np.array([target.within(periods_s) for target in targets])

    def _c(
        self,
        summation: Summation,
        made: dict[str, Floats],
        wanted_g: Floats,
        screening: Screening,
        request: Request,
    ) -> Floats:
        """The ratio of stress drops, for each component."""
        c: Any = self.c or summation.moment_keeping_c
        if self.fit_c_to == "steinberg":
            faults = [summation.rupture.drawn(request.stream(index)) for index in _TRIALS]
            rhypo_km = [np.linalg.norm(fault.points_km(*start)) for fault, start in faults]
            scenario = Scenario(magnitude=request.magnitude, rhypo_km=rhypo_km)
            pga_g = load_model("Steinberg93").predict(scenario, "PGA", check=False).median
            c = fitted_c(made["pga_g"][np.array(self.components) != "v", None], pga_g)
        elif self.fit_c_to:
            c = np.exp(screening.mean(np.log(wanted_g / made["psa_g"])))
            if np.isnan(c).any():
                raise InputError(
                    "the target has no period in the usable band, so C cannot be fitted"
                )
        c = np.broadcast_to(c, len(self.components)).astype(float)
        if self.fit_c_to and not _PLAUSIBLE_C[0] <= c.min() <= c.max() <= _PLAUSIBLE_C[1]:
            caution(
                f"the fitted C, {c.min():.3g} to {c.max():.3g}, is no likely ratio of stress "
                "drops; the motions are scaled to their goal and not predicted"
            )
        return c

    def _summary(
        self, event: SmallEvent, screening: Screening, summation: Summation, request: Request
    ) -> pd.DataFrame:
        fault, _ = summation.rupture.drawn(request.stream(0))
        return pd.DataFrame(
            {
                "component": self.components,
                "record": event.name,
                "simulated": event.simulated,
                "magnitude": event.green.magnitude,
                "hypocentral_km": event.green.distance_km,
                "clipped": event.clipped,
                "usable_from_hz": screening.usable_hz[:, 0],
                "usable_to_hz": screening.usable_hz[:, 1],
                "subfaults": summation.subfaults_a_side,
                "length_km": fault.length_km,
                "width_km": fault.width_km,
                "rise_time_s": summation.rupture.rise_time(fault),
            }
        )

    def _record(self, green: GreensFunction, window_s: float) -> pd.DataFrame:
        time_s = np.arange(green.acceleration_g.shape[1]) * green.dt_s
        columns = {
            f"{label}_g": row
            for label, row in zip(self.components, green.acceleration_g, strict=True)
        }
        if self.smoothing:
            inside = time_s < window_s
            columns["taper"] = (
                smoothing_taper(self.smoothing[0], inside * time_s / window_s)[0] * inside
            )
        return pd.DataFrame({"time_s": time_s, **columns})


@dataclass(frozen=True)
class _Members:
    summation: Summation
    c: tuple[float, ...]
    dt_s: float

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        summed_g = self.summation.motion_g(rng) * np.array(self.c)[:, None]
        records = [Accelerogram(row, self.summation.green.dt_s) for row in summed_g]
        return at_rest(np.array([resampled(each, self.dt_s).acceleration_g for each in records]))


def _trial(summation: Summation, frequencies_hz: Floats, request: Request) -> dict[str, Any]:
    """Medians over the trial members with C = 1, and the sum's ratio to the Green's function."""
    unit = _Members(summation, (1.0,), request.dt_s)
    periods_s, dt_s = np.append(0, 1 / frequencies_hz), summation.green.dt_s
    ln_psa, power, omega_squared = [], [], []
    for index in _TRIALS:
        motion_g = unit.member(index, request.stream(index))
        ln_psa.append(
            np.log(pseudo_acceleration(motion_g, request.dt_s, periods_s, _damping(request)))
        )
        pulses = summation.pulses(request.stream(index)) / dt_s
        power.append(band_amplitudes(pulses, dt_s, frequencies_hz) ** 2)
        fault, _ = summation.rupture.drawn(request.stream(index))
        omega_squared.append(summation.omega_squared_ratio(frequencies_hz, fault))
    median_g = np.exp(np.mean(ln_psa, axis=0))
    return {
        "pga_g": median_g[:, 0],
        "psa_g": median_g[:, 1:],
        "ratio": np.sqrt(np.mean(power, axis=0)),
        "omega_squared": np.mean(omega_squared, axis=0),
    }


def _caution_sag(made: dict[str, Floats], frequencies_hz: Floats) -> None:
    share = made["ratio"] / made["omega_squared"]
    if share.min() < _DEEPEST_SAG:
        caution(
            f"the sum sags to {share.min():.0%} of the omega-squared level near "
            f"{frequencies_hz[share.argmin()]:.2g} Hz, as it does with many subfaults; a larger "
            "Green's function would fill that"
        )


def _damping(request: Request) -> float:
    return request.target.horizontal.damping if request.target else 0.05
