"""Figures of hazard: curves, spectra, maps and profiles along a route."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hazard._units import Floats
from hazard.geodesy import KM_PER_DEGREE, Line, wrapped
from hazard.gmm import IntensityMeasure
from hazard.psha import Calculation, Sites
from hazard.sources import AreaSource, FaultSource, PointSource
from hazard.sources.listed import ListedSource, parts_of
from hazard.sources.sources import Source, members_of
from workflows.report.coastlines import Extent, draw_map
from workflows.report.content import Language
from workflows.report.figures import COLOURS, new_figure

_POINTS_DRAWN = 20_000

ByReturnPeriod = Iterable[tuple[float, Floats]]


class SiteCurves(NamedTuple):
    """One site's hazard, with a row for each measure."""

    annual_rate: Floats
    quantiles_poe: list[Floats]
    levels: list[tuple[float, Floats]]  # for each return period


def unit_of(imt: IntensityMeasure, say: Language) -> str:
    """The units of a measure, in words."""
    return {"PGV": say("cm/s", "см/с"), "MSK": say("degrees", "баллы")}.get(imt.kind, "g")


def label_of(imt: IntensityMeasure, say: Language) -> str:
    """A measure with its units."""
    name = {"SA": f"SA({imt.period_s:g} {say('s', 'с')})", "MSK": "MSK-64"}.get(imt.kind, imt.kind)
    return f"{name}, {unit_of(imt, say)}"


def years_label(years: float, say: Language) -> str:
    """A return period."""
    return say(f"{years:.0f} years", f"T = {years:.0f} лет")


def spread(items: Sequence[Any], count: int) -> list[Any]:
    """At most this many items, from the first to the last."""
    picks = np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int)
    return [items[index] for index in picks]


def site_figure(calculation: Calculation, curves: SiteCurves, say: Language) -> Figure:
    """The hazard curves of one site and, if it has them, its uniform hazard spectra."""
    imts = calculation.imts
    leading = next((imt for imt in imts if imt.units == "g"), imts[0])
    kindred = [i for i, imt in enumerate(imts) if imt.units == leading.units]
    spectral = sorted((imt.period_s, i) for i, imt in enumerate(imts) if imt.units == "g")
    has_spectra = bool(curves.levels) and len(spectral) > 2
    figure, axes = new_figure(1, 1 + has_spectra, height_in=3.1, squeeze=False)
    left, time_yr = axes[0, 0], calculation.investigation_time_yr
    rates, shown = curves.annual_rate, spread(kindred, 4)
    for index in shown:
        label = label_of(imts[index], say).rpartition(",")[0]
        left.plot(calculation.intensities[index], _positive(rates[index]), label=label)
    for quantile_poe in curves.quantiles_poe:
        poe = np.minimum(quantile_poe[shown[0]], 1 - 1e-6)
        left.plot(
            calculation.intensities[shown[0]],
            _positive(-np.log1p(-poe) / time_yr),
            linestyle=":",
            color=COLOURS[0],
            linewidth=0.9,
        )
    left.set(xscale="linear" if leading.is_intensity else "log", yscale="log")
    left.set_ylim(min(1e-6, np.nanmax(rates) / 1e3 or 1), 2 * np.nanmax(rates) or 1)
    left.set_xlabel(f"{say('Level', 'Уровень')}, {unit_of(leading, say)}")
    left.set_ylabel(say("Annual rate of exceedance, 1/yr", "Частота превышения, 1/год"))
    left.legend()
    if has_spectra:
        _draw_spectra(axes[0, 1], spectral, curves.levels, say)
    return figure


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _draw_spectra(
    axes: Any, spectral: list[tuple[float, int]], levels: ByReturnPeriod, say: Language
) -> None:
    periods_s, rows = map(list, zip(*spectral, strict=True))
    periods_s[0] = periods_s[0] or min(0.01, periods_s[1] / 2)
    for years, values in spread(list(levels), 5):
        axes.semilogx(periods_s, values[rows], "o-", markersize=2.5, label=years_label(years, say))
    axes.set_ylim(bottom=0)
    axes.set_xlabel(say("Period, s (PGA at the left end)", "Период, с (PGA — крайняя левая точка)"))
    axes.set_ylabel(say("Spectral acceleration, g", "Спектральное ускорение, g"))
    axes.legend()


def extent_about(sites: Sites, margin_km: float) -> Extent:
    """The limits of a map that reaches this far beyond the sites."""
    longitude = wrapped(sites.longitude, sites.longitude[0])
    south, north = sites.latitude.min(), sites.latitude.max()
    margin = margin_km / KM_PER_DEGREE
    widened = margin / max(math.cos(math.radians((south + north) / 2)), 0.1)
    west, east = longitude.min() - widened, longitude.max() + widened
    return west, east, max(south - margin, -90), min(north + margin, 90)


def _outlines(source: Source) -> Sequence[Line]:
    """Sections that break together need not touch, so each has a line of its own."""
    if isinstance(source, FaultSource):
        return [part.outline for part in parts_of(source.surface)]
    return source.lines if isinstance(source, ListedSource) else [source.outline]


