"""A catalogue's magnitudes, on the best scale that its readings allow.

That is ML where stations have responses. Otherwise it is the ratios of amplitudes, tied to
reference events or to whole codas. An event with no reading that can be trusted has no magnitude.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard._cautions import caution, first_few
from hazard.monitoring import Station
from hazard.monitoring.events._magnitude_cautions import (
    ADD_REFERENCES,
    CLIPPED,
    DEFAULT_DURATION_SCALE,
    ERRATIC_STATIONS,
    GIVE_A_LEVEL,
    GIVE_AMPLITUDES,
    GIVE_THEIR_MAGNITUDES,
    LOCAL_SCALE_TIED,
    REFERENCES_UNMATCHED,
    REFERENCES_UNUSABLE,
    RESPONSES_AT_ODDS,
    SATURATED,
    TIED_TO_CODAS,
    TIED_TO_REFERENCES,
    UNSIZED,
)
from hazard.monitoring.events._readings import (
    amplitude_readings,
    event_sizes,
    outshone,
    whole_codas,
    with_paths,
)
from hazard.monitoring.events._station_terms import fit_station_terms
from hazard.monitoring.events._ties import Tie, matched_references
from hazard.monitoring.events.kinds import SET_ASIDE
from hazard.monitoring.events.magnitude import (
    CODA_RATIO,
    DURATION,
    LOCAL_MAGNITUDE,
    REFERENCE_RATIO,
    SATURATES_ABOVE,
    LocalScale,
)
from hazard.monitoring.events.screening import station_rows

_AMPLITUDE_COLUMNS = {"amplitude_nm": np.nan, "amplitude_counts": np.nan, "clipped": False}
_LEAST_FOR_TERM = 5  # events; with fewer, a known response is better left as it is
_LEAST_FOR_GAIN = 2
_LEAST_CODAS, _LEAST_TO_SHIFT_ML = 3, 5
_WRONG_GAIN = 1.0  # the ground under a station seldom makes a factor of ten
_LEAST_CALIBRATED_MD = 0.5  # Krylov's events; a shorter coda is mostly the wait for S
_SCALES_AGREE = 0.3
_ERRATIC = 0.4  # about twice the scatter of a sound station
_FELT_IN_HAZARD = 4.0
_NAMED = 5


@dataclass(frozen=True, kw_only=True)
class MagnitudeSettings:
    """What the user has chosen. `references` has times, epicentres, magnitudes and their types."""

    local_scale: LocalScale | None = None
    has_duration_scale: bool = False
    references: pd.DataFrame | None = None

    def prefers_codas(self, simulated: bool) -> bool:
        """A simulated earthquake's coda is made to give its Mw, which its ML is not."""
        by_design = simulated and self.references is None
        return self.local_scale is None and (self.has_duration_scale or by_design)


class SizedCatalogue(NamedTuple):
    """The tables of events and arrivals with their magnitudes, and each station's term."""

    events: pd.DataFrame
    arrivals: pd.DataFrame
    terms: pd.DataFrame


