"""Inventories of instruments: StationXML, RESP and dataless SEED."""

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hazard._errors import InputError
from hazard.formats.tables.text import read_bytes
from hazard.formats.waveforms.extents import channel_name
from hazard.monitoring.instruments import Mounting, Response, Roots

_MOTION_UNITS = re.compile(r"(N|U|M|C)?M((?:/S(?:EC)?){0,2})(?:\*\*|\^)?(2)?")
_METRES = {None: 1.0, "C": 1e-2, "M": 1e-3, "U": 1e-6, "N": 1e-9}
_RADIANS_IN = {"LAPLACE (RADIANS/SECOND)": 1.0, "LAPLACE (HERTZ)": 2 * np.pi}
_NEARLY_STEADY_HZ = 1e-3  # an accelerometer's sensitivity may be stated at 0 Hz


def read_inventory(path: Path) -> Any:
    """ObsPy's inventory."""
    import obspy

    content = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            return obspy.read_inventory(io.BytesIO(content))
    except Exception:  # ObsPy's readers have no common error class
        raise InputError(f"{path}: not StationXML, RESP or dataless SEED") from None


def read_mountings(path: Path) -> tuple[Mounting, ...]:
    """The dip, depth and response of each channel of an inventory, in each of its epochs."""
    return tuple(
        Mounting(
            channel=channel_name(network.code, station.code, channel.location_code, channel.code),
            start_ns=None if channel.start_date is None else channel.start_date.ns,
            end_ns=None if channel.end_date is None else channel.end_date.ns,
            dip_deg=None if channel.dip is None else float(channel.dip),
            depth_m=float(channel.depth or 0),
            response=_response(channel.response),
        )
        for network in read_inventory(path)
        for station in network
        for channel in station
    )


def _response(stated: Any) -> Response | None:
    """The analogue poles and zeros, scaled to the overall sensitivity.

    None unless it leads from ground motion to counts. A response given as a table of values is
    not taken for a flat one.
    """
    sensitivity = stated and stated.instrument_sensitivity
    if not sensitivity or not sensitivity.value:
        return None
    name = re.sub(r"[ ()]", "", str(sensitivity.input_units).upper())
    units = _MOTION_UNITS.fullmatch(name)
    is_tabulated = any(hasattr(stage, "response_list_elements") for stage in stated.response_stages)
    if units is None or is_tabulated or str(sensitivity.output_units).upper().startswith("V"):
        return None
    zeros: Roots = ((0.0, 0.0),) * (units[2].count("/") + bool(units[3]))
    flat = Response(gain=abs(float(sensitivity.value)) / _METRES[units[1]], zeros=zeros)
    poles: Roots = ()
    for stage in stated.response_stages:
        if radians := _RADIANS_IN.get(getattr(stage, "pz_transfer_function_type", "")):
            zeros += tuple((radians * root.real, radians * root.imag) for root in stage.zeros)
            poles += tuple((radians * root.real, radians * root.imag) for root in stage.poles)
    shape = Response(gain=1.0, zeros=zeros, poles=poles)
    at_hz = np.array([sensitivity.frequency or _NEARLY_STEADY_HZ], float)
    return replace(shape, gain=float(np.abs(flat.at(at_hz) / shape.at(at_hz))[0]))
