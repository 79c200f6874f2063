"""From a file in any format to accelerograms."""

import re
from pathlib import Path

from hazard._cautions import caution
from hazard._errors import InputError, located
from hazard.formats.accelerograms._columns import read_columns
from hazard.formats.accelerograms._networks import NETWORK_FORMATS
from hazard.formats.accelerograms._recording import G_PER_UNIT, Channel, Recording, unit_name
from hazard.formats.accelerograms._seismic import read_seismic, seismic_format
from hazard.formats.tables._text import decode, read_bytes
from hazard.motion import Accelerogram

_BEYOND_ANY_EARTHQUAKE_G = 10.0


def read_record(
    path: str | Path,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: str | Path | None = None,
) -> tuple[Accelerogram, ...]:
    """Every component in a file, in g. The format is detected from the content.

    ``units`` (g, m/s2, cm/s2, ...) and ``dt_s`` are needed where the file states none. With an
    ``inventory`` of responses, the traces of a seismic format are corrected for the instrument.
    """
    return accelerograms(read_recording(Path(path), inventory), Path(path), units, dt_s)


def read_recording(path: Path, inventory: str | Path | None = None) -> Recording:
    """A file's channels as it states them."""
    content = read_bytes(path)
    if not content.strip():
        raise InputError(f"{path}: the file is empty")
    start = content[:4000].decode("latin-1").replace("\r", "").replace("\0", "").lstrip("ï»¿ÿþ")
    for pattern, parse in NETWORK_FORMATS.items():
        if re.search(pattern, start, re.IGNORECASE):
            lines = decode(content, str(path)).split("\n")
            with located(str(path)):
                return parse(lines)
    try:
        return read_columns(path)
    except InputError:
        format_name = seismic_format(content)
        if format_name is None:
            raise
    with located(str(path)):
        return read_seismic(content, format_name, Path(inventory) if inventory else None)


def accelerograms(
    recording: Recording, path: Path, units: str | None, dt_s: float | None
) -> tuple[Accelerogram, ...]:
    """The channels in g, with the user's units and step where the file has none."""
    with located(str(path)):
        units = unit_name(units) if units else None
        return tuple(_in_g(channel, path.name, units, dt_s) for channel in recording.channels)


def _in_g(channel: Channel, name: str, units: str | None, dt_s: float | None) -> Accelerogram:
    used_units = channel.units or units
    step_s = dt_s if channel.dt_s is None else channel.dt_s
    if used_units is None:
        raise InputError("the file states no units; give them (--units g, m/s2 or cm/s2)")
    if step_s is None:
        raise InputError("the file states no time step; give it in seconds (--dt)")
    if units and G_PER_UNIT[units] != G_PER_UNIT[used_units]:
        caution(f"{name} states its units, {used_units}; {units} was not applied to it")
    if dt_s and abs(dt_s / step_s - 1) > 1e-4:
        caution(f"{name} states its time step, {step_s:g} s; {dt_s:g} s was not applied to it")
    samples_g = channel.samples * G_PER_UNIT[used_units]
    record = Accelerogram(samples_g, step_s, name, channel.component, channel.history)
    if record.pga_g > _BEYOND_ANY_EARTHQUAKE_G:
        caution(f"{name} peaks at {record.pga_g:.3g} g; are its units really {used_units}?")
    return record
