"""Figures of a catalogue: where its events lie, and how their picks agree."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from hazard._units import EARTH_RADIUS_KM, Floats
from hazard.geodesy import wrapped
from workflows.report.content import Language
from workflows.report.figures import COLOURS, new_figure
from workflows.stages.catalogue.profile import Profile

_KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)
_MOST_ELLIPSES = 300
_NAME_SHARE_OF_MAP = (0.1, 0.025)
GREY = "#9aa3ad"


def wadati_plot(pairs: pd.DataFrame, vp_vs: float, say: Language) -> Figure:
    """S-P against P travel time for all events, with the line of their Vp/Vs."""
    figure, axes = new_figure()
    kept = pairs["kept"]
    axes.plot(*pairs.loc[kept, ["p_s", "lag_s"]].to_numpy().T, ".", markersize=3, alpha=0.6,
              label=say("Both picks used", "Оба вступления учтены"))  # fmt: skip
    if not kept.all():
        axes.plot(*pairs.loc[~kept, ["p_s", "lag_s"]].to_numpy().T, "x", markersize=3.5,
                  label=say("A pick rejected", "Вступление отбраковано"))  # fmt: skip
    ends = np.array([0, 1.1 * pairs["p_s"][kept].max()])
    axes.plot(ends, (vp_vs - 1) * ends, color="black", linewidth=1, label=f"Vp/Vs = {vp_vs:.2f}")
    axes.set(xlim=ends, ylim=(0, 1.3 * pairs["lag_s"][kept].max()))
    axes.set(
        xlabel=say("P travel time, s", "Время пробега P, с"), ylabel=say("S − P, s", "S − P, с")
    )
    axes.legend(loc="upper left")
    return figure


def epicentre_map(
    events: pd.DataFrame, stations: pd.DataFrame, profile: Profile | None, say: Language
) -> Figure:
    """Constrained epicentres by depth and magnitude, their ellipses, and the section's line."""
    figure, axes = new_figure(height_in=5.4)
    meridian = stations["longitude"].iloc[0]
    events, stations = (about_meridian(each, meridian) for each in (events, stations))
    firm, loose = events[events["constrained"]], events[~events["constrained"]]
    if len(firm) <= _MOST_ELLIPSES:
        axes.add_collection(LineCollection(_ellipses(firm), colors=GREY, linewidths=0.4), False)
    dots = _dots(
        axes, firm["longitude"], firm["latitude"], firm, c=firm["depth_km"], cmap="viridis_r"
    )
    figure.colorbar(dots, label=say("Depth, km", "Глубина, км"), shrink=0.7).ax.invert_yaxis()
    axes.plot(stations["longitude"], stations["latitude"], "^", color=COLOURS[1], markersize=7,
              markeredgecolor="white", label=say("Station", "Станция"))  # fmt: skip
    _name_stations(axes, stations)

    centre, direction, along_km = _long_axis(firm)
    line = _degrees(centre, direction * np.array([along_km.min(), along_km.max()]))
    if profile:
        line = _traced(profile, 0.0, meridian)
    if profile and profile.width_km:
        left, right = (_traced(profile, side * profile.width_km, meridian) for side in (0.5, -0.5))
        band = np.append(left, right[::-1])
        axes.fill(band.real, band.imag, color=GREY, alpha=0.15, linewidth=0, zorder=0)
    axes.plot(line.real, line.imag, "--", color="black", linewidth=0.7)
    for name, end in zip("AB", line[[0, -1]], strict=True):
        axes.annotate(
            name, (end.real, end.imag), (-9, 3), textcoords="offset points", weight="bold"
        )
    if loose["latitude"].notna().any():  # they may lie anywhere, and do not widen the map
        marks = axes.scatter([], [], 14, GREY, marker="x", linewidths=0.7)
        marks.set_offsets(loose[["longitude", "latitude"]].dropna())
        marks.set_label(say("Not constrained", "Не определён надёжно"))
    as_map(axes, centre.imag, say)
    size_legend(figure, axes, firm["magnitude"])
    return figure


def depth_section(
    events: pd.DataFrame, tops_km: Sequence[float], profile: Profile | None, say: Language
) -> Figure:
    """Constrained hypocentres along the line AB of the map, and the tops of the layers."""
    figure, axes = new_figure(height_in=3.0)
    if profile:
        along_km, inside = profile.projected(events)
        along_km, events = along_km[inside], events[inside]
        axes.set_xlim(0, profile.length_km)
    else:
        along_km = _long_axis(about_meridian(events, events["longitude"].iloc[0]))[2]
        along_km -= along_km.min()
    _dots(axes, along_km, events["depth_km"], events, color=COLOURS[0], alpha=0.8)
    shallowest, deepest = axes.get_ylim()
    if len(events) <= _MOST_ELLIPSES:
        axes.errorbar(along_km, events["depth_km"], events["depth_error_km"], fmt="none",
                      color=GREY, linewidth=0.5, zorder=1)  # fmt: skip
    for top_km in tops_km[1:]:
        axes.axhline(top_km, color="black", linestyle=":", linewidth=0.7)
    axes.set(
        ylim=(deepest + 1, min(shallowest, 0)),
        xlabel=say("Distance from A towards B, km", "Расстояние от A к B, км"),
        ylabel=say("Depth below sea level, km", "Глубина от уровня моря, км"),
    )
    return figure


