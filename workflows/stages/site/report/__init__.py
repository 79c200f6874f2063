"""The report on [site]."""

from workflows.report.stage import Reporters
from workflows.stages.site.check import CheckStage
from workflows.stages.site.hazard import SurfaceHazardStage
from workflows.stages.site.measured import MeasuredStage
from workflows.stages.site.profiles import ProfilesStage
from workflows.stages.site.refraction import RefractionStage
from workflows.stages.site.report import failure, hazard, measured, profiles, response, section
from workflows.stages.site.response import ResponseStage
from workflows.stages.site.terrain.failure import FailureStage
from workflows.stages.site.terrain.section import SectionStage

REPORTS: Reporters = {
    ProfilesStage: profiles.section,
    ResponseStage: response.section,
    SurfaceHazardStage: hazard.section,
    SectionStage: section.section,
    FailureStage: failure.section,
    CheckStage: measured.check_section,
    MeasuredStage: measured.pairs_section,
    RefractionStage: measured.refraction_section,
}