def sized_catalogue(
    events: pd.DataFrame,
    arrivals: pd.DataFrame,
    stations: Sequence[Station],
    settings: MagnitudeSettings,
    *,
    simulated: bool = False,
) -> SizedCatalogue:
    """Replace the magnitudes that `locate_events` gave, from the amplitudes on its arrivals."""
    lacking = {name: blank for name, blank in _AMPLITUDE_COLUMNS.items() if name not in arrivals}
    events, arrivals = (
        events.reset_index(drop=True),
        arrivals.reset_index(drop=True).assign(**lacking),
    )
    rows = station_rows(stations)
    places = pd.DataFrame([stations[row] for row in rows.values()], index=list(rows))
    paths = with_paths(arrivals, events, places["elevation_m"] / 1e3)
    paths = paths[~events["kind"].isin(SET_ASIDE).to_numpy()[paths["event"]]]
    codas = whole_codas(paths).assign(magnitude_type=DURATION, clipped=False)
    known = _known(events, settings.references)
    prefers_codas = settings.prefers_codas(simulated)
    scale = settings.local_scale or LocalScale()
    readings, terms = _with_terms(amplitude_readings(paths, scale), scale)
    in_counts = (readings["group"] != -1).all() and len(readings)
    readings, terms = _tied(readings, terms, known, event_sizes(codas), settings, prefers_codas)
    if in_counts and len(known) and not (readings["magnitude_type"] == REFERENCE_RATIO).any():
        caution(REFERENCES_UNUSABLE, count=len(known))
    readings = readings.drop(
        outshone(readings, paths, events, places[["longitude", "latitude"]], scale)
    )
    has_level = not readings.empty or paths["amplitude_nm"].notna().any()
    coda_s = paths.loc[codas.index, "coda_s"].median()

    if prefers_codas:
        readings = readings[~readings["event"].isin(codas["event"])]
    elif not (settings.has_duration_scale or _agree(readings, codas)):
        codas = codas.iloc[:0]
    used = pd.concat([readings[list(codas)], codas[~codas["event"].isin(readings["event"])]])
    arrivals["magnitude"] = used["value"].astype(float)
    events = _with_magnitudes(events, used, known)
    _caution_of_bounds(events)
    _caution_of_scatter(terms)
    if not simulated:
        _caution_of_codas(events, settings, coda_s)
    if paths[["amplitude_nm", "amplitude_counts", "coda_s"]].notna().to_numpy().any():
        _caution_of_unsized(events, settings, has_level)
    return SizedCatalogue(events, arrivals, terms)


def _known(events: pd.DataFrame, references: pd.DataFrame | None) -> pd.DataFrame:
    if references is None:
        return events[["magnitude", "magnitude_type"]].iloc[:0]
    known = matched_references(events[~events["kind"].isin(SET_ASIDE)], references)
    if known.empty:
        caution(REFERENCES_UNMATCHED, count=len(references))
    return known


def _with_terms(readings: pd.DataFrame, scale: LocalScale) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The readings with their stations' terms added, and with the `group` that each is in."""
    by_series = readings.groupby(["station", "calibrated"])
    terms, series = by_series.size().index.to_frame(index=False), by_series.ngroup().to_numpy()
    if readings.empty:
        return readings.assign(group=0), terms.assign(term=0.0, n_events=0, scatter=0.0, group=0)
    alone = readings["event"].max() + 1 + np.arange(len(readings))  # a clipped one shares no event
    event = np.where(readings["clipped"], alone, readings["event"])
    terms = terms.join(fit_station_terms(event, series, readings["value"].to_numpy()))
    given = terms["station"].map(dict(scale.station_terms)).astype(float).where(terms["calibrated"])
    terms["term"] = -terms["excess"]
    for _, group in terms[terms["calibrated"]].groupby("group"):
        terms.loc[terms["group"] == group["group"].iloc[0], "term"] += _level(group, given)
    is_rare = terms["n_events"] < np.where(terms["calibrated"], _LEAST_FOR_TERM, _LEAST_FOR_GAIN)
    terms["term"] = given.fillna(terms["term"].mask(is_rare & terms["calibrated"], 0.0))
    # Responses put all the groups that have one on the same scale.
    terms.loc[terms["group"].isin(terms["group"][terms["calibrated"]]), "group"] = -1
    is_alone = ~terms["group"].duplicated(keep=False)
    terms.loc[is_rare & ~terms["calibrated"] & ~is_alone, "term"] = np.nan
    readings = readings.assign(
        value=readings["value"] + terms["term"].to_numpy()[series],
        group=terms["group"].to_numpy()[series],
    )
    return readings.dropna(subset="value"), terms.dropna(subset="term").drop(columns="excess")