def _name_stations(axes: Axes, stations: pd.DataFrame) -> None:
    """A name that would lie on another is left out."""
    room = max(axes.dataLim.size) * np.array(_NAME_SHARE_OF_MAP)
    named = np.empty((0, 2))
    for name, *place in stations[["station", "longitude", "latitude"]].to_numpy():
        if not (np.abs(named - place) < room).all(1).any():
            axes.annotate(name, tuple(place), (4, 4), textcoords="offset points", fontsize=7)
            named = np.vstack([named, place])


def about_meridian(table: pd.DataFrame, meridian: float) -> pd.DataFrame:
    """The table, with longitudes that run on across the 180th meridian."""
    return table.assign(longitude=wrapped(table["longitude"], meridian))


def _degrees(centre: Any, offsets_km: Any) -> Any:
    """Places and offsets are complex numbers: east, and north."""
    eastward = offsets_km.real / np.cos(np.radians(centre.imag))
    return centre + (eastward + 1j * offsets_km.imag) / _KM_PER_DEGREE


def _traced(profile: Profile, aside_km: float, meridian: float) -> Any:
    longitudes, latitudes = profile.trace(aside_km).T
    return wrapped(longitudes, meridian) + 1j * latitudes


def _long_axis(events: pd.DataFrame) -> tuple[complex, complex, Floats]:
    """The epicentres' centre, the direction of their longest spread, and their places along it."""
    places = (events["longitude"] + 1j * events["latitude"]).to_numpy()
    centre = places.mean()
    eastward = (places - centre).real * np.cos(np.radians(centre.imag))
    offsets_km = _KM_PER_DEGREE * (eastward + 1j * (places - centre).imag)
    direction = np.exp(0.5j * np.angle((offsets_km**2).sum()))
    return centre, direction, (offsets_km / direction).real


def _ellipses(events: pd.DataFrame) -> list[Floats]:
    turn = np.linspace(0, 2 * np.pi, 37)
    rings = []
    for event in events.itertuples():
        ring_km = event.ellipse_major_km * np.cos(turn) + 1j * event.ellipse_minor_km * np.sin(turn)
        ring_km *= np.exp(1j * np.radians(90 - event.ellipse_azimuth_deg))
        ring = _degrees(complex(event.longitude, event.latitude), ring_km)
        rings.append(np.column_stack([ring.real, ring.imag]))
    return rings


def dot_sizes(magnitudes: Any, among: pd.Series) -> Floats:
    """The areas of markers, in square points."""
    span = max(among.max() - among.min(), 1)
    return (3 + 7 * np.nan_to_num(np.asarray(magnitudes - among.min()) / span, nan=0.15)) ** 2


def _dots(axes: Axes, x: Any, y: Any, events: pd.DataFrame, **style: Any) -> Any:
    sizes = dot_sizes(events["magnitude"], events["magnitude"])
    return axes.scatter(x, y, sizes, edgecolors="#333333", linewidths=0.3, zorder=2, **style)


class _Longitudes(ScalarFormatter):
    """Labels from -180 to 180, on an axis that runs on across that meridian."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        x = round(x, 9)
        return super().__call__(x if -180 < x <= 180 else 180 - (180 - x) % 360, pos)


def as_map(axes: Axes, latitude: float, say: Language) -> None:
    """Label the axes, and give a kilometre the same length along both."""
    axes.set_aspect(1 / np.cos(np.radians(latitude)), adjustable="datalim")
    axes.set(xlabel=say("Longitude, °E", "Долгота, ° в. д."))
    axes.set(ylabel=say("Latitude, °N", "Широта, ° с. ш."))
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.xaxis.set_major_formatter(_Longitudes())
    axes.ticklabel_format(useOffset=False)
    axes.margins(0.08)


def size_legend(figure: Figure, axes: Axes, magnitudes: pd.Series) -> None:
    """The legend, with the markers of the smallest and the largest magnitude."""
    if magnitudes.notna().any():
        for magnitude in np.unique(magnitudes.quantile([0, 1]).round(1)):
            size = float(np.sqrt(dot_sizes(magnitude, magnitudes)))
            axes.plot(
                [], [], "o", color="#333333", fillstyle="none", ms=size, label=f"M {magnitude:g}"
            )
    figure.legend(loc="outside lower center", ncols=4)
