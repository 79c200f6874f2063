"""From the keys of sections, slopes and liquefaction to their stages."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from hazard._cautions import caution
from hazard._errors import InputError, Problems, located, suggestion
from hazard.ground.section.grid import Meshing
from hazard.ground.section.response import bands_for
from hazard.ground.section.stack import Medium, column_chainages_m
from hazard.ground.settlement import with_sleeve
from hazard.ground.slope import DEEPEST_PLANE_M, SlipPlane, slip_planes, weakest_deep_plane
from hazard.site import Analysis, Profile
from hazard.site.profile import named
from hazard.site.shaking import ShakingPlan
from hazard.site.sounding import Sounding
from workflows.engine.stage import Stage
from workflows.stages.site.inputs import RECORDS, Motions, RecordFile, joined_into_sets
from workflows.stages.site.settings import SiteSettings
from workflows.stages.site.terrain.cautions import (
    NO_CONE_TEST,
    NO_SLOPE,
    VERTICAL_UNPAIRED,
    WEAKER_BELOW,
)
from workflows.stages.site.terrain.failure import FailureStage
from workflows.stages.site.terrain.line import line_of, section_of
from workflows.stages.site.terrain.section import SectionStage
from workflows.stages.site.terrain.settings import LiquefactionSettings, SlopeSettings
from workflows.stages.site.terrain.sliding import Slope
from workflows.study.phrases import likewise, listed

_WEAKER = 0.9  # of the least ky above: a smaller fall with depth is within its own error


def terrain_stages(
    settings: SiteSettings,
    place: Callable[[str], str],
    *,
    profiles: Sequence[Profile],
    soundings: Sequence[Sounding],
    motions: Motions,
    shaking: ShakingPlan,
) -> list[Stage]:
    """One for each section, and one for slopes and liquefaction together."""
    asked = [key for key in ("sections", "slope", "liquefaction") if getattr(settings, key)]
    if not asked:
        if settings.route:
            raise InputError(
                f"{place('route')}: nothing is computed along it; add [site.slope], "
                "[site.liquefaction] or [site.sections.NAME]"
            )
        return []
    with located(place(asked[0])):
        _require_shaking(motions, shaking.analysis)
    stages: list[Stage] = []
    with Problems() as problems:
        for name in settings.sections:
            with problems.caught(place(f"sections.{name}")):
                stages.append(_section(name, settings, profiles, motions, shaking))
        with problems.caught(place("route")):
            route = line_of(settings.route, profiles) if settings.route else ()
        with problems.caught(place("slope")):
            slopes = _slopes(settings.slope, profiles, shaking.analysis) if settings.slope else ()
        with problems.caught(place("liquefaction")):
            wanted = settings.liquefaction
            tests = _cone_tests(wanted, profiles, soundings, motions) if wanted else ()
    if slopes or tests:
        stages.append(
            FailureStage(
                slopes=slopes,
                cone_tests=tests,
                magnitude=wanted.magnitude if wanted else None,
                route=route,
                motions=motions,
                shaking=shaking,
                compare_methods=settings.compare_methods,
            )
        )
    return stages


def _require_shaking(motions: Motions, analysis: Analysis) -> None:
    if not motions.ensembles and all(file.is_vertical for file in motions.files):
        raise InputError("it needs horizontal motions; add [motions.NAME] or records")
    if analysis.wave != "SH" or analysis.angle_deg:
        raise InputError("it takes only waves from straight below; remove wave and angle_deg")


def _section(
    name: str,
    site: SiteSettings,
    profiles: Sequence[Profile],
    motions: Motions,
    shaking: ShakingPlan,
) -> SectionStage:
    settings = site.sections[name]
    if not shaking.analysis.input_is_base_outcrop:
        raise InputError(
            "its input is the outcrop of the rock; remove input_field and input_depth_m"
        )
    section = section_of(name, settings, site.route, profiles, site.stress)
    chosen = _chosen(motions, settings.motions)
    stage = SectionStage(
        label=name,
        ground=section,
        chainage_m=column_chainages_m(section, settings.spacing_m),
        motions=replace(chosen, files=_in_sets(name, chosen.files)),
        shaking=shaking,
        max_frequency_hz=settings.max_frequency_hz,
        meshing=Meshing(refinement=settings.refinement, margins=settings.margins),
    )
    as_logged = Analysis("linear", subdivide=False, stress=site.stress, soil_model="nera")
    unstrained = Medium.at_small_strain(section, stage.chainage_m, as_logged)
    finest = bands_for(unstrained, stage.max_frequency_hz)[-1]
    finest.grid(unstrained, stage.meshing)  # which refuses one that is too large even now
    return stage


def _chosen(motions: Motions, names: Sequence[str]) -> Motions:
    known = dict.fromkeys([*motions.families.values(), *motions.families])
    for name in (name for name in names if name not in known):
        raise InputError(f"[site] has no motions {name!r}; {suggestion(name, known)}")
    ensembles = tuple(each for each in motions.ensembles if {each.label, each.family} & {*names})
    return Motions(ensembles, motions.files if RECORDS in names else ()) if names else motions


def _in_sets(section: str, files: Sequence[RecordFile]) -> tuple[RecordFile, ...]:
    """In a section, each component of a motion adds to another."""
    sets = joined_into_sets(files)
    if lone := [file.name for file in sets if file.is_vertical]:
        if len(lone) == len(sets):
            raise InputError("it needs horizontal motions, and these files are all vertical")
        caution(VERTICAL_UNPAIRED, section=section, names=listed(lone))
    return sets


def _slopes(
    settings: SlopeSettings, profiles: Sequence[Profile], analysis: Analysis
) -> tuple[Slope, ...]:
    angles_deg, yields_g, depths_m = (
        _by_profile(given, profiles)
        for given in (settings.angle_deg, settings.ky_g, settings.depth_m)
    )
    if not angles_deg and not yields_g:
        raise InputError("add angle_deg, the slope of the ground, or ky_g, its yield acceleration")
    if both := [name for name in angles_deg if name in yields_g]:
        raise InputError(f"{listed(both).english}: give angle_deg or ky_g, not both")
    sloping = [each for each in profiles if each.name in angles_deg or each.name in yields_g]
    if level := [each.name for each in profiles if each not in sloping]:
        caution(NO_SLOPE, profiles=listed(level))

    slopes, weaker = [], {}
    for profile in sloping:
        angle_deg, depth_m = angles_deg.get(profile.name), depths_m.get(profile.name)
        if depth_m and depth_m > profile.depth_m + 1e-6:
            raise InputError(
                f"a slip plane at {depth_m:g} m is below the soil of {profile.name}, which ends at "
                f"{profile.depth_m:g} m; give depth_m by profile"
            )
        if angle_deg is None:
            given = SlipPlane(depth_m=depth_m or 0.0, ky_g=yields_g[profile.name])
            slopes.append(Slope(profile, None, (given,)))
            continue
        column = replace(analysis, input_depth_m=None).column(profile)
        slopes.append(Slope(profile, angle_deg, slip_planes(profile, column, angle_deg, depth_m)))
        deep = None if depth_m else weakest_deep_plane(profile, column, angle_deg)
        if deep and all(deep.ky_g < _WEAKER * plane.ky_g for plane in slopes[-1].planes):
            weaker[profile.name] = deep
    if weaker:
        name, *others = sorted(weaker, key=lambda name: weaker[name].ky_g)
        caution(
            WEAKER_BELOW,
            profile=name,
            deepest_m=DEEPEST_PLANE_M,
            depth_m=weaker[name].depth_m,
            ky_g=weaker[name].ky_g,
            others=likewise(others),
        )
    return tuple(slopes)


def _by_profile(
    given: float | Mapping[str, float] | None, profiles: Sequence[Profile]
) -> dict[str, float]:
    if isinstance(given, Mapping):
        return {named(name, profiles).name: value for name, value in given.items()}
    return {} if given is None else {profile.name: given for profile in profiles}


def _cone_tests(
    settings: LiquefactionSettings,
    profiles: Sequence[Profile],
    soundings: Sequence[Sounding],
    motions: Motions,
) -> tuple[tuple[Profile, Sounding], ...]:
    in_soil = (each.above(named(each.location, profiles).depth_m) for each in soundings)
    soundings = [sounding for sounding in in_soil if len(sounding.cone.depth_m)]
    if not soundings:
        raise InputError("it needs a cone test; add one to the files of profiles")
    if motions.files and settings.magnitude is None:
        raise InputError("records state no magnitude; add magnitude, that of their earthquake")
    tested = {sounding.location for sounding in soundings}
    if untested := [profile.name for profile in profiles if profile.name not in tested]:
        caution(NO_CONE_TEST, profiles=listed(untested))
    return tuple((named(each.location, profiles), each) for each in with_sleeve(soundings))
