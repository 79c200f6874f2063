"""The dips and responses that come with an ingest: in its stations' file, or among its files."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hazard._cautions import caution
from hazard._errors import InputError
from hazard.formats.tables.text import read_bytes
from hazard.formats.waveforms.inventory import read_mountings
from hazard.monitoring.instruments import Mounting
from workflows.stages.archive.cautions import RESPONSES_UNREADABLE
from workflows.stages.archive.waveform_files import SourceFile
from workflows.study.fields import local_file

_INVENTORY_NAME = re.compile(r"(^|[/\\])(resp|dataless)[._][^/\\]*$|\.(xml|resp|dataless)$", re.I)
_CHANNEL_ELEMENT = re.compile(rb"<(\w+:)?Channel\s")


def given_mountings(
    stations: Path | None, files: Sequence[SourceFile]
) -> tuple[tuple[Mounting, ...], set[str]]:
    """The channels' epochs, those of `stations` first, and which of the files told of any."""
    mountings: list[Mounting] = []
    if stations and _CHANNEL_ELEMENT.search(read_bytes(stations)):
        try:
            mountings += read_mountings(stations)
        except InputError:
            caution(RESPONSES_UNREADABLE, file=stations)
    inventories = set()
    for file in files:
        if _INVENTORY_NAME.search(file.location):
            with suppress(InputError):  # it is then reported with the other stray files
                if found := read_mountings(local_file(file.location)):
                    mountings += found
                    inventories.add(file.location)
    return tuple(dict.fromkeys(mountings)), inventories
