"""The archive's table of contents, and the root group whose one write commits it."""

import gzip
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

from hazard import InputError
from hazard.monitoring import Station
from hazard.monitoring.clocks import Clock
from hazard.monitoring.instruments import Mounting
from workflows.errors import DamagedError
from workflows.fingerprint import checksum
from workflows.storage.archive.days import ChannelDay
from workflows.storage.folder import Folder

FORMAT = "shelfquake-archive"
FORMAT_VERSION = 1
ROOT = "zarr.json"
REBUILD = "`shelfquake ingest --repair` rebuilds the index"
# To Zarr this is an array of one number, so its readers do not look at what else the folder holds.
LEDGER = "ledger"
_LEDGER_ARRAY = {
    "zarr_format": 3,
    "node_type": "array",
    "shape": [],
    "data_type": "int8",
    "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": []}},
    "chunk_key_encoding": {"name": "default"},
    "fill_value": 0,
    "codecs": [{"name": "bytes"}],
    "attributes": {"description": "Holds the archive's index. The samples are in a group a day."},
}


@dataclass(frozen=True)
class Network:
    """What is known of the stations, beside their samples. Clocks go by the station's name."""

    stations: tuple[Station, ...] = ()
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    simulated: bool = False
    counts_per_m_s: float | None = None
    mountings: tuple[Mounting, ...] = field(default=(), compare=False)  # see `Archive.digest`


@dataclass(frozen=True)
class Index:
    """Every channel's days, by day and channel."""

    days: tuple[ChannelDay, ...] = ()
    network: Network = Network()

    @classmethod
    def load(cls, folder: Folder, root: Mapping[str, Any]) -> "Index":
        """The index that a root group names."""
        content = read_ledger(folder, root, "index")
        if content is None:
            return cls()
        network = content["network"]
        network["stations"] = tuple(Station(**station) for station in network["stations"])
        network["clocks"] = {
            name: Clock(tuple(clock["times_ns"]), tuple(clock["offsets_s"]), clock["estimated"])
            for name, clock in network["clocks"].items()
        }
        network["mountings"] = tuple(map(Mounting.from_dict, network.get("mountings", ())))
        return cls(tuple(map(ChannelDay._make, content["days"])), Network(**network))

    def save(self, folder: Folder) -> str:
        """Store the index, and return the checksum by which a root group names it."""
        content = {"columns": ChannelDay._fields, "days": self.days}
        network = asdict(self.network)
        if not network["mountings"]:  # so that earlier releases can still read it
            del network["mountings"]
        return write_ledger(folder, "index", {**content, "network": network})


def read_root(folder: Folder) -> dict[str, Any] | None:
    """The root group's attributes, or None where there is no Zarr hierarchy."""
    root = folder.read_json(ROOT)
    if root is None and folder.exists(f"{LEDGER}/zarr.json"):
        raise DamagedError(f"{folder / ROOT} is missing; {REBUILD}")
    if root is None:
        return None
    attributes = root.get("attributes", {}) if isinstance(root, dict) else {}
    if attributes.get("format") != FORMAT:
        raise InputError(f"{folder} is a Zarr store, but no Shelfquake archive; check the address")
    if attributes.get("format_version", 0) > FORMAT_VERSION:
        raise InputError(
            f"{folder} has format {attributes['format_version']}, and this Shelfquake reads up to "
            f"{FORMAT_VERSION}; upgrade Shelfquake"
        )
    if attributes.pop("checksum", None) != _seal(attributes):
        raise DamagedError(f"{folder / ROOT} is not as it was written; {REBUILD}")
    return attributes


def surviving_index(folder: Folder) -> dict[str, Any]:
    """Attributes for a root that name the index of a damaged ledger; none if that is lost too."""
    try:
        digests = [(read_root(folder) or {}).get("index")]
    except DamagedError:
        names = (f"{LEDGER}/{name}" for name in (folder / LEDGER).names())
        matches = (re.fullmatch(ledger_path("index", r"(\w+)"), name) for name in names)
        digests = [match[1] for match in matches if match]
    with suppress(DamagedError):
        if len(digests) == 1 and read_ledger(folder, {"index": digests[0]}, "index"):
            return {"index": digests[0]}
    return {}


def write_root(folder: Folder, **state: Any) -> None:
    """Replace the root group, which is what makes a change of the archive count."""
    attributes = {**state, "format": FORMAT, "format_version": FORMAT_VERSION}
    folder.write_json(ROOT, group({**attributes, "checksum": _seal(attributes)}))
    folder.write_json(f"{LEDGER}/zarr.json", _LEDGER_ARRAY)


def group(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """The metadata of a Zarr group."""
    return {
        "zarr_format": 3,
        "node_type": "group",
        "attributes": dict(sorted(attributes.items())),
    }


def ledger_path(kind: str, digest: str) -> str:
    """The name of one of the ledger's documents."""
    return f"{LEDGER}/{kind}-{digest}.json.gz"


def write_ledger(folder: Folder, kind: str, content: object) -> str:
    """Store a document under its checksum, and return that."""
    packed = gzip.compress(json.dumps(content, sort_keys=True).encode(), 1, mtime=0)
    folder.write(ledger_path(kind, checksum(packed)), packed)
    return checksum(packed)


def read_ledger(folder: Folder, root: Mapping[str, Any], kind: str) -> Any:
    """The document of a kind that the root group names, or None if it names none."""
    if not (digest := root.get(kind)):
        return None
    try:
        return json.loads(gzip.decompress(folder.read_checked(ledger_path(kind, digest), digest)))
    except DamagedError as error:
        raise DamagedError(f"{error}; {REBUILD}") from None


def _seal(attributes: Mapping[str, Any]) -> str:
    return checksum(json.dumps(attributes, sort_keys=True).encode())
