"""Probabilistic hazard: curves and maps, their disaggregation, and deterministic scenarios."""

from hazard._units import Floats
from hazard.psha._job import Job
from workflows.stages._psha._curves import HazardStage
from workflows.stages._psha._deterministic import DeterministicStage
from workflows.stages._psha._disaggregation import DisaggregationStage
from workflows.stages._psha._plan import job_of
from workflows.stages._stage import Stage
from workflows.study._study import Study


def plan(study: Study) -> list[Stage]:
    """The stages of a study's [psha]."""
    job, chainage_km = job_of(study)
    return stages_of(job, study.heading.illustrative, chainage_km)


def stages_of(
    job: Job, illustrative: bool = False, chainage_km: Floats | None = None
) -> list[Stage]:
    """The stages of a job. Sites along a route come with their distances from its start."""
    shared = (job.calculation, job.sites, illustrative)
    stages: list[Stage] = [HazardStage(*shared, job.return_periods_yr, job.statistics, chainage_km)]
    if job.disaggregation:
        stages.append(DisaggregationStage(*shared, job.disaggregation))
    if job.deterministic:
        stages.append(DeterministicStage(*shared))
    return stages
