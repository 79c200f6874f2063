"""Which sensor a channel belongs to, and which way it points: the one rule for every stage.

The vertical is the channel that dips in an inventory, or else the one whose code says so. SEED's
codes 1, 2 and 3 say nothing of direction, and leave only custom.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from hazard._cautions import Caution, Weight, Words, caution

Component = Literal["vertical", "horizontal", "pressure", "other"]
Dips = Mapping[str, float]
"""Degrees down from the horizontal, for the channels or axes of which an inventory tells."""

MOST_TILT_DEG = 10.0
# Codes that are words. KiK-net adds 1 for the borehole and 2 for the surface.
_WORDS = {"Z": "UD|DU|UP|DOWN|VER|VERT|VERTICAL", "N": "NS|SN|NORTH", "E": "EW|WE|EAST"}
_OBLIQUE_AXES = frozenset("UVW")  # SEED's codes of a symmetric triaxial sensor
# SEED instrument codes of temperature, mass position, calibration and electronic test points.
_HOUSEKEEPING = "KMCE"
_USUAL_AXES = frozenset("ZNE123456XYRTLUVW")

NO_VERTICAL = Caution(
    kind="station-without-vertical",
    weight=Weight.REMARK,
    message=Words(
        "no channel is known to be the vertical at {stations}, so P is picked less surely there",
        "не найден вертикальный канал на станциях {stations}; вступления P там менее надёжны",
    ),
    remedy=Words(
        "add its files, give StationXML with the dips, or rotate oblique axes to Z, N and E",
        "добавьте его файлы, задайте StationXML с наклонами или приведите оси к Z, N и E",
    ),
)


class Axis(NamedTuple):
    """A channel of ground motion, in upper case. Those of one sensor differ only in the letter."""

    station: str  # NET.STA
    place: str  # the location code, with a mark for a second sensor under one code
    instrument: str  # the code less its last letter; empty if it is a word
    letter: str


@lru_cache(maxsize=4096)
def axis_of(channel: str) -> Axis | None:
    """The parts of a name NET.STA.LOC.CHA, or None if it records no ground motion.

    >>> axis_of("BO.A..UD2")[1:], axis_of("XX.A.00.ehz")[1:], axis_of("XX.A..VMZ")
    (('#2', '', 'Z'), ('00', 'EH', 'Z'), None)
    """
    *_, network, station, place, code = f"...{channel}".upper().split(".")
    station = f"{network}.{station}"
    for letter, words in _WORDS.items():
        if word := re.fullmatch(rf"(?:{words})(\d?)", re.sub(r"[\W_]", "", code)):
            return Axis(station, f"{place}#{word[1]}".rstrip("#"), "", letter)
    if not code or _is_pressure(code) or (len(code) == 3 and code[1] in _HOUSEKEEPING):
        return None
    # A recorder of six channels numbers its second sensor 4, 5 and 6.
    return Axis(station, place + ("#456" if code[-1] in "456" else ""), code[:-1], code[-1])


def is_accelerometer(channel: str) -> bool:
    """Whether SEED's instrument code says so."""
    return (axis := axis_of(channel)) is not None and axis.instrument[1:] == "N"


def components(channels: Iterable[str], dips_deg: Dips | None = None) -> dict[str, Component]:
    """What each channel records, judged beside the others of its sensor.

    >>> list(components(["U", "N", "E"]).values()), set(components(["BHU", "BHV", "BHW"]).values())
    (['vertical', 'horizontal', 'horizontal'], {'horizontal'})
    """
    dips_deg = dips_deg or {}
    found: dict[str, Component] = {
        channel: "pressure" if _is_pressure(channel) and not axis_of(channel) else "other"
        for channel in channels
    }
    for sensor in _sensors(found):
        dips = {letter: dips_deg[name] for letter, name in sensor.items() if name in dips_deg}
        vertical = vertical_by_dip(dips) or vertical_by_code(sensor) or customary_vertical(sensor)
        for letter, name in sensor.items():
            if letter in _USUAL_AXES or letter in dips or len(sensor) == 3:
                found[name] = "vertical" if letter == vertical else "horizontal"
    return found


def motion_sensors(channels: Iterable[str], dips_deg: Dips | None = None) -> list[tuple[str, ...]]:
    """The ground-motion channels, grouped by the sensor that they come from."""
    found = components(channels, dips_deg)
    moving = (name for name, kind in found.items() if kind in ("vertical", "horizontal"))
    return [tuple(sensor.values()) for sensor in _sensors(moving)]


def caution_of_missing_verticals(
    station_of: Mapping[str, str], dips_deg: Dips | None = None
) -> None:
    """Name each station that has no vertical, with the channels that it has."""
    codes, served = defaultdict(list), set()
    for channel, kind in components(station_of, dips_deg).items():
        codes[station_of[channel]].append(channel.rpartition(".")[2])
        if kind == "vertical":
            served.add(station_of[channel])
    if lacking := [f"{name} ({', '.join(codes[name])})" for name in sorted(codes.keys() - served)]:
        caution(NO_VERTICAL, stations="; ".join(lacking))


def vertical_by_dip(dips_deg: Dips) -> str | None:
    """The one axis that stands upright."""
    upright = [letter for letter, dip in dips_deg.items() if abs(dip) >= 90 - MOST_TILT_DEG]
    return upright[0] if len(upright) == 1 else None


def vertical_by_code(letters: Collection[str]) -> str | None:
    """Z; U or V, unless the sensor is symmetric; or the third beside two named horizontals."""
    if "Z" in letters:
        return "Z"
    if len(oblique := set(letters) & _OBLIQUE_AXES) == 1 and "W" not in oblique:
        return oblique.pop()
    for pair in ("NE", "RT"):
        if len(letters) == 3 and len(third := set(letters) - set(pair)) == 1:
            return third.pop()
    return None


def customary_vertical(letters: Collection[str]) -> str | None:
    """3, as seismological networks often have it; or the first of three, as recorders do."""
    if "3" in letters:
        return "3"
    return min(letters) if len(letters) == 3 and set(letters) != _OBLIQUE_AXES else None


def _sensors(channels: Iterable[str]) -> list[dict[str, str]]:
    """Each sensor's channels, by their letters."""
    sensors: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for channel in sorted(channels):
        if axis := axis_of(channel):
            sensors[axis[:-1]][axis.letter] = channel
    return list(sensors.values())


def _is_pressure(channel: str) -> bool:
    code = channel.rpartition(".")[2].upper()
    return (len(code) == 3 and code[1] == "D") or code.endswith("H") or code == "HYD"
