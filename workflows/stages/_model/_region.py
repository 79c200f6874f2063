"""From the keys of the stochastic method to its region and its sources."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hazard._errors import InputError, located
from hazard.formats.profiles import read_profiles
from hazard.site import Profile
from hazard.site._column import build_column
from hazard.synthesis import stochastic
from hazard.synthesis.stochastic import BAIKAL, Quality, Region
from hazard.synthesis.stochastic._estimation import PARAMETERS, with_estimates
from hazard.synthesis.stochastic._grid import Earthquakes
from hazard.synthesis.stochastic._region import quarter_wavelength_amplification
from workflows.storage._results import Results
from workflows.study._model import ModelSettings
from workflows.study._simulation import SOURCE_KEYS, RegionSettings, SimulationSettings
from workflows.study._study import Study

_ESTIMATED = {"stress_bar": "stress_bar", "q": "quality", "kappa_s": "kappa_s"}
_SAME_NAME = (
    *("stress_bar", "kappa_s", "vs_km_s", "density_g_cm3", "amplification"),
    *("fmax_hz", "fmax_order", "rupture_speed"),
)
_POINT_SOURCES: dict[str, Any] = {
    "two-corners": stochastic.TwoCorners,
    "barrier": stochastic.Barrier,
    "random-subevents": stochastic.RandomSubevents,
}


@dataclass(frozen=True)
class RegionPlan:
    """A region, some of whose fields may wait for the stage "estimation"."""

    known: Region
    estimated: tuple[str, ...] = ()

    @property
    def needs(self) -> tuple[str, ...]:
        """The stages that settle it."""
        return ("estimation",) if self.estimated else ()

    def settled(self, results: Results) -> Region:
        """The region, with its estimates in place."""
        if not self.estimated:
            return self.known
        values = results.table("region_estimates").set_index("parameter")["value"]
        fitted = with_estimates(self.known, values[list(PARAMETERS)].tolist())
        return replace(self.known, **{name: getattr(fitted, name) for name in self.estimated})


def plan_region(
    settings: RegionSettings, study: Study, section: str, estimated: bool = False
) -> RegionPlan:
    """The region of a section. If it is to be ``estimated``, stress, Q and kappa are left open."""
    given = settings.model_fields_set
    place = study.place(f"{section}.region")
    if settings.preset == "model":
        if section == "model" or not study.has("model") or "flatfile" in study.content["model"]:
            raise InputError(
                f'{place}: preset = "model" needs another section, [model], with a region'
            )
        model = study.settings("model", ModelSettings)
        base = plan_region(model.region, study, "model", model.estimate is not None)
    elif estimated:
        if clashing := sorted(given & set(_ESTIMATED)):
            raise InputError(f"{place}: [model.estimate] gives {', '.join(clashing)}; drop one")
        base = RegionPlan(BAIKAL if settings.preset else _blank(), tuple(_ESTIMATED.values()))
    elif settings.preset:
        base = RegionPlan(BAIKAL)
    elif missing := [key for key in _ESTIMATED if key not in given]:
        raise InputError(f'{place}: give {", ".join(missing)}, or preset = "baikal"')
    else:
        base = RegionPlan(_blank())
    with located(place):
        region = replace(base.known, **_overrides(settings))
    if settings.profile:
        column = build_column(only_profile(settings.profile), crossing_time_s=None)
        layers = column.thickness_m, column.vs_m_s, column.density_kg_m3
        region = replace(region, amplification=quarter_wavelength_amplification(*layers, region))
    overridden = {_ESTIMATED[key] for key in given & set(_ESTIMATED)}
    return RegionPlan(region, tuple(name for name in base.estimated if name not in overridden))


def plan_earthquakes(settings: SimulationSettings, depth_km: float = 10.0) -> Earthquakes:
    """The kinds of source, and the magnitude at which points give way to faults."""
    kind = _POINT_SOURCES.get(settings.source or "", stochastic.Brune)
    point = kind(
        **{key: getattr(settings, key) for key in SOURCE_KEYS.get(settings.source or "", ())}
    )
    usual = {None: 6.5, "finite-fault": -np.inf}.get(settings.source, np.inf)
    finite = stochastic.FiniteFault(**dict(settings.fault))
    return Earthquakes(point, finite, settings.largest_point_magnitude or usual, depth_km)


def only_profile(path: Path) -> Profile:
    """The profile of a table that must hold just one."""
    profile, *others = read_profiles(path).values()
    if others:
        raise InputError(f"{path} holds {len(others) + 1} profiles; keep the one that is meant")
    return profile


def _blank() -> Region:
    """The defaults. Its stress, Q and kappa are always replaced."""
    return Region(BAIKAL.stress_bar, BAIKAL.quality, BAIKAL.kappa_s)


def _overrides(settings: RegionSettings) -> dict[str, Any]:
    changes = {key: getattr(settings, key) for key in settings.model_fields_set & set(_SAME_NAME)}
    if settings.q is not None:
        changes["quality"] = tuple(
            Quality(band.table, band.from_km)
            if band.table
            else Quality.power_law(band.q0 or 0, band.exponent or 0, band.from_km)
            for band in settings.q
        )
    if settings.spreading is not None:
        changes["spreading"] = tuple((each.from_km, each.exponent) for each in settings.spreading)
    if settings.path_duration is not None:
        pieces = (
            (each.from_km, each.seconds, each.seconds_a_km) for each in settings.path_duration
        )
        changes["durations"] = stochastic.AddedDurations(tuple(pieces))
    if settings.rms_duration:
        changes["durations"] = stochastic.RmsDurations(**dict(settings.rms_duration))
    return changes