def _level(calibrated: pd.DataFrame, given: pd.Series) -> float:
    """What makes the terms agree with the given ones, or else sum to nothing."""
    stated = (calibrated["excess"] + given).dropna()
    if len(stated):
        return float(stated.mean())
    usual = calibrated[calibrated["n_events"] >= _LEAST_FOR_TERM]
    excess = (usual if len(usual) else calibrated)["excess"]
    is_odd = (excess - excess.median()).abs() > _WRONG_GAIN
    if is_odd.any() and len(usual):
        caution(RESPONSES_AT_ODDS, stations=", ".join(usual["station"][is_odd]))
    return float(excess.median() if is_odd.all() else excess[~is_odd].mean())


def _tied(
    readings: pd.DataFrame,
    terms: pd.DataFrame,
    known: pd.DataFrame,
    durations: pd.DataFrame,
    settings: MagnitudeSettings,
    prefers_codas: bool,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The readings that could be put on a scale, with its name as their `magnitude_type`."""
    readings, terms = readings.assign(magnitude_type=""), terms.copy()
    references = known["magnitude"][known["magnitude"] < SATURATES_ABOVE]
    for group, own in readings.groupby("group"):
        sizes, is_local = event_sizes(own[~own["clipped"]])["magnitude"], group == -1
        by_reference, by_coda = (
            each[each.index.isin(sizes.index)] for each in (references, durations["magnitude"])
        )
        if is_local and settings.local_scale:
            name, ties = LOCAL_MAGNITUDE, by_reference.iloc[:0]
        elif len(by_reference) >= (_LEAST_TO_SHIFT_ML if is_local else 1):
            name, ties = LOCAL_MAGNITUDE if is_local else REFERENCE_RATIO, by_reference
        elif len(by_coda) >= _LEAST_CODAS and (prefers_codas or not is_local):
            name, ties = CODA_RATIO, by_coda if prefers_codas else _in_range(by_coda, sizes)
        else:
            name, ties = LOCAL_MAGNITUDE if is_local else "", by_reference.iloc[:0]
        tie = Tie.fit(sizes[ties.index].to_numpy(), ties.to_numpy()) if len(ties) else Tie()
        readings.loc[own.index, "value"] = tie.magnitudes(own["value"].to_numpy())
        readings.loc[own.index, "magnitude_type"] = name
        terms.loc[terms["group"] == group, "term"] += tie.offset if name else np.nan
        if len(ties) and name != CODA_RATIO:
            misfit = (tie.magnitudes(sizes[ties.index].to_numpy()) - ties).std(ddof=0)
            if is_local:
                caution(LOCAL_SCALE_TIED, count=len(ties), shift=tie.offset)
            else:
                caution(TIED_TO_REFERENCES, count=len(ties), scatter=misfit)
    readings = readings[readings["magnitude_type"] != ""]
    readings = readings[~_is_below_bound(readings)]
    # An event keeps to one group, and to clipped readings only if it has no others.
    for column in ("clipped", "group"):
        readings = readings[readings[column] == readings.groupby("event")[column].transform("min")]
    return readings, terms.dropna(subset="term").drop(columns="group").reset_index(drop=True)


def _is_below_bound(readings: pd.DataFrame) -> pd.Series:
    """The unclipped readings of events that most stations clipped at a greater size.

    Such a reading has missed the peak, as when another onset ends its window.
    """
    event, clipped = readings["event"], readings["clipped"].astype(bool)
    bound, rest = (
        readings["value"].where(chosen).groupby(event).transform("median")
        for chosen in (clipped, ~clipped)
    )
    return ~clipped & (bound > rest) & (clipped.groupby(event).transform("mean") >= 0.5)


def _in_range(durations: pd.Series, sizes: pd.Series) -> pd.Series:
    """The events that are large enough for the default duration scale, or else the largest."""
    count = max(int((durations >= _LEAST_CALIBRATED_MD).sum()), _LEAST_CODAS)
    return durations[sizes[durations.index].nlargest(count).index]


def _agree(readings: pd.DataFrame, codas: pd.DataFrame) -> bool:
    """Whether Md may fill in for amplitudes: where an event has both, they tell the same."""
    differences = (event_sizes(readings)["magnitude"] - event_sizes(codas)["magnitude"]).dropna()
    return len(differences) < _LEAST_CODAS or abs(differences.median()) <= _SCALES_AGREE


def _with_magnitudes(events: pd.DataFrame, used: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """One that is too large for the records takes the magnitude of its reference event."""
    sizes = event_sizes(used).reindex(events.index)
    firsts = used.groupby("event")[["magnitude_type", "clipped"]].first()
    is_cut = events["magnitude"].notna() & sizes["magnitude"].isna() & events["coda_cut"]
    is_cut &= ~events["kind"].isin(SET_ASIDE)
    sized = events.assign(
        magnitude=sizes["magnitude"].astype(float),
        magnitude_type=firsts["magnitude_type"].reindex(events.index, fill_value=""),
        coda_cut=is_cut,
        magnitude_error=sizes["magnitude_error"].astype(float),
        magnitude_stations=sizes["magnitude_stations"].fillna(0).astype(int),
        clipped=firsts["clipped"].reindex(events.index, fill_value=False).astype(bool),
    )
    own = sized.loc[known.index]
    taken = known[
        own["clipped"] | own["magnitude"].isna() | (known["magnitude"] >= SATURATES_ABOVE)
    ]
    for name, values in {**taken, "clipped": False, "coda_cut": False}.items():
        sized.loc[taken.index, name] = values
    sized.loc[taken.index, ["magnitude_error", "magnitude_stations"]] = np.nan, 0
    remarks = pd.Series("", events.index)
    remarks[sized["coda_cut"]] = "no magnitude: its codas are cut, or lie in noise"
    remarks[sized["clipped"]] = "the magnitude is a lower bound: all records are clipped"
    remarks[taken.index] = "the magnitude is that of the reference event"
    notes = (events["note"].astype(str) + "; " + remarks).str.strip("; ")
    return sized.assign(note=notes)


def _caution_of_bounds(events: pd.DataFrame) -> None:
    is_own = events["magnitude_stations"] > 0
    is_large = events["magnitude"] >= np.where(events["clipped"], _FELT_IN_HAZARD, SATURATES_ABOVE)
    if len(large := events[is_own & is_large].sort_values("magnitude", ascending=False)):
        named = [f"{row.event_id} ({row.magnitude:.1f})" for row in large[:_NAMED].itertuples()]
        caution(SATURATED, count=len(large), events=", ".join(named))
    if count := int((events["clipped"] & ~is_large).sum()):
        caution(CLIPPED, count=count)


def _caution_of_scatter(terms: pd.DataFrame) -> None:
    usual = terms[terms["n_events"] >= _LEAST_FOR_TERM]
    erratic = usual[usual["scatter"] > max(_ERRATIC, 2 * usual["scatter"].median())]
    if len(erratic):
        names = first_few(list(erratic["station"].unique()))
        caution(ERRATIC_STATIONS, stations=names, scatter=erratic["scatter"].max())


def _caution_of_codas(events: pd.DataFrame, settings: MagnitudeSettings, coda_s: float) -> None:
    types = events["magnitude_type"][events["magnitude_stations"] > 0]
    if settings.has_duration_scale:
        if count := int((types == CODA_RATIO).sum()):
            caution(TIED_TO_CODAS, count=count)
    elif count := int(types.isin([DURATION, CODA_RATIO]).sum()):
        remedy = GIVE_A_LEVEL if settings.references is None else ADD_REFERENCES
        if (types == LOCAL_MAGNITUDE).any():
            remedy = GIVE_THEIR_MAGNITUDES
        total = int(events["magnitude"].count())
        caution(DEFAULT_DURATION_SCALE, count=count, total=total, coda_s=coda_s, remedy=remedy)


def _caution_of_unsized(events: pd.DataFrame, settings: MagnitudeSettings, has_level: bool) -> None:
    firm = events[events["constrained"]]
    if count := int(firm["magnitude"].isna().sum()):
        has_means = has_level or settings.references is not None
        remedy = GIVE_THEIR_MAGNITUDES if has_means else GIVE_AMPLITUDES
        caution(UNSIZED, count=count, total=len(firm), remedy=remedy)
