"""From located events to their matches in the archive, and to one catalogue of both."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, suggestion
from hazard.formats.catalogues.quakeml_writer import CLOSING, event_elements, opening
from hazard.formats.catalogues.xml import SIMULATED_COMMENT
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel, locate_events
from hazard.monitoring.events.kinds import LOCAL
from hazard.monitoring.stations import event_channels, matching_channels
from hazard.monitoring.templates import joining
from hazard.monitoring.templates.geometry import Paths, Row
from hazard.monitoring.templates.joining import Joined, footprint, join_matches, trusted_picks
from hazard.monitoring.templates.matcher import Matcher
from hazard.monitoring.templates.new_event import RATIO_SATURATES_ABOVE, Parent
from hazard.monitoring.templates.sorting import Footprint
from hazard.monitoring.templates.template import Onsets, Template
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.archive.outputs import ArchiveOutput, event_ids, stored_archive
from workflows.stages.catalogue.locate import QUAKEML
from workflows.stages.catalogue.outputs import PICKED, EventsOutput
from workflows.stages.catalogue.templates.cautions import (
    LARGE_MATCHES,
    NO_TEMPLATES,
    STEADY_TEMPLATES,
    UNFIT_TEMPLATES,
    UNSIZED_MATCHES,
)
from workflows.stages.catalogue.templates.tasks import cut_templates, find_matches
from workflows.storage.archive import Archive
from workflows.storage.label import is_simulated, labelled
from workflows.storage.parts import Arrays

_EVENTS_AT_ONCE = 1000  # in the QuakeML


@dataclass(frozen=True)
class _Source:
    """An event that is chosen as a template."""

    event: Row
    picks: Sequence[Row]

    @property
    def is_fit(self) -> bool:
        return bool(self.event["constrained"]) and self.event["kind"] == LOCAL


@dataclass(frozen=True, kw_only=True)
class TemplateStage(Stage):
    """Matches the named events and those of the given picks; with neither, all that are fit."""

    matcher: Matcher
    events: tuple[str, ...] = ()
    picks: pd.DataFrame | None = None  # screened
    channels: tuple[str, ...] = ()  # the patterns of [detect]
    model: VelocityModel
    locator: LocatorSettings

    section = "catalogue"
    name = "templates"
    output = EventsOutput(name)
    needs = (ArchiveOutput.stage, EventsOutput.stage)

    def size(self) -> str:
        count = len(self.events) + (0 if self.picks is None else self.picks["event_id"].nunique())
        return f"{count or 'the located'} events as templates, in each hour"

    def run(self, work: Work) -> None:
        archive = stored_archive(work.results)
        events, arrivals = (work.results.table(PICKED + name) for name in ("events", "arrivals"))
        simulated = is_simulated(events) or archive.simulated
        paths = Paths(_stations(work.results.table("station_delays")), self.model)
        picks_of, rows = trusted_picks(events, arrivals), events.to_dict("records")
        known = [footprint(row, picks_of[row["event_id"]], paths) for row in rows]
        sources = [_Source(row, picks_of[row["event_id"]]) for row in self._chosen(rows)]
        sources += self._given(work, paths, rows, known)
        templates = self._cut(work, archive, sources, paths)
        parents = [
            Parent(
                template=template,
                event=source.event,
                footprint=footprint(source.event, source.picks, paths),
                paths=paths,
                matcher=self.matcher,
            )
            for source, template in zip(sources, templates, strict=True)
            if template
        ]
        matches = find_matches(work, archive, [each.template for each in parents], self.matcher)
        joined = join_matches(
            events,
            arrivals,
            known,
            list(zip(parents, matches, strict=True)),
            max_error_km=self.locator.max_error_km,
            name_of=lambda time: str(event_ids(np.array([time]))[0]),
        )
        summary = _summary(sources, templates, joined.matches)
        for name, table in (*joined._asdict().items(), ("templates", summary)):
            work.write_table(name, labelled(table, simulated))
        work.write_pieces(QUAKEML, _quakeml(joined, simulated))
        self._caution(summary, joined)

    def _chosen(self, events: Sequence[Row]) -> list[Row]:
        if not self.events and self.picks is None:
            return [event for event in events if _Source(event, ()).is_fit]
        by_name = {event["event_id"]: event for event in events}
        for name in sorted(set(self.events) - by_name.keys()):
            raise InputError(
                f"[detect.templates] events: no event {name!r} was picked; "
                f"{suggestion(name, by_name)} (see tables/{PICKED}events.csv)"
            )
        return [by_name[name] for name in dict.fromkeys(self.events)]

    def _given(
        self, work: Work, paths: Paths, events: Sequence[Row], known: Sequence[Footprint]
    ) -> list[_Source]:
        """The events of the given picks. One that the catalogue has takes its row from there."""
        if self.picks is None:
            return []
        (part,) = work.map(_locate, [self.picks], paths.stations, self.model, self.locator)
        located, arrivals = (as_table(part.load(), name) for name in ("events", "arrivals"))
        picks_of, sources = trusted_picks(located, arrivals), []
        # Only the catalogue's magnitudes are known to be on its scale.
        for event in located.assign(magnitude=np.nan).to_dict("records"):
            picks = picks_of[event["event_id"]]
            own = footprint(event, picks, paths)
            for twin, other in zip(events, known, strict=True):
                if twin["constrained"] and own.is_twin(other):
                    event = {**twin, "event_id": event["event_id"]}
                    break
            sources.append(_Source(event, picks))
        return sources

    def _cut(
        self, work: Work, archive: Archive, sources: Sequence[_Source], paths: Paths
    ) -> list[Template | None]:
        channels = matching_channels(archive.channels, self.channels)
        recording = {paths.rows[name]: name for name in archive.station_names if name in paths.rows}
        fit = [source for source in sources if source.is_fit]
        picks = [_onsets(source.picks, recording, paths) for source in fit]
        templates = iter(
            cut_templates(
                work,
                archive,
                [onsets for onsets in picks if onsets],
                channels or event_channels(archive.station_of),
                self.matcher,
            )
        )
        of_fit = iter([next(templates) if onsets else None for onsets in picks])
        return [next(of_fit) if source.is_fit else None for source in sources]

    def _caution(self, summary: pd.DataFrame, joined: Joined) -> None:
        unfit = summary["template_id"][summary["n_channels"] == 0]
        if len(unfit) == len(summary):
            caution(NO_TEMPLATES)
        elif len(unfit) and (self.events or self.picks is not None):
            caution(UNFIT_TEMPLATES, count=len(unfit), event=unfit.iloc[0])
        steady = joined.matches["template_id"][joined.matches["verdict"] == joining.STEADY]
        if len(steady):
            caution(STEADY_TEMPLATES, count=steady.nunique(), event=steady.iloc[0])
        matched = joined.events[joined.events[joining.FOUND_BY] == joining.TEMPLATE]
        if unsized := int(matched["magnitude"].isna().sum()):
            caution(UNSIZED_MATCHES, count=unsized)
        relative = matched[matched["note"].str.contains(joining.RELATIVE, regex=False)]
        limit = RATIO_SATURATES_ABOVE
        if len(large := relative["event_id"][relative["magnitude"] >= limit]):
            caution(LARGE_MATCHES, count=len(large), event=large.iloc[0], limit=limit)


def _stations(delays: pd.DataFrame) -> tuple[Station, ...]:
    table = delays.rename(columns={"station": "code"}).fillna({"network": ""})
    rows = table[[field.name for field in fields(Station)]].to_dict("records")
    return tuple(Station(**row) for row in rows)


def _onsets(picks: Sequence[Row], recording: dict[int, str], paths: Paths) -> Onsets:
    """Picks under the archive's names for their stations."""
    onsets: dict[str, dict[str, np.datetime64]] = defaultdict(dict)
    for pick in picks:
        if name := recording.get(paths.rows[pick["station"]]):
            onsets[name][pick["phase"]] = np.datetime64(pick["time"], "us")
    return dict(onsets)


