"""A stage's completion record, which also tells how far an unfinished stage has come."""

import json
from dataclasses import dataclass, field
from typing import Literal

from hazard._cautions import Caution
from workflows.errors import DamagedError
from workflows.fingerprint import checksum
from workflows.storage.folder import Folder

RECORDS = "run/stages"
DATASETS = "results.zarr"


@dataclass
class StageRecord:
    """Only a record in the state "done", with the stage's present key, proves finished work."""

    name: str
    key: str = ""
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    tasks_done: int = 0
    tasks_total: int = 0
    seconds: float = 0.0
    error: str = ""
    build: dict[str, str] = field(default_factory=dict)  # what computed it; format 1 does not say
    upstream: dict[str, str] = field(default_factory=dict)  # the keys of all that it needs
    cautions: list[Caution] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # checksums, by path in the store
    tables: dict[str, dict[str, str]] = field(default_factory=dict)  # the kind of each column
    datasets: dict[str, dict[str, str]] = field(default_factory=dict)  # checksums of Zarr keys
    etags: dict[str, str] = field(default_factory=dict)  # an object store's own hashes, by path

    @classmethod
    def load(cls, folder: Folder, name: str) -> "StageRecord":
        """The stored record. One that is missing or damaged proves nothing: the stage waits."""
        try:
            fields = folder.read_json(f"{name}.json")
        except DamagedError:
            return cls(name)
        if not isinstance(fields, dict) or fields.pop("checksum", None) != _seal(fields):
            return cls(name)
        fields.pop("method_version", None)  # format 1
        cautions = [Caution.from_row(row) for row in fields.pop("cautions")]
        return cls(**fields, cautions=cautions)

    def checksums(self) -> dict[str, str]:
        """Of all its objects, by path in the store."""
        chunks = {
            f"{DATASETS}/{name}/{key}": expected
            for name, checksums in self.datasets.items()
            for key, expected in checksums.items()
        }
        return {**self.files, **chunks}

    def save(self, folder: Folder) -> None:
        """Store the record under its stage's name."""
        fields = {**vars(self), "cautions": [caution.as_row() for caution in self.cautions]}
        folder.write_json(f"{self.name}.json", {**fields, "checksum": _seal(fields)})


def _seal(fields: dict[str, object]) -> str:
    return checksum(json.dumps(fields, sort_keys=True).encode())
