"""From the keys of [site] to its stages, with every input read and checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

from hazard._cautions import caution, collected_cautions
from hazard._errors import InputError, Problems, located, suggestion
from hazard.formats.profiles import read_ground
from hazard.motion.sets import is_vertical
from hazard.site import Analysis, Profile
from hazard.site.assumptions import caution_assumed
from hazard.site.column import Column
from hazard.site.input_ground import vs30_below
from hazard.site.profile import named
from hazard.site.shaking import ShakingPlan
from hazard.site.sounding import Sounding
from hazard.site.strength_checks import caution_implausible
from hazard.site.variation import SoilScatter, calibrated
from workflows.engine.stage import Stage
from workflows.stages.hvsr.outputs import HvsrOutput
from workflows.stages.motions.outputs import BEDROCK_VS_M_S, EnsembleOutput
from workflows.stages.psha.outputs import HazardOutput, SiteHazard
from workflows.stages.site.cautions import SOFT_BEDROCK, TWO_DAMPINGS
from workflows.stages.site.check import CheckStage
from workflows.stages.site.design import report_unlike_records
from workflows.stages.site.grounds import (
    check_half_spaces,
    check_hazard,
    check_motions,
    outcrop_vs30s,
)
from workflows.stages.site.hazard import SurfaceHazardStage
from workflows.stages.site.inputs import (
    RECORDS,
    Motions,
    RecordFile,
    read_files,
    report_lone_verticals,
)
from workflows.stages.site.measured import MeasuredStage, RecordPairs
from workflows.stages.site.microzonation import Zoning
from workflows.stages.site.outputs import path_name
from workflows.stages.site.profiles import ProfilesStage
from workflows.stages.site.refraction import RefractionStage
from workflows.stages.site.response import ResponseStage
from workflows.stages.site.settings import HazardSettings, SiteSettings
from workflows.stages.site.terrain.plan import terrain_stages
from workflows.study.phrases import listed
from workflows.study.study import Kind, Study

Place = Callable[[str], str]


@dataclass(frozen=True, kw_only=True)
class Links:
    """What [site] takes from earlier sections."""

    ensembles: tuple[EnsembleOutput, ...] = ()
    rock: SiteHazard | None = None
    hvsr: HvsrOutput | None = None
    refused: bool = False  # that error is reported, and what merely follows from it is not


def plan(study: Study) -> list[Stage]:
    """The stages of [site]."""
    settings = study.settings("site", SiteSettings)

    def place(key: str) -> str:
        return study.place(f"site.{key}".rstrip("."))

    measured_only = settings.model_fields_set <= {"measured", "refraction", "units", "dt_s"}
    if settings.profiles is None and not (
        measured_only and (settings.measured or settings.refraction)
    ):
        raise InputError(f"{place('')}: add profiles, the table of borehole logs")
    stages: list[Stage] = []
    with Problems() as problems:
        links = Links(refused=True)
        with problems.caught():
            links = _links(study, settings, place)
        sites = []
        for name, pairs in settings.measured.items():
            with problems.caught(place(f"measured.{name}")):
                sites.append(RecordPairs.read(name, pairs, settings.units, settings.dt_s))
        stages += [MeasuredStage(tuple(sites))] if sites else []
        with problems.caught():
            stages += [RefractionStage.read(settings.refraction)] if settings.refraction else []
        if settings.profiles is not None:
            stages += response_stages(settings, place, links=links, seed=study.seed)
    return stages


def response_stages(
    settings: SiteSettings, place: Place, *, links: Links, seed: int = 0
) -> list[Stage]:
    """The stages that work on profiles. ``place`` says where a key was given."""
    with Problems() as problems:
        with problems.caught():
            profiles, soundings = _profiles(settings, place)
        with problems.caught():
            files = read_files(settings.records, settings.units, settings.dt_s)
        with located(place("")):
            analysis = Analysis(
                **{key.name: getattr(settings, key.name) for key in fields(Analysis)}
            )
    shaking = _shaking(settings, analysis, profiles, seed, place)
    columns = _meshed(profiles, shaking)
    caution_implausible(*((profile, columns[profile.name]) for profile in profiles))
    caution_assumed(profiles, analysis.soil_model)
    if settings.increments.reference_vs_m_s is None:
        check_half_spaces(columns, settings.base_intensity)
    zoning = _zoning(settings, profiles, place)
    motions, has_motions = Motions(links.ensembles, files), bool(links.ensembles or files)
    stages: list[Stage] = [
        ProfilesStage(
            profiles, analysis, settings.increments, None if has_motions else zoning, soundings
        )
    ]
    under_stations = {}
    for station, name in settings.stations.items():
        with located(place(f"stations.{station}")):
            under_stations[station] = named(name, profiles)
    if links.hvsr:
        stages.append(CheckStage(under_stations, analysis, links.hvsr))
    if has_motions:
        check_motions(links.ensembles, files, columns, shaking)
        report_unlike_records(() if shaking.to_pga else files)
        report_lone_verticals(files if shaking.to_pga else ())
        grounds = {
            profile.name: outcrop_vs30s(
                columns[profile.name], shaking.depths_m(profile), analysis.output_field
            )
            for profile in profiles
        }
        stages.append(
            ResponseStage(
                profiles=profiles,
                outcrop_vs30_m_s=grounds,
                motions=motions,
                shaking=shaking,
                at2=settings.at2,
                compare_methods=settings.compare_methods,
                zoning=zoning,
            )
        )
    if settings.hazard and links.rock:
        with located(place("hazard")):
            swept = _swept(shaking, settings.hazard, links.rock)
            ensembles, horizontals = _hazard_motions(settings.hazard, links.ensembles, files)
        check_hazard(links.rock, columns)
        stages.append(
            SurfaceHazardStage(
                profiles=profiles,
                vs30_m_s={name: vs30_below(column, 0) for name, column in columns.items()},
                rock=links.rock,
                ensembles=ensembles,
                members=settings.hazard.members,
                files=horizontals,
                shaking=swept,
            )
        )
    if links.refused:
        return stages
    return stages + terrain_stages(
        settings, place, profiles=profiles, soundings=soundings, motions=motions, shaking=shaking
    )


def _links(study: Study, settings: SiteSettings, place: Place) -> Links:
    rock = hvsr = None
    with Problems() as problems:
        with problems.caught(place("motions")):
            ensembles = _ensembles(study, settings.motions)
        if settings.hazard:
            with problems.caught(place("hazard")):
                rock = _required(study, HazardOutput).at(settings.hazard.site)
                if not rock.periods_s:
                    raise InputError("[psha] has no PGA or spectral acceleration; add one")
        if settings.stations:
            with problems.caught(place("stations")):
                hvsr = _required(study, HvsrOutput)
    return Links(ensembles=ensembles, rock=rock, hvsr=hvsr)


def _required(study: Study, kind: type[Kind]) -> Kind:
    if (output := study.output(kind)) is None:
        raise InputError(f"it needs the results of [{kind.sections[0]}]; add that section")
    return output


def _ensembles(study: Study, names: Sequence[str] | None) -> tuple[EnsembleOutput, ...]:
    ensembles = EnsembleOutput.named(study, names)
    if any(ensemble.family == RECORDS for ensemble in ensembles):
        raise InputError(f"the name {RECORDS!r} is kept for site.records; rename the ensemble")
    return ensembles


def _profiles(
    settings: SiteSettings, place: Place
) -> tuple[tuple[Profile, ...], tuple[Sounding, ...]]:
    assert settings.profiles is not None
    with located(place("ground")):
        options = settings.ground.options()
    by_name, soundings = read_ground(settings.profiles, settings.curves, options=options)
    profiles = tuple(by_name.values())
    folders: dict[str, str] = {}
    for name in (profile.name for profile in profiles):
        if (other := folders.setdefault(path_name(name).casefold(), name)) != name:
            raise InputError(
                f"{', '.join(map(str, settings.profiles))}: the names {other!r} and {name!r} "
                "are too alike; spell them the same if they are one profile, or rename one"
            )
    if settings.calibrate_on is None:
        return profiles, soundings
    with located(place("calibrate_on")):
        surveyed = named(settings.calibrate_on, profiles)
        return calibrated(profiles, surveyed, settings.stress), soundings


def _shaking(
    settings: SiteSettings, analysis: Analysis, profiles: Sequence[Profile], seed: int, place: Place
) -> ShakingPlan:
    if settings.scales and settings.pga_g:
        raise InputError(f"{place('pga_g')}: give scales or pga_g, not both")
    shaking = ShakingPlan(
        analysis=analysis,
        periods_s=tuple(dict.fromkeys(settings.periods_s)),
        damping=settings.damping,
        levels=tuple(dict.fromkeys(settings.pga_g or settings.scales or (1.0,))),
        to_pga=bool(settings.pga_g),
        depths=(0.0, *dict.fromkeys(settings.depths_m)),
    )
    if settings.recorded_on is not None:
        with located(place("recorded_on")):
            if not analysis.input_is_base_outcrop:
                raise InputError(
                    "it fixes where the input is; remove input_field and input_depth_m"
                )
            shaking = replace(shaking, recorded_on=named(settings.recorded_on, profiles))
    if settings.random:
        scatter = SoilScatter(
            **settings.random.model_dump(exclude={"realisations"}),
            overrides_layers="vs_sigma" in settings.random.model_fields_set,
        )
        count = settings.random.realisations
        shaking = replace(shaking, scatter=scatter, realisations=count, seed=seed)
    return shaking


def _zoning(settings: SiteSettings, profiles: Sequence[Profile], place: Place) -> Zoning:
    for natural, altered in settings.altered.items():
        with located(place(f"altered.{natural}")):
            named(natural, profiles)
            named(altered, profiles)
            if altered in settings.altered:
                raise InputError(
                    f"{altered!r} is both natural and altered; log the altered ground under a name "
                    "of its own"
                )
    periods_s = settings.structure_periods_s
    return Zoning(
        base_intensity=settings.base_intensity,
        structure_periods_s=(min(periods_s), max(periods_s)) if periods_s else None,
        altered=settings.altered,
        reach_km=settings.zone_reach_km,
    )


def _meshed(profiles: Sequence[Profile], shaking: ShakingPlan) -> dict[str, Column]:
    """Mesh each profile now, so that what cannot be analysed is refused before any work."""
    columns = {}
    with Problems() as problems, collected_cautions():
        for profile in profiles:
            with problems.caught():
                column = shaking.analysis.column(profile, max(shaking.depths_m(profile)))
                with located(f"profile {profile.name}"):
                    shaking.analysis.check(column)
                columns[profile.name] = column
    soft = [name for name, column in columns.items() if column.vs_m_s[-1] < BEDROCK_VS_M_S]
    if soft and "bedrock" in shaking.depths:
        caution(SOFT_BEDROCK, profiles=listed(soft), vs_m_s=BEDROCK_VS_M_S)
    return columns


def _swept(shaking: ShakingPlan, settings: HazardSettings, rock: SiteHazard) -> ShakingPlan:
    """The runs that measure amplification, at the damping of the hazard."""
    if not shaking.analysis.input_is_base_outcrop:
        raise InputError("the hazard is that of an outcrop; remove input_field and input_depth_m")
    damping = rock.basis.damping
    if shaking.damping != damping:
        caution(TWO_DAMPINGS, hazard_pct=100 * damping, site_pct=100 * shaking.damping)
    return replace(shaking, levels=settings.pga_g, to_pga=True, depths=(0.0,), damping=damping)


def _hazard_motions(
    settings: HazardSettings, ensembles: Sequence[EnsembleOutput], files: Sequence[RecordFile]
) -> tuple[tuple[EnsembleOutput, ...], tuple[RecordFile, ...]]:
    """The ensembles that measure amplification, or else the horizontals of the files."""
    horizontals = tuple(
        replace(file, components=kept)
        for file in files
        if (kept := tuple(record for record in file.components if not is_vertical(record)))
    )
    names = dict.fromkeys(name for each in ensembles for name in (each.family, each.label))
    known = [*names, *([RECORDS] if horizontals else [])]
    if not known:
        raise InputError("it needs motions to shake the soil with; add [motions.NAME] or records")
    motions = settings.motions or known[0]
    if motions not in known:
        raise InputError(f"[site] has no motions {motions!r}; {suggestion(motions, known)}")
    if motions == RECORDS:
        return (), horizontals
    return tuple(each for each in ensembles if motions in (each.label, each.family)), ()