def _locate(
    picks: pd.DataFrame,
    stations: Sequence[Station],
    model: VelocityModel,
    settings: LocatorSettings,
) -> Arrays:
    events, arrivals = locate_events(picks, stations, model, settings)
    return as_arrays(events=events, arrivals=arrivals)


def _summary(
    sources: Sequence[_Source], templates: Sequence[Template | None], matches: pd.DataFrame
) -> pd.DataFrame:
    """A row for each chosen event: what its template holds, and what it found."""
    totals = matches["template_id"].value_counts()
    verdicts = matches.value_counts(["template_id", "verdict"]).to_dict()
    rows = []
    for source, template in zip(sources, templates, strict=True):
        name, note = source.event["event_id"], ""
        if not source.is_fit:
            note = "not used: no constrained local event"
        elif template is None:
            note = "not used: clear and unbroken on fewer than 3 stations"
        elif (name, joining.STEADY) in verdicts:
            note = "not used: it matches at a steady pace, as shots or calls do"
        rows.append(
            (
                name,
                len(template.channels) if template else 0,
                len(set(template.stations)) if template else 0,
                totals.get(name, 0),
                sum(verdicts.get((name, each), 0) for each in (joining.NEW, joining.PLACED)),
                note,
            )
        )
    counts = dict.fromkeys(("n_channels", "n_stations", "n_matches", "n_events"), int)
    columns = {"template_id": str, **counts, "note": str}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def _quakeml(joined: Joined, simulated: bool) -> Iterator[str]:
    yield opening(SIMULATED_COMMENT if simulated else "")
    for first in range(0, len(joined.events), _EVENTS_AT_ONCE):
        events = joined.events.iloc[first : first + _EVENTS_AT_ONCE]
        arrivals = joined.arrivals[joined.arrivals["event_id"].isin(events["event_id"])]
        yield event_elements(events, arrivals)
    yield CLOSING
