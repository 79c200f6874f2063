"""The liquefaction of a whole cone test: how thick it is, and how far the ground settles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard._cautions import caution, first_few
from hazard._errors import InputError
from hazard._units import Floats
from hazard.ground.cautions import LIQUEFIES_DEEP, NOT_ASSESSED, SLEEVE_MISSING
from hazard.ground.liquefaction import Triggering, liquefaction_triggering
from hazard.site.cone import WATER_KN_M3
from hazard.site.slices import reaches
from hazard.site.sounding import Sounding

CASES_DEPTH_M = 20.0  # nearly all liquefaction that has been seen lay above it
NOTABLE_M = 0.3  # a thinner bed is within the cone's own blur at a boundary


@dataclass(frozen=True, eq=False)
class Liquefaction:
    """A cone test under one earthquake."""

    sounding: Sounding
    readings: Triggering

    @classmethod
    def under(cls, sounding: Sounding, stress_ratio: Floats, magnitude: float) -> "Liquefaction":
        """``stress_ratio`` is the peak shear stress over the total stress, at each reading."""
        readings = liquefaction_triggering(
            qc_kpa=sounding.qc_kpa,
            qt_kpa=sounding.qt_kpa,
            fs_kpa=sounding.cone.fs_kpa,
            total_stress_kpa=sounding.total_stress_kpa,
            effective_stress_kpa=sounding.effective_stress_kpa,
            peak_stress_kpa=stress_ratio * sounding.total_stress_kpa,
            magnitude=magnitude,
        )
        return cls(sounding, readings)

    @cached_property
    def thickness_m(self) -> Floats:
        """The ground that each reading stands for."""
        return np.diff(np.maximum(reaches(self.sounding.cone.depth_m), 0))[:, 0]

    @property
    def settlement_m(self) -> Floats:
        """At each reading: the strain of level ground, summed from the end of the test upwards."""
        shortening_m = np.nan_to_num(self.readings.volumetric_strain) * self.thickness_m
        return np.cumsum(shortening_m[::-1])[::-1]

    @property
    def weakest(self) -> tuple[float, float]:
        """The least factor of safety and its depth, or NaN. A cone reads low as it starts."""
        cone, safety = self.sounding.cone, self.readings.factor_of_safety
        embedded = np.where(cone.depth_m - cone.start_m >= NOTABLE_M, safety, np.nan)
        for candidates in (embedded, safety):
            if not np.isnan(candidates).all():
                index = np.nanargmin(candidates)
                return float(safety[index]), float(cone.depth_m[index])
        return np.nan, np.nan

    @property
    def liquefied_m(self) -> float:
        """The thickness in which the factor of safety is under 1."""
        return float(self.thickness_m[self.readings.state == "liquefies"].sum())

    @property
    def unassessed_m(self) -> float:
        """The saturated ground above the test's end that has no reading, or none with a sleeve."""
        sounding, state = self.sounding, self.readings.state
        tops_m, bases_m = reaches(sounding.cone.depth_m).T
        is_wet = state != "dry"
        heads_m = (sounding.total_stress_kpa - sounding.effective_stress_kpa) / WATER_KN_M3
        gaps_m = np.clip(tops_m - np.append(0, bases_m[:-1]), 0, heads_m)[is_wet]
        return float(gaps_m.sum() + self.thickness_m[state == "unknown"].sum())

    def caution_limits(self) -> None:
        """Warn of ground that the test does not show, and of verdicts that no field case backs."""
        name, depths_m = self.sounding.location, self.sounding.cone.depth_m
        if self.unassessed_m > NOTABLE_M:
            caution(NOT_ASSESSED, location=name, thickness_m=self.unassessed_m, end_m=depths_m[-1])
        is_deep = (self.readings.state == "liquefies") & (depths_m > CASES_DEPTH_M)
        if (deep_m := self.thickness_m[is_deep].sum()) > NOTABLE_M:
            caution(LIQUEFIES_DEEP, location=name, thickness_m=deep_m, depth_m=CASES_DEPTH_M)


def with_sleeve(soundings: Sequence[Sounding]) -> list[Sounding]:
    """The tests that can tell sand from clay. The others are warned of, or refused if alone."""
    lacking = [each.location for each in soundings if np.isnan(each.cone.fs_kpa).all()]
    if len(lacking) == len(soundings):
        raise InputError(
            f"{first_few(lacking)}: there is no sleeve friction fs, without which sand cannot be "
            "told from clay, nor its fines estimated; liquefaction needs a test with fs"
        )
    if lacking:
        caution(SLEEVE_MISSING, locations=first_few(lacking))
    return [each for each in soundings if each.location not in lacking]
