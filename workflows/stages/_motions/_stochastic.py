"""The method "stochastic": members simulated from a region's parameters."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from hazard._cautions import caution
from hazard._errors import InputError
from hazard._units import Floats
from hazard.motion._spectra import USUAL_PERIODS_S
from hazard.sources._scaling import rupture_length_km
from hazard.synthesis._fault import magnitude_from_ms
from hazard.synthesis.stochastic import (
    Brune,
    Region,
    Shaking,
    Synthesizer,
    point_shaking,
    random_vibration_peaks,
)
from hazard.synthesis.stochastic._grid import Earthquakes
from workflows.stages._model._region import RegionPlan, plan_earthquakes, plan_region
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._motions import MotionsSettings
from workflows.study._settings import Positive
from workflows.study._simulation import Fraction, SimulationSettings
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

_LARGEST_BRUNE_MAGNITUDE = 7.0


class StochasticSettings(MotionsSettings, SimulationSettings):
    magnitude_scale: Literal["Mw", "Ms"] = "Mw"
    from_strike_deg: Annotated[float, Field(ge=-360, le=360)] | None = None
    start: tuple[Fraction, Fraction] | None = None
    vertical_ratio: Annotated[Positive, Field(le=2)] = 2 / 3


SETTINGS = StochasticSettings


def plan(settings: StochasticSettings, study: Study, section: str = "motions") -> MotionMethod:
    if settings.distance_km == 0 and settings.source not in (None, "finite-fault"):
        raise InputError(f"{study.place(section)}: a point source needs a distance above 0")
    return Stochastic(
        plan_region(settings.region, study, section),
        plan_earthquakes(settings),
        settings.magnitude_scale,
        settings.from_strike_deg,
        settings.start,
        settings.vertical_ratio,
    )


@dataclass(frozen=True)
class Stochastic(MotionMethod):
    """Writes the table theory_NAME: Fourier and random-vibration spectra."""

    region: RegionPlan
    earthquakes: Earthquakes
    magnitude_scale: str
    from_strike_deg: float | None
    start: tuple[float, float] | None
    vertical_ratio: float

    approach = 3

    @property
    def needs(self) -> tuple[str, ...]:
        return self.region.needs

    def moment_magnitude(self, magnitude: float) -> float:
        """The scenario's magnitude as Mw."""
        return magnitude_from_ms(magnitude) if self.magnitude_scale == "Ms" else magnitude

    def prepare(self, work: Work, request: Request) -> Members:
        magnitude = self.moment_magnitude(request.magnitude)
        if magnitude <= self.earthquakes.largest_point_magnitude:
            self._caution_point(magnitude, request.distance_km)
        region = self.region.settled(work.results)
        members = _Members(self, region, magnitude, request.distance_km, request.dt_s)
        shakings = [
            members.shaking(request.stream(index)) for index in range(min(request.members, 25))
        ]
        periods_s = np.array(USUAL_PERIODS_S[1:])
        imts = [f"SA({period_s})" for period_s in periods_s]
        damping = request.target.horizontal.damping if request.target else 0.05
        theory = {
            "period_s": periods_s,
            "psa_g": np.mean([random_vibration_peaks(each, imts, damping) for each in shakings], 0),
            "frequency_hz": 1 / periods_s,
            "fourier_cm_s": np.mean([each.fourier_cm_s(1 / periods_s) for each in shakings], 0),
            "duration_s": np.mean([each.duration_s for each in shakings]),
        }
        work.write_table(f"theory_{request.name}", pd.DataFrame(theory))
        return members

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._stochastic import section

        return section(self, results, say, name)

    def _caution_point(self, magnitude: float, distance_km: float) -> None:
        fix = 'use source = "finite-fault"'
        if isinstance(self.earthquakes.point, Brune) and magnitude > _LARGEST_BRUNE_MAGNITUDE:
            caution(f"Brune's source holds up to about M {_LARGEST_BRUNE_MAGNITUDE:g}; {fix}")
        if distance_km < rupture_length_km(magnitude) / 2:
            caution(f"a point overstates the motion within half a rupture's length; {fix}")


@dataclass(frozen=True)
class _Members:
    method: Stochastic
    region: Region
    magnitude: float
    distance_km: float
    dt_s: float

    def shaking(self, rng: np.random.Generator) -> Shaking:
        """A fault's bearing from the site and its rupture's start are drawn, unless given."""
        method, earthquakes = self.method, self.method.earthquakes
        if self.magnitude <= earthquakes.largest_point_magnitude:
            return point_shaking(self.region, earthquakes.point, self.magnitude, self.distance_km)
        angle_deg, along, down = rng.uniform([0, 0, 0], [360, 1, 1]).tolist()
        if method.from_strike_deg is not None:
            angle_deg = method.from_strike_deg
        # The angle is the site's as seen from the fault, and the fault's is opposite.
        fault = earthquakes.finite.fault(self.magnitude).at_distance(
            self.distance_km, angle_deg + 180
        )
        start = method.start or (along, down)
        return earthquakes.finite.shaking(self.region, self.magnitude, fault, start)

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        synthesizer = Synthesizer(self.shaking(rng), self.dt_s)
        scales = (1, 1, self.method.vertical_ratio)
        return np.array([scale * synthesizer.motion_g(rng) for scale in scales])
