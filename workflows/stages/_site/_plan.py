"""From the keys of [site] to its stages, with every input read and checked."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace

from hazard._cautions import caution, collected_cautions
from hazard._errors import InputError, Problems, located, suggestion
from hazard.formats.profiles import read_profiles
from hazard.motion._sets import is_vertical
from hazard.site import Analysis, Profile
from hazard.site._variation import Scatter, calibrated
from workflows.stages._site._check import CheckStage
from workflows.stages._site._hazard import SurfaceHazardStage
from workflows.stages._site._histories import dataset_name
from workflows.stages._site._inputs import RECORDS, RecordFile, path_name, read_files
from workflows.stages._site._measured import MeasuredStage, Pairs, RefractionStage
from workflows.stages._site._profiles import ProfilesStage
from workflows.stages._site._response import ResponseStage
from workflows.stages._site._runs import Shaking
from workflows.stages._stage import Stage
from workflows.study._site import HazardSettings, SiteSettings
from workflows.study._study import Study

BEDROCK_VS_M_S = 700.0

Place = Callable[[str], str]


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
        ensembles: tuple[str, ...] = ()
        with problems.caught(place("motions")):
            ensembles = _ensembles(settings, study)
        for key, section in (("hazard", "psha"), ("stations", "hvsr")):
            if getattr(settings, key) and not study.has(section):
                problems.add(f"{place(key)}: it needs the results of [{section}]; add that section")
        sites = []
        for name, pairs in settings.measured.items():
            with problems.caught(place(f"measured.{name}")):
                sites.append(Pairs.read(name, pairs, settings.units, settings.dt_s))
        stages += [MeasuredStage(tuple(sites))] if sites else []
        with problems.caught():
            stages += [RefractionStage.read(settings.refraction)] if settings.refraction else []
        if settings.profiles is not None:
            stages += response_stages(settings, ensembles, study.seed, place)
    return stages


def motion_datasets(study: Study) -> list[str]:
    """The datasets of motions that the stage "site" will write."""
    with collected_cautions():
        stages = plan(study) if study.has("site") else []
    return [
        dataset_name(depth, profile, motions)
        for stage in stages
        if isinstance(stage, ResponseStage)
        for depth in stage.shaking.depths
        for profile in stage.profiles
        for motions in stage.ensembles
    ]


def response_stages(
    settings: SiteSettings, ensembles: tuple[str, ...], seed: int, place: Place
) -> list[Stage]:
    """The stages that work on profiles. ``place`` says where a key was given."""
    with Problems() as problems:
        with problems.caught():
            profiles = _profiles(settings, place)
        with problems.caught():
            files = read_files(settings.records, settings.units, settings.dt_s)
        with located(place("")):
            analysis = Analysis(
                **{key.name: getattr(settings, key.name) for key in fields(Analysis)}
            )
    shaking = _shaking(settings, analysis, profiles, seed, place)
    _check_profiles(profiles, shaking)
    stages: list[Stage] = [ProfilesStage(profiles, analysis, settings.increments)]
    for station, name in settings.stations.items():
        with located(place(f"stations.{station}")):
            named(name, profiles)
    if settings.stations:
        stages.append(CheckStage(settings.stations))
    if ensembles or files:
        stages.append(
            ResponseStage(profiles, ensembles, files, shaking, settings.at2, settings.zone_reach_km)
        )
    if settings.hazard:
        with located(place("hazard")):
            stages.append(_hazard_stage(settings.hazard, profiles, ensembles, files, shaking))
    return stages


def named(name: str, profiles: Sequence[Profile]) -> Profile:
    """The profile that a key refers to."""
    for profile in profiles:
        if profile.name == name:
            return profile
    raise InputError(
        f"no profile is {name!r}; {suggestion(name, (each.name for each in profiles))}"
    )


def _ensembles(settings: SiteSettings, study: Study) -> tuple[str, ...]:
    sections = study.content.get("motions")
    known = list(sections) if isinstance(sections, dict) else []
    chosen = tuple(dict.fromkeys(known if settings.motions is None else settings.motions))
    for name in chosen:
        if name not in known:
            fix = suggestion(name, known) if known else "add it"
            raise InputError(f"the study has no [motions.{name}]; {fix}")
        if name == RECORDS:
            raise InputError(f"the name {name!r} is kept for site.records; rename the ensemble")
    return chosen


def _profiles(settings: SiteSettings, place: Place) -> tuple[Profile, ...]:
    assert settings.profiles is not None
    profiles = tuple(read_profiles(settings.profiles, settings.curves).values())
    folders: dict[str, str] = {}
    for name in (profile.name for profile in profiles):
        if (other := folders.setdefault(path_name(name).casefold(), name)) != name:
            raise InputError(
                f"{settings.profiles}: the names {other!r} and {name!r} are too alike; spell "
                "them the same if they are one profile, or rename one"
            )
    if settings.calibrate_on is None:
        return profiles
    with located(place("calibrate_on")):
        return calibrated(profiles, named(settings.calibrate_on, profiles), settings.stress)


def _shaking(
    settings: SiteSettings, analysis: Analysis, profiles: Sequence[Profile], seed: int, place: Place
) -> Shaking:
    if settings.scales and settings.pga_g:
        raise InputError(f"{place('pga_g')}: give scales or pga_g, not both")
    shaking = Shaking(
        analysis,
        periods_s=tuple(dict.fromkeys(settings.periods_s)),
        damping=settings.damping,
        levels=tuple(dict.fromkeys(settings.pga_g or settings.scales or (1.0,))),
        to_pga=bool(settings.pga_g),
        depths=(0.0, *dict.fromkeys(settings.depths_m)),
    )
    if settings.recorded_on is not None:
        with located(place("recorded_on")):
            if not _is_on_outcrop(analysis):
                raise InputError(
                    "it fixes where the input is; remove input_field and input_depth_m"
                )
            shaking = replace(shaking, recorded_on=named(settings.recorded_on, profiles))
    if settings.random:
        scatter = Scatter(**settings.random.model_dump(exclude={"realisations"}))
        count = settings.random.realisations
        shaking = replace(shaking, scatter=scatter, realisations=count, seed=seed)
    return shaking


def _is_on_outcrop(analysis: Analysis) -> bool:
    return analysis.input_depth_m is None and analysis.input_field == "outcrop"


def _check_profiles(profiles: Sequence[Profile], shaking: Shaking) -> None:
    """Mesh each profile now, so that what cannot be analysed is refused before any work."""
    with Problems() as problems, collected_cautions():
        soft = []
        for profile in profiles:
            with problems.caught():
                column = shaking.analysis.column(profile, max(shaking.depths_m(profile)))
                with located(f"profile {profile.name}"):
                    shaking.analysis.check(column)
                soft += [profile.name] if column.vs_m_s[-1] < BEDROCK_VS_M_S else []
    if soft and "bedrock" in shaking.depths:
        caution(
            f"the half-space of {', '.join(soft[:5])} is slower than {BEDROCK_VS_M_S:g} m/s, so "
            "its motion is not that of bedrock; log the profile deeper"
        )


def _hazard_stage(
    settings: HazardSettings,
    profiles: tuple[Profile, ...],
    ensembles: tuple[str, ...],
    files: tuple[RecordFile, ...],
    shaking: Shaking,
) -> SurfaceHazardStage:
    horizontals = tuple(
        replace(file, components=kept)
        for file in files
        if (kept := tuple(each for each in file.components if not is_vertical(each)))
    )
    known = [*ensembles, *([RECORDS] if horizontals else [])]
    if not known:
        raise InputError("it needs motions to shake the soil with; add [motions.NAME] or records")
    motions = settings.motions or known[0]
    if motions not in known:
        raise InputError(f"[site] has no motions {motions!r}; {suggestion(motions, known)}")
    if not _is_on_outcrop(shaking.analysis):
        raise InputError("the hazard is that of an outcrop; remove input_field and input_depth_m")
    swept = replace(shaking, levels=settings.pga_g, to_pga=True, depths=(0.0,), damping=0.05)
    own = horizontals if motions == RECORDS else ()
    return SurfaceHazardStage(profiles, motions, own, settings.members, swept, settings.site)
