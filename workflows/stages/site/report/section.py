"""The report on a 2-D section."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import LogNorm

from hazard.ground import Section as Ground
from hazard.ground.section.response import DIRECTIONS, column_analysis
from workflows.report.content import Language, Method, Picture, Section, Table, headed, spoken
from workflows.report.figures import new_figure
from workflows.report.words import simulated_motions_label
from workflows.stages.site.report.common import chainage_label, motions_heading, scope_name
from workflows.stages.site.terrain.cautions import DIRECTION_WORDS
from workflows.stages.site.terrain.section import SectionStage
from workflows.storage.results import Results

_LEAST_RANGE = 1.25  # of the colours, so that a section with no effect looks like one
_MOSTLY_SOLVED = 0.9  # a spectral value of which less comes from the solved band is hatched
_BEDS_KEYED = 5
_LONGEST_SHOWN_S = 3.0
_SEA_COLOUR, _ROCK_COLOUR = "#d6eaf5", "#b0b0b8"


def section(stage: SectionStage, results: Results, say: Language) -> Section:
    """The beds, and along them the spectra over those of flat layers."""
    spectra = results.table(stage.table("spectra"))
    first = next(iter(stage.motions.families))
    extent = say("{:.0f} m, to {:g} Hz", "{:.0f} м, до {:g} Гц")
    return Section(
        say("2-D sections", "Двумерные разрезы"),
        design_values=[_table(stage, results.table(stage.table("ratios")), say)],
        blocks=[_figure(stage, spectra[spectra["motions"].astype(str) == first], first, say)],
        inputs=[
            (
                say(f"Section {stage.label}", f"Разрез {stage.label}"),
                extent.format(np.ptp(stage.chainage_m), stage.max_frequency_hz),
            )
        ],
        methods=[_method(stage, say)],
        label=simulated_motions_label(say) if any(stage.motions.simulated.values()) else "",
    )


def _method(stage: SectionStage, say: Language) -> Method:
    soil = say("its small-strain properties", "свойства при малых деформациях")
    if column_analysis(stage.shaking.analysis).method == "eql":
        soil = say(
            "the equivalent-linear properties of its own 1-D column",
            "эквивалентные линейные свойства своей одномерной колонки",
        )
    return Method(
        say(
            "Finite elements in the frequency domain, for SH, SV and P waves from straight below, "
            f"with an absorbing base and free-field sides. At each chainage the soil has {soil}. "
            "The ground does not change across the section, and no pore pressure builds up.",
            "Метод конечных элементов в частотной области для волн SH, SV и P, падающих снизу, с "
            "поглощающим основанием и свободным полем по бокам. В каждой точке грунт имеет "
            f"{soil}. Поперёк разреза грунт неизменен; поровое давление не растёт.",
        ),
        "Lysmer and Kuhlemeyer (1969); Crouzeix and Raviart (1973)",
    )


def _table(stage: SectionStage, ratios: pd.DataFrame, say: Language) -> Table:
    rows = ratios.assign(direction=[spoken(DIRECTION_WORDS[d], say) for d in ratios["direction"]])
    headings = {
        **motions_heading(rows, say),
        "direction": say("Shaking", "Колебания"),
        "ratio_to_1d": say("2-D / 1-D", "2D / 1D"),
        "chainage_m": chainage_label(say),
        "period_s": say("Period, s", "Период, с"),
        "median_psa_g": say("2-D PSA, g", "PSA в 2D, g"),
        "median_1d_psa_g": say("1-D PSA, g", "PSA в 1D, g"),
    }
    percent = 100 * stage.shaking.damping
    caption = say(
        f"Section {stage.label}: where the surface's median spectrum ({percent:g} % damping) lies "
        "furthest above that of the same column with flat layers. Other design values do not "
        "include this.",
        f"Разрез {stage.label}: где медианный спектр на поверхности (затухание {percent:g} %) "
        "сильнее всего превышает спектр той же колонки при плоских слоях. В других расчётных "
        "значениях это не учтено.",
    )
    return Table(caption, headed(rows, headings))


def _figure(stage: SectionStage, spectra: pd.DataFrame, motions: str, say: Language) -> Picture:
    shown = spectra.dropna(subset="ratio_to_1d")
    directions = [name for name in DIRECTIONS if name in set(shown["direction"])]
    in_range = shown[shown["period_s"].between(1e-9, _LONGEST_SHOWN_S)]
    has_spectra = in_range["period_s"].nunique() > 2
    count = len(directions) * has_spectra + 2
    figure, (*maps, peaks, ground) = new_figure(count, height_in=1.2 + 1.35 * count, sharex=True)
    reach = max(_LEAST_RANGE, shown["ratio_to_1d"].max(), 1 / shown["ratio_to_1d"].min())
    for axes, direction in zip(maps, directions, strict=False):
        colours = _draw_map(axes, in_range[in_range["direction"] == direction], reach)
        axes.set(
            title=spoken(DIRECTION_WORDS[direction], say), ylabel=say("Period, s", "Период, с")
        )
    if maps:
        ticks = reach ** np.linspace(-1, 1, 5)
        bar = figure.colorbar(colours, ax=maps, label=say("PSA, 2-D / 1-D", "PSA, 2D / 1D"))
        bar.set_ticks(ticks.tolist(), labels=[f"{tick:.2f}" for tick in ticks])
        bar.minorticks_off()
    _draw_peaks(peaks, shown[shown["period_s"] == shown["period_s"].min()], directions, say)
    _draw_ground(ground, stage.ground, say)
    ground.set(xlabel=chainage_label(say), xlim=stage.chainage_m[[0, -1]])
    caption = say(
        f"Section {stage.label} under {scope_name(motions, stage.shaking, say)}: median spectra "
        "over those of flat layers, and the beds. Hatching marks what comes partly from above "
        f"{stage.max_frequency_hz:g} Hz, where the layers are taken as flat.",
        f"Разрез {stage.label}, {scope_name(motions, stage.shaking, say)}: отношение медианных "
        "спектров к спектрам плоских слоёв и строение разреза. Заштриховано то, что отчасти "
        f"создано частотами выше {stage.max_frequency_hz:g} Гц, где слои приняты плоскими.",
    )
    return Picture(caption, figure)


def _draw_map(axes: Any, rows: pd.DataFrame, reach: float) -> Any:
    grid = rows.pivot(index="period_s", columns="chainage_m")
    ratios, shares = grid["ratio_to_1d"], grid["solved_share"]
    place = ratios.columns, ratios.index
    colours = axes.pcolormesh(
        *place, ratios, shading="gouraud", cmap="RdBu_r", norm=LogNorm(1 / reach, reach)
    )
    if (shares < _MOSTLY_SOLVED).any(axis=None):
        hatched = axes.contourf(*place, shares, [0, _MOSTLY_SOLVED], colors="none", hatches=["///"])
        hatched.set(edgecolor="#999999", linewidth=0)
    axes.set_yscale("log")
    axes.grid(False)
    return colours


def _draw_peaks(axes: Any, rows: pd.DataFrame, directions: list[str], say: Language) -> None:
    for direction in directions:
        along = rows[rows["direction"] == direction]
        label = spoken(DIRECTION_WORDS[direction], say)
        (line,) = axes.plot(along["chainage_m"], along["median_psa_g"], label=label)
        axes.plot(
            along["chainage_m"], along["median_1d_psa_g"], "--", lw=0.9, color=line.get_color()
        )
    axes.plot([], [], "--", lw=0.9, color="#555555", label=say("flat layers", "плоские слои"))
    period_s = rows["period_s"].min()
    axes.set_ylabel(f"PSA({period_s:g}), g" if period_s else "PGA, g")
    axes.legend(ncols=4, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, frameon=False)


def _draw_ground(axes: Any, ground: Ground, say: Language) -> None:
    x_m = ground.chainage_m
    tops_m = ground.tops_at(x_m)
    height_m = max(np.ptp(tops_m), 0.01 * np.ptp(x_m))
    floor_m, sky_m = tops_m.min() - 0.25 * height_m, tops_m.max() + 0.25 * height_m
    if ground.sea_level_m is not None:
        sea_m = ground.sea_level_m
        axes.fill_between(
            x_m, tops_m[0], sea_m, tops_m[0] < sea_m, interpolate=True, color=_SEA_COLOUR, lw=0
        )
    velocities_m_s = [np.mean([each.vs_m_s for each in bed.sightings]) for bed in ground.beds]
    shade = LogNorm(0.8 * min(velocities_m_s, default=1), 1.6 * max(velocities_m_s, default=1))
    unit = say("m/s", "м/с")
    names = [
        ", ".join(filter(None, [bed.sightings[0].layer.material, f"{vs_m_s:.0f} {unit}"]))
        for bed, vs_m_s in zip(ground.beds, velocities_m_s, strict=True)
    ]
    largest = np.argsort([-np.trapezoid(bed.thickness_m, x_m) for bed in ground.beds])
    keyed = [names.index(name) for name in dict.fromkeys(names[n] for n in largest)][:_BEDS_KEYED]
    for index, (name, vs_m_s) in enumerate(zip(names, velocities_m_s, strict=True)):
        axes.fill_between(
            x_m,
            tops_m[index],
            tops_m[index + 1],
            facecolor=colormaps["YlOrBr"](shade(vs_m_s)),
            edgecolor="#555555",
            lw=0.4,
            label=name if index in keyed else "_",
        )
    rock = ground.half_space
    name = ", ".join(filter(None, [rock.material, f"{rock.vs_m_s:.0f} {unit}"]))
    axes.fill_between(x_m, tops_m[-1], floor_m, color=_ROCK_COLOUR, lw=0, label=name)
    axes.set(ylim=(floor_m, sky_m), ylabel=say("Elevation, m", "Отметка, м"))
    axes.legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, frameon=False)
    axes.grid(False)
