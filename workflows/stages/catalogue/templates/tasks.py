"""The passes over the archive: cutting templates, and matching them hour by hour."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from hazard.monitoring.segments import SECOND_NS
from hazard.monitoring.templates.matcher import LEAST_STATIONS, Matcher
from hazard.monitoring.templates.records import Records, on_grid, raw_span
from hazard.monitoring.templates.search import HOUR_S, Match, hour_span, search_hour
from hazard.monitoring.templates.template import Onsets, Template, cut_template, template_span
from workflows.engine.work import Work
from workflows.storage.archive import Archive
from workflows.storage.parts import Arrays

# Reading an hour costs as much as matching some tens of templates in it.
_TEMPLATES_A_TASK = 500
_CUTS_A_TASK = 100

Kind = TypeVar("Kind", Template, Match)


def cut_templates(
    work: Work, archive: Archive, picks: Sequence[Onsets], channels: set[str], matcher: Matcher
) -> list[Template | None]:
    """Each event's template, if it makes one. No task spans days, so new days add only tasks."""
    spans = [raw_span(template_span(onsets, matcher), matcher) for onsets in picks]
    days = defaultdict(list)
    for number, (start, _) in enumerate(spans):
        days[start.astype("M8[D]")].append(number)
    batches = [
        day[first : first + _CUTS_A_TASK]
        for day in days.values()
        for first in range(0, len(day), _CUTS_A_TASK)
    ]
    jobs = []
    for batch in batches:
        starts, ends = zip(*(spans[number] for number in batch), strict=True)
        excerpt = archive.excerpt(min(starts), max(ends))
        jobs.append(([picks[number] for number in batch], excerpt, channels & {*excerpt.channels}))
    templates: list[Template | None] = [None] * len(picks)
    for batch, part in zip(batches, work.map(_cut, jobs, matcher), strict=True):
        for position, template in _unpacked(part.load(), Template):
            templates[batch[position]] = template
    return templates


def find_matches(
    work: Work, archive: Archive, templates: Sequence[Template], matcher: Matcher
) -> list[list[Match]]:
    """Each template's matches in the whole archive, in order of time."""
    jobs = [
        (hour, archive.excerpt(*raw_span(hour_span(hour, matcher), matcher)))
        for hour in recorded_hours(archive)
    ]
    matches: list[list[Match]] = [[] for _ in templates]
    for part, index_of in work.map_items(
        _search, jobs, templates, matcher, at_once=_TEMPLATES_A_TASK
    ):
        for position, match in _unpacked(part.load(), Match):
            if position in index_of:
                matches[index_of[position]].append(match)
    return matches


def recorded_hours(archive: Archive) -> list[int]:
    """The hours since 1970 in which enough stations for a match may have records."""
    stations = defaultdict(set)
    for entry in archive.dated_days:
        name = archive.station_of[entry.channel]
        times_ns = map(archive.clock(name).true_ns, (entry.start_ns, entry.end_ns - 1))
        first, last = (time_ns // (HOUR_S * SECOND_NS) for time_ns in times_ns)
        for hour in range(first, last + 1):
            stations[hour].add(name)
    return sorted(hour for hour, names in stations.items() if len(names) >= LEAST_STATIONS)


def read_records(
    archive: Archive, channels: Collection[str], samples: range, matcher: Matcher
) -> Records:
    """Some channels on the grid, read a station at a time. One that is absent is all gap."""
    names = tuple(sorted(channels))
    values = np.full((len(names), len(samples)), np.nan, np.float32)
    for station in sorted({archive.station_of[name] for name in {*names} & {*archive.channels}}):
        segments = archive.segments(*raw_span(samples, matcher), [station])
        for name in {segment.channel for segment in segments}.intersection(names):
            own = (segment for segment in segments if segment.channel == name)
            values[names.index(name)] = on_grid(own, samples, matcher)
    return Records(samples.start, names, values)


def _cut(job: tuple[list[Onsets], Archive, set[str]], matcher: Matcher) -> Arrays:
    picks, archive, channels = job
    templates = []
    for position, onsets in enumerate(picks):
        picked = [name for name in channels if archive.station_of[name] in onsets]
        records = read_records(archive, picked, template_span(onsets, matcher), matcher)
        template = cut_template(
            onsets, records, matcher, station_of=archive.station_of, components=archive.components
        )
        if template:
            templates.append((position, template))
    return _packed(templates)


def _search(job: tuple[int, Archive], templates: list[Template], matcher: Matcher) -> Arrays:
    hour, archive = job
    channels = {name for template in templates for name in template.channels.tolist()}
    records = read_records(archive, channels, hour_span(hour, matcher), matcher)
    found = enumerate(search_hour(hour, records, templates, matcher))
    return _packed([(position, match) for position, matches in found for match in matches])


def _packed(numbered: Sequence[tuple[int, Template | Match]]) -> Arrays:
    """An array for each field, in which those that have a value a window lie end to end."""
    columns: dict[str, list[Any]] = defaultdict(list)
    for _, each in numbered:
        for name, value in vars(each).items():
            columns[name].append(value)
    arrays = {"positions": np.array([position for position, _ in numbered], int)}
    for name, values in columns.items():
        if isinstance(values[0], np.ndarray):
            arrays[f"windows.{name}"] = np.concatenate(values)
            arrays["ends"] = np.cumsum([len(value) for value in values])
        else:
            arrays[name] = np.array(values)
    return arrays


def _unpacked(arrays: Arrays, kind: type[Kind]) -> Iterator[tuple[int, Kind]]:
    if not len(arrays["positions"]):
        return
    columns: dict[str, list[Any]] = {
        name: arrays[name].tolist()
        if name in arrays
        else np.split(arrays[f"windows.{name}"], arrays["ends"][:-1])
        for name in (field.name for field in fields(kind))
    }
    for row, position in enumerate(arrays["positions"].tolist()):
        yield position, kind(**{name: values[row] for name, values in columns.items()})
