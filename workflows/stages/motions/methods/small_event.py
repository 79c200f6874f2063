"""Where a Green's function comes from: files, or an earthquake of the study's own archive."""

from dataclasses import dataclass

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, suggestion
from hazard.geodesy import wgs84
from hazard.monitoring.clipping import is_clipped
from hazard.synthesis.fault import as_moment_magnitude, position_km
from hazard.synthesis.greens import GreensFunction
from hazard.synthesis.weak_motion import acceleration_g, first_arrival_s
from workflows.stages.archive.outputs import ArchiveOutput, stored_archive
from workflows.stages.catalogue.outputs import EventsOutput, LocatedEvent
from workflows.stages.motions.cautions import GREEN_MAGNITUDE_AS_MW
from workflows.stages.motions.methods.files import as_rows, shared_components
from workflows.stages.motions.settings.greens import PlaceSettings, SmallEventSettings
from workflows.storage.archive import Archive
from workflows.storage.results import Results
from workflows.study.study import Study
from workflows.study.weak_records import read_motion

_NOISE_S = 30
_SHORTEST_S = 5  # after the onset
_CANDIDATES = 20

Site = tuple[float, float]


@dataclass(frozen=True)
class SmallEvent:
    """A Green's function, and what is known about it."""

    green: GreensFunction
    name: str
    clipped: tuple[bool, ...]
    site: Site | None
    simulated: bool = False


@dataclass(frozen=True)
class FromFiles:
    """A record that is at hand."""

    event: SmallEvent
    components: tuple[str, ...]

    needs = ()

    def fetched(self, results: Results) -> SmallEvent:
        """The event."""
        return self.event


@dataclass(frozen=True)
class FromArchive:
    """A located earthquake at a station: the one named, or else the largest that is sound."""

    settings: SmallEventSettings

    components = ("h1", "h2", "v")
    needs = (ArchiveOutput.stage, EventsOutput.stage)

    def fetched(self, results: Results) -> SmallEvent:
        """Cut the record from the archive, and turn its counts into acceleration."""
        archive, name = stored_archive(results), str(self.settings.station)
        sites = {
            station.code: (station.longitude, station.latitude) for station in archive.stations
        }
        if name not in sites:
            raise InputError(f"no station {name!r} in the archive; {suggestion(name, sites)}")
        gain = self.settings.counts_per_m_s or archive.counts_per_m_s
        if not gain:
            raise InputError("the archive does not know its gain; give small.counts_per_m_s")
        chosen = None
        for event in self._candidates(results, name):
            chosen = self._cut(archive, event, sites[name], gain) or chosen
            if chosen and not any(chosen.clipped):
                break
        if chosen is None:
            raise InputError(
                f"{name} has no three-component record without gaps of a well-located earthquake "
                "with a magnitude; choose another station or event_id"
            )
        if self.settings.magnitude is None:
            caution(GREEN_MAGNITUDE_AS_MW)
        return chosen

    def _candidates(self, results: Results, station: str) -> list[LocatedEvent]:
        """The largest first."""
        events, wanted = EventsOutput().events(results), self.settings.event_id
        if wanted and wanted not in {event.event_id for event in events}:
            raise InputError(f"no event {wanted!r} was located; see event_id in the table events")
        usable = [
            event
            for event in events
            if (event.event_id == wanted if wanted else event.constrained)
            and station in event.p_onsets
            and np.isfinite([event.longitude, event.depth_km, self._magnitude(event)]).all()
        ]
        return sorted(usable, key=self._magnitude, reverse=True)[:_CANDIDATES]

    def _magnitude(self, event: LocatedEvent) -> float:
        return event.magnitude if self.settings.magnitude is None else self.settings.magnitude

    def _cut(
        self, archive: Archive, event: LocatedEvent, site: Site, gain: float
    ) -> SmallEvent | None:
        """An event's record, if it has three components and no gap."""
        station = str(self.settings.station)
        onset = event.p_onsets[station].astype("datetime64[ms]")
        end = onset + np.timedelta64(round(1000 * self.settings.length_s), "ms")
        window = archive.window(station, onset - np.timedelta64(_NOISE_S, "s"), end)
        if window is None or window.vertical is None or len(window.horizontals) < 2:
            return None
        counts, dt_s = np.array([*window.horizontals, window.vertical]), 1 / window.rate_hz
        onset_s = float((onset - window.start) / np.timedelta64(1, "s"))
        if np.isnan(counts).any() or not 0 <= onset_s < counts.shape[1] * dt_s - _SHORTEST_S:
            return None
        green = GreensFunction(
            acceleration_g(counts / gain, dt_s),
            dt_s,
            self._magnitude(event),
            _seen_from(site, event.longitude, event.latitude, event.depth_km),
            onset_s,
        )
        clipped = tuple(map(is_clipped, counts))
        return SmallEvent(green, f"{event.event_id}, {station}", clipped, site, archive.simulated)


def plan_small_event(
    settings: SmallEventSettings, site: Site | None, study: Study, *, usual_scale: str
) -> FromFiles | FromArchive:
    """Read the files, or make sure that the study will have a catalogue."""
    if settings.magnitude is not None:
        magnitude = as_moment_magnitude(settings.magnitude, settings.magnitude_scale or usual_scale)
        settings = settings.model_copy(update={"magnitude": magnitude, "magnitude_scale": "Mw"})
    if settings.station:
        if not (study.output(ArchiveOutput) and study.output(EventsOutput)):
            raise InputError("a station needs the study's archive and [catalogue]; or give files")
        if settings.magnitude is not None and not settings.event_id:
            raise InputError("small.magnitude is that of one earthquake; name it in event_id")
        return FromArchive(settings)
    motion = read_motion(settings.files, settings.units, settings.file_dt_s, settings.inventory)
    labels, dt_s = shared_components([motion]), motion.components[0].dt_s
    samples_g = as_rows(motion, labels, dt_s)
    green = GreensFunction(
        samples_g,
        dt_s,
        float(settings.magnitude or 0),
        placed(settings, site, (0.0, 0.0, 0.0)),
        first_arrival_s(samples_g, dt_s) if settings.onset_s is None else settings.onset_s,
    )
    clipped = tuple(is_clipped(record.acceleration_g) for record in motion.components)
    names = ", ".join(dict.fromkeys(record.name for record in motion.components))
    event = SmallEvent(green, names, clipped, site, motion.simulated)
    return FromFiles(event, labels)


def placed(
    place: PlaceSettings, site: Site | None, usual_km: tuple[float, ...]
) -> tuple[float, ...]:
    """A place in km east, north and down from the site. What it leaves open is as usual."""
    depth_km = place.depth_km or usual_km[2]
    if site and place.longitude is not None and place.latitude is not None:
        return _seen_from(site, place.longitude, place.latitude, depth_km)
    if place.epicentral_km is None:
        return *usual_km[:2], depth_km
    usual_deg = float(np.degrees(np.arctan2(usual_km[0], usual_km[1])))
    azimuth_deg = usual_deg if place.azimuth_deg is None else place.azimuth_deg
    return position_km(place.epicentral_km, azimuth_deg, depth_km)


def _seen_from(site: Site, longitude: float, latitude: float, depth_km: float) -> tuple[float, ...]:
    azimuth_deg, _, distance_m = wgs84().inv(*site, longitude, latitude)
    return position_km(distance_m / 1000, azimuth_deg, float(depth_km))
