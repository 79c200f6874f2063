"""The section [ingest]."""

from typing import Annotated, Self

from pydantic import model_validator

from workflows.study._settings import InputFile, Location, OneOrMany, Positive, Settings


class IngestSettings(Settings):
    """Waveform files to make the study's archive from, or an archive that exists."""

    paths: Annotated[tuple[Location, ...], OneOrMany] = ()
    stations: InputFile | None = None
    drift: InputFile | None = None
    estimate_drift: str | None = None
    counts_per_m_s: Positive | None = None
    archive: Location | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.archive and self.model_fields_set != {"archive"}:
            raise ValueError("an archive is used as it is; give no other key beside archive")
        if not self.archive and not self.paths:
            raise ValueError("give paths, the waveform files, or archive, one made by `ingest`")
        return self
