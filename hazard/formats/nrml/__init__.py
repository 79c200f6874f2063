"""OpenQuake's inputs: job.ini, and source models and logic trees in NRML 0.4 and 0.5."""

from hazard.formats.nrml._job import read_job
from hazard.formats.nrml._sources import read_source_model

__all__ = ["read_job", "read_source_model"]
