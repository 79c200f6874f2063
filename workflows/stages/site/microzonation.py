"""Microzonation: each profile's recommended increment and intensity, and the map of them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._cautions import Words, caution
from hazard.gmm.russian_relations import code_acceleration_g
from hazard.site.microzonation import (
    COMPUTED_MEASURES,
    STANDARD_STRONG_PERIODS_S,
    STRONG_SHARE,
    computed_increments,
    governing_measure,
    resonance_counts,
    total_intensity,
)
from hazard.site.statistics import median
from hazard.site.surface import (
    BUILDING_PERIODS_S,
    FOURIER,
    Amplitudes,
    Periods,
    band_above_hz,
)
from hazard.site.zones import nearest_zones
from workflows.engine.work import Work
from workflows.stages.site.cautions import INPUT_NOT_OF_BASE_INTENSITY
from workflows.stages.site.design import Design
from workflows.stages.site.reasons import WITHHELD
from workflows.storage.label import SIMULATED, labelled

MAP = "microzonation.geojson"
INTENSITY = "site_intensity"
EMPIRICAL = "empirical"

_REASONS = {
    "acceleration": Words(
        "computed, from the gain in PGA, which gives the largest increment",
        "расчётное, по усилению PGA, которое даёт наибольшее приращение",
    ),
    "velocity": Words(
        "computed, from the gain in PGV, which gives the largest increment",
        "расчётное, по усилению PGV, которое даёт наибольшее приращение",
    ),
    "displacement": Words(
        "computed, from the gain in PGD, which gives the largest increment",
        "расчётное, по усилению PGD, которое даёт наибольшее приращение",
    ),
    "spectrum": Words(
        "computed, from the gain at {averaged}, which gives the largest increment",
        "расчётное, по усилению на {averaged}, которое даёт наибольшее приращение",
    ),
    "rigidity": Words(
        "{empirical}; the soil does not resonate at {resonant}",
        "{empirical}; на {resonant} резонанса нет",
    ),
    "rigidity_with_resonance": Words(
        "{empirical}; the soil resonates at {resonant}", "{empirical}; резонанс лежит на {resonant}"
    ),
    WITHHELD: Words(
        "none: runs failed, and no other method can stand in",
        "не дано: расчёты не удались, и заменить их другим методом нельзя",
    ),
}
_EMPIRICAL = Words(
    "empirical, by rigidity and ground water with no regard to yielding, for lack of horizontal "
    "motions at the base's outcrop",
    "эмпирическое, по жёсткостям и воде без учёта текучести, так как нет горизонтальных "
    "воздействий на выходе основания",
)
_OF_STRUCTURE = Words("the structure's periods", "периодах сооружения")
_OF_BUILDINGS = Words("periods of {low:g} to {high:g} s", "периодах от {low:g} до {high:g} с")
_OF_SHAKING = Words("the periods of strong shaking", "периодах сильных колебаний")
_OF_EITHER = Words(
    "the periods of strong shaking or of the structure", "периодах сильных колебаний или сооружения"
)

_MOST_INPUT_MISMATCH = 1.5  # over half a degree, and takes in the standard spectrum's 1.27
_ON_THE_MAP = ["increment_recommended", "intensity", "degree"]


@dataclass(frozen=True, kw_only=True)
class Zoning:
    """What turns increments into intensities and a map."""

    base_intensity: float | None
    structure_periods_s: Periods | None
    altered: Mapping[str, str]  # for a natural profile, the one that it becomes
    reach_km: float | None

    @property
    def averaged_periods_s(self) -> Periods:
        """Those over which the gain of the spectrum is taken."""
        return self.structure_periods_s or BUILDING_PERIODS_S

    def reason(self, basis: str) -> Words:
        """Why an increment is recommended. It speaks of a structure only if one was given."""
        averaged, resonant = _OF_STRUCTURE, _OF_EITHER
        if not self.structure_periods_s:
            low, high = BUILDING_PERIODS_S
            averaged, resonant = _OF_BUILDINGS.filled(low=low, high=high), _OF_SHAKING
        return _REASONS[basis].filled(averaged=averaged, resonant=resonant, empirical=_EMPIRICAL)


def empirical_intensities(profiles: pd.DataFrame, zoning: Zoning) -> pd.DataFrame:
    """A row for each profile, where there are no motions."""
    rows = (_row(profile, zoning, None) for profile in profiles.to_dict("records"))
    return labelled(pd.DataFrame(rows), False)


def design_intensity(profile: Mapping, zoning: Zoning, design: Design) -> dict[str, object]:
    """The row of a design, given its profile's row of the table site_profiles."""
    return _row(profile, zoning, design) | {SIMULATED: design.summary[SIMULATED].item()}


def reference_pga_g(design: Design) -> float:
    """The strongest input at the base's outcrop. It is NaN if the input is not there."""
    peaks_g = (each.reference.peaks[0] for each in design.ensembles)
    return max(peaks_g) if _has_reference(design) else np.nan