def _draw_sources(axes: Any, calculation: Calculation, extent: Extent, say: Language) -> None:
    centre = (extent[0] + extent[1]) / 2
    lines: dict[type, dict[Any, Floats]] = {AreaSource: {}, FaultSource: {}, PointSource: {}}
    for source in (each for whole, _ in calculation.tree.sources() for each in members_of(whole)):
        kind = FaultSource if isinstance(source, ListedSource) else type(source)
        for outline in _outlines(source):
            line = np.array(outline, dtype=float)
            line[:, 0] = wrapped(line[:, 0], float(wrapped(line[0, 0], centre)))
            lines[kind][outline] = line
    styles: dict[type, dict[str, Any]] = {
        AreaSource: {
            "colors": "#555555",
            "linewidths": 0.6,
            "linestyles": "--",
            "label": say("domains", "домены"),
        },
        FaultSource: {
            "colors": "black",
            "linewidths": 1.3,
            "label": say("lineaments", "линеаменты"),
        },
    }
    for kind, style in styles.items():
        if lines[kind]:
            axes.add_collection(LineCollection([*lines[kind].values()], zorder=4, **style))
    if lines[PointSource]:
        foci = np.concatenate([*lines[PointSource].values()])[:_POINTS_DRAWN]
        size = 7 if len(foci) < 50 else 1
        axes.plot(*foci.T, "k*", markersize=size, zorder=4, label=say("foci", "очаги"))


def source_map(calculation: Calculation, sites: Sites, say: Language) -> Figure:
    """The sites among the sources."""
    extent = extent_about(sites, min(max(calculation.reach.distances_km), 400))
    figure, axes = new_figure(height_in=4.2)
    _draw_sources(axes, calculation, extent, say)
    draw_sites(axes, sites, extent, say)
    draw_map(axes, extent, say)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def draw_sites(axes: Any, sites: Sites, extent: Extent, say: Language) -> None:
    """Mark the sites on a map."""
    longitude = wrapped(sites.longitude, (extent[0] + extent[1]) / 2)
    size = 7 if len(sites) < 20 else 2
    axes.plot(
        longitude,
        sites.latitude,
        "^",
        color=COLOURS[1],
        markersize=size,
        zorder=5,
        label=say("sites", "площадки"),
    )


def hazard_map(
    calculation: Calculation, sites: Sites, imt: IntensityMeasure, levels: Floats, say: Language
) -> Figure:
    """One level at every site: as cells if the sites are a grid, otherwise as dots."""
    span_km = KM_PER_DEGREE * float(np.ptp(sites.latitude))
    extent = extent_about(sites, max(0.03 * span_km, 2))
    longitude = wrapped(sites.longitude, (extent[0] + extent[1]) / 2)
    norm = BoundaryNorm(_classes(imt, levels), 256, extend="both")
    style = {"cmap": "YlOrRd", "norm": norm, "zorder": 1}
    figure, axes = new_figure(height_in=5.0)
    meridians, column = np.unique(longitude, return_inverse=True)
    parallels, row = np.unique(sites.latitude, return_inverse=True)
    if min(len(meridians), len(parallels)) > 1 and len(meridians) * len(parallels) < 5 * len(sites):
        grid = np.full((len(parallels), len(meridians)), np.nan, dtype=np.float32)
        grid[row, column] = levels
        drawn = axes.pcolormesh(meridians, parallels, grid, shading="nearest", **style)
    else:
        some = slice(None, None, len(sites) // _POINTS_DRAWN + 1)
        size = np.clip(40_000 / len(sites), 4, 50)
        drawn = axes.scatter(
            longitude[some], sites.latitude[some], size, levels[some], linewidths=0, **style
        )
    _draw_sources(axes, calculation, extent, say)
    draw_map(axes, extent, say)
    axes.grid(False)
    figure.colorbar(drawn, label=label_of(imt, say), ticks=norm.boundaries, format="%g", shrink=0.8)
    axes.legend(loc="upper left")
    return figure


def _classes(imt: IntensityMeasure, levels: Floats) -> Floats:
    known = levels[levels > 0]
    low, high = (known.min(), known.max()) if known.size else (1, 2)
    if imt.is_intensity:
        return np.arange(math.floor(2 * low), math.floor(2 * high) + 2) / 2
    if high < 8 * low:
        return np.asarray(MaxNLocator(8).tick_values(0.999 * low, 1.001 * high))
    steps = np.outer(10.0 ** np.arange(-9, 5), (1, 2, 3, 5, 7)).ravel()
    return steps[(steps > low) & (steps < high)][-12:]


def route_figure(
    chainage_km: Floats, imt: IntensityMeasure, levels: ByReturnPeriod, say: Language
) -> Figure:
    """The levels along a route."""
    figure, axes = new_figure(height_in=2.8)
    for years, values in levels:
        axes.plot(chainage_km, values, label=years_label(years, say))
    axes.set_xlabel(say("Distance along the route, km", "Расстояние по трассе, км"))
    axes.set_ylabel(label_of(imt, say))
    axes.legend()
    return figure
