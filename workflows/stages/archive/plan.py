"""From the keys of [campaign] or [ingest] to the stage that leaves the archive."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from datetime import UTC

from hazard._errors import InputError, Problems, located
from hazard.formats.picks import read_velocity_model
from hazard.formats.stations import read_clocks, read_stations
from hazard.formats.waveforms.extents import channel_name
from hazard.monitoring import Station
from hazard.monitoring.campaign import Campaign, Resonance, Seismicity
from hazard.monitoring.segments import SECOND_NS
from workflows.engine.stage import Stage
from workflows.stages.archive.campaign import CampaignStage
from workflows.stages.archive.ingest import IngestStage
from workflows.stages.archive.inventories import given_mountings
from workflows.stages.archive.settings import CampaignSettings, IngestSettings
from workflows.stages.archive.stage import existing_archive
from workflows.stages.archive.waveform_files import SourceFile, find_files
from workflows.study.fields import local_file
from workflows.study.study import Study


def plan_campaign(study: Study) -> list[Stage]:
    """The stage of the section [campaign]."""
    settings = study.settings("campaign", CampaignSettings)
    with Problems() as problems:
        with problems.caught():
            stations = read_stations(settings.stations)
        model = read_velocity_model(settings.velocity_model)
    for code in (code for each in stations for code in (each.code, each.network)):
        if channel_name(code) != code:
            raise InputError(f"{settings.stations}: {code!r} is no code; use letters and digits")
    start = settings.start if settings.start.tzinfo else settings.start.replace(tzinfo=UTC)
    if not 1972 <= start.year < 2100:
        raise InputError(f"{study.place('campaign.start')}: must be from 1972 to 2099")
    law = {field.name: getattr(settings, field.name) for field in fields(Seismicity)}
    with located(study.place("campaign")):
        campaign = Campaign(
            stations=stations,
            model=model,
            start_ns=int(start.timestamp()) * SECOND_NS,
            days=settings.days,
            seismicity=Seismicity(**law),
            seed=study.seed,
            rate_hz=settings.rate_hz,
            counts_per_m_s=settings.counts_per_m_s,
            noise_m_s=settings.noise_m_s,
            noises=settings.noises,
            shocks_per_day=settings.shocks_per_day,
            resonances={
                name: Resonance(**dict(each)) for name, each in settings.resonances.items()
            },
            drift_s_per_day=settings.drift_s_per_day,
            distant_per_day=settings.distant_per_day,
            fin_whales_per_day=settings.fin_whales_per_day,
            blue_whales_per_day=settings.blue_whales_per_day,
        )
    return [CampaignStage(campaign)]


def plan_ingest(study: Study) -> list[Stage]:
    """The stage of the section [ingest]."""
    settings = study.settings("ingest", IngestSettings)
    if study.has("campaign"):
        raise InputError(f"{study.place('ingest')}: [campaign] makes the archive too; keep one")
    if settings.archive:
        with located(study.place("ingest.archive")):
            return [existing_archive(settings.archive)]
    return [ingest_stage(settings, study.place("ingest.paths"))]


def ingest_stage(
    settings: IngestSettings, place: str = "", *, appends: bool = False
) -> IngestStage:
    """Find the files, and read the tables that go with them.

    An ingest that `appends` to an archive may find no files: there are nights with no records.
    """
    with Problems() as problems:
        with problems.caught(place):
            files = find_files(settings.paths, may_be_empty=appends)
        with problems.caught():
            stations = read_stations(settings.stations) if settings.stations else None
        clocks = read_clocks(settings.drift) if settings.drift else {}
    tables = {path.resolve().as_posix() for path in (settings.stations, settings.drift) if path}
    if stations is None:
        stations, tables_found = _stations_among(files)
        tables |= tables_found
    mountings, inventories = given_mountings(settings.stations, files)
    tables |= inventories
    return IngestStage(
        mountings=mountings,
        files=tuple(file for file in files if file.location not in tables),
        stations=stations,
        clocks=clocks,
        trusted_clock=settings.estimate_drift,
        counts_per_m_s=settings.counts_per_m_s,
    )


def _stations_among(files: Sequence[SourceFile]) -> tuple[tuple[Station, ...], set[str]]:
    """The stations of any StationXML or stations.csv that lies with the waveforms."""
    stations: dict[tuple[str, str], Station] = {}
    tables = set()
    for file in files:
        if file.location.lower().endswith(("/stations.csv", ".xml")):
            with suppress(InputError):  # it is then reported with the other stray files
                found = read_stations(local_file(file.location))
                stations.update({(each.network, each.code): each for each in found})
                tables.add(file.location)
    return tuple(stations.values()), tables