def with_intensities(zones: pd.DataFrame, rated: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A table with the recommended increment, the intensity and their status beside its rows."""
    return zones.merge(rated[[*keys, "ground", *_ON_THE_MAP, "status"]], on=keys, how="left")


def write_map(work: Work, zones: pd.DataFrame, zoning: Zoning) -> None:
    """One polygon for each located natural profile, from its row of ``zones``."""
    by_name = zones.set_index("profile")
    located = zones[zones["ground"] == "natural"].dropna(subset="longitude")
    if located.empty:
        return
    if zoning.altered:
        becomes = located["profile"].map(zoning.altered)
        located = located.assign(
            **{f"altered_{name}": becomes.map(by_name[name]) for name in _ON_THE_MAP}
        )
    rings = nearest_zones(
        located["longitude"].to_numpy(), located["latitude"].to_numpy(), zoning.reach_km
    )
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "Polygon", "coordinates": [ring.round(6).tolist()]},
        }
        for properties, ring in zip(
            json.loads(located.to_json(orient="records")), rings, strict=True
        )
    ]
    collection = {"type": "FeatureCollection", "features": features}
    work.write_file(MAP, json.dumps(collection, ensure_ascii=False))


def _row(profile: Mapping, zoning: Zoning, design: Design | None) -> dict[str, object]:
    name = profile["profile"]
    strong_s = _strong_periods_s(design)
    bands_s = [strong_s, *filter(None, [zoning.structure_periods_s])]
    resonates = resonance_counts(profile["f0_hz"], bands_s)
    basis = "rigidity_with_resonance" if resonates else "rigidity"
    increment = empirical = profile[f"increment_{basis}"] + profile["increment_water_table"]
    computed, status = dict.fromkeys(COMPUTED_MEASURES, np.nan), EMPIRICAL
    if design and _has_reference(design):
        basis, increment, status = WITHHELD, np.nan, design.summary["status"].item()
        if status != WITHHELD:
            computed = _computed(design, profile["increment_half_space"])
            basis = governing_measure(computed)
            increment = computed[basis]
    base = np.nan if zoning.base_intensity is None else zoning.base_intensity
    intensity, degree = total_intensity(base, increment)
    return {
        "profile": name,
        "ground": "altered" if name in zoning.altered.values() else "natural",
        "altered_to": zoning.altered.get(name, ""),
        "motions": design.case.family if design else "",
        "level": float(design.case.shaking.levels[0]) if design else np.nan,
        "base_intensity": base,
        "increment_recommended": increment,
        "intensity": intensity,
        "degree": degree,
        "basis": basis,
        "status": status,
        **{f"computed_{measure}": value for measure, value in computed.items()},
        "increment_empirical": empirical,
        "resonance_counts": resonates,
        "strong_from_s": strong_s[0],
        "strong_to_s": strong_s[1],
        "reason": zoning.reason(basis).english,
    }


def _has_reference(design: Design) -> bool:
    """Whether the input is the horizontal motion of the base with no soil on it."""
    has_horizontals = np.isfinite(design.ensembles[0].reference.peaks[0])
    is_base_outcrop = design.case.shaking.analysis.input_is_base_outcrop
    return is_base_outcrop and bool(has_horizontals or design.runs_left_out)


def _computed(design: Design, of_half_space: float) -> dict[str, float]:
    """Over the reference ground, and the largest that any ensemble gives."""
    each = [
        computed_increments(Amplitudes(ensemble.value.values), ensemble.reference)
        for ensemble in design.ensembles
    ]
    return {name: max(row[name] for row in each) + of_half_space for name in COMPUTED_MEASURES}


def _strong_periods_s(design: Design | None) -> Periods:
    spectra = [
        median(each.case.totals["log_input_fourier"][:, 0])
        for each in (design.ensembles if design else ())
    ]
    ends_hz = np.array(
        [band_above_hz(FOURIER.frequencies_hz, row, STRONG_SHARE) for row in spectra]
    )
    if np.isnan(ends_hz).all():
        return STANDARD_STRONG_PERIODS_S
    return float(1 / np.nanmax(ends_hz)), float(1 / np.nanmin(ends_hz))


def compare_input_with_base(inputs_g: Mapping[str, float], base_intensity: float | None) -> None:
    """Soil amplifies weak shaking more than strong, so an increment is for one level of input.

    `inputs_g` holds the `reference_pga_g` of each family.
    """
    if base_intensity is None:
        return
    code_g = code_acceleration_g(base_intensity)
    for family, input_g in inputs_g.items():
        if round(max(input_g / code_g, code_g / input_g), 6) > _MOST_INPUT_MISMATCH:
            caution(
                INPUT_NOT_OF_BASE_INTENSITY,
                motions=family,
                input_g=input_g,
                intensity=base_intensity,
                code_g=code_g,
            )
