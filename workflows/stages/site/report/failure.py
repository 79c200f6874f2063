"""The report on sliding and liquefaction."""

from typing import Any

import numpy as np
import pandas as pd

from workflows.report.content import Block, Language, Method, Picture, Section, Table, headed
from workflows.report.figures import COLOURS, new_figure
from workflows.report.words import simulated_motions_label
from workflows.stages.site.report.common import (
    chainage_label,
    level_name,
    motions_heading,
    status_names,
)
from workflows.stages.site.terrain import liquefaction, sliding
from workflows.stages.site.terrain.failure import ROUTE, FailureStage
from workflows.storage.results import Results

_TESTS_SHOWN = 3
_SAFETY_SHOWN = 2.0


def section(stage: FailureStage, results: Results, say: Language) -> Section:
    """A row for each profile, the chart along the route, and the worst cone tests."""
    values: list[Block] = []
    blocks: list[Block] = []
    methods = []
    level = level_name(stage.shaking, say)
    if stage.slopes:
        values.append(_slopes(results.table(sliding.SLOPES), level, say))
        methods.append(_sliding_method(say))
    if stage.cone_tests:
        summary = results.table(liquefaction.SUMMARY)
        values.append(_liquefaction(summary, level, say))
        methods.append(_liquefaction_method(say))
        if len(assessed := summary.dropna(subset="least_factor_of_safety")):
            blocks += _cone_tests(assessed, results.table(liquefaction.READINGS), say)
    if stage.route:
        values.append(_route(results.table(ROUTE), say))
    return Section(
        say("Failure of the ground", "Потеря устойчивости грунта"),
        design_values=values,
        blocks=blocks,
        methods=methods,
        label=simulated_motions_label(say) if any(stage.motions.simulated.values()) else "",
    )


def _sliding_method(say: Language) -> Method:
    return Method(
        say(
            "A rigid block slides down an infinite slope, under the mean acceleration of the soil "
            "above its plane, or of the surface if no plane is given. Each horizontal counts with "
            "its worse polarity. Strength stays constant, and no pore pressure builds up.",
            "Жёсткий блок скользит по бесконечному склону под действием среднего ускорения грунта "
            "над плоскостью скольжения, а если она не задана — ускорения поверхности. Для каждой "
            "горизонтальной компоненты взят худший знак. Прочность постоянна, поровое давление не "
            "растёт.",
        ),
        "Newmark (1965); Makdisi and Seed (1978)",
    )


def _liquefaction_method(say: Language) -> Method:
    return Method(
        say(
            "Resistance to liquefaction comes from the cone, and the cyclic stress is 0.65 of the "
            "mean peak stress of site response, in which no pore pressure builds up. Settlement is "
            "that of level ground, down to the end of the test.",
            "Сопротивление разжижению найдено по зондированию; циклическое напряжение равно 0,65 "
            "среднего пикового из расчёта реакции грунта, в котором поровое давление не растёт. "
            "Осадка дана для ровной поверхности, до забоя зондирования.",
        ),
        "Boulanger and Idriss (2014); Zhang, Robertson and Brachman (2002)",
    )


def _with_status(summary: pd.DataFrame, say: Language) -> pd.DataFrame:
    names = status_names(say) | {
        "fails_statically": say("fails unshaken", "неустойчив"),
        "no_soil": say("no soil", "нет грунта"),
    }
    statuses = summary["status"]
    return summary.assign(status=np.nan if (statuses == "ok").all() else statuses.map(names))


def _slopes(summary: pd.DataFrame, level: str, say: Language) -> Table:
    sources = {
        "given": say("given", "задано"),
        "su": "su",
        "friction": "φ",
        "vs": say("estimate", "оценка"),
    }
    rows = _with_status(summary, say).assign(source=summary["source"].map(sources))
    headings = {
        "profile": say("Profile", "Разрез"),
        **motions_heading(rows, say),
        "angle_deg": say("Slope, °", "Уклон, °"),
        "depth_m": say("Plane, m", "Плоскость, м"),
        "ky_g": "ky, g",
        "source": say("From", "Источник"),
        "mean_displacement_cm": say("Mean slip, cm", "Среднее смещение, см"),
        "max_displacement_cm": say("Largest, cm", "Наибольшее, см"),
        "status": say("Status", "Статус"),
    }
    caption = say(
        f"Permanent slip down the slope, on the plane that slips furthest. The input is {level}.",
        f"Остаточное смещение вниз по склону по наихудшей плоскости; {level}.",
    )
    return Table(caption, headed(rows.round({c: 1 for c in rows if c.endswith("_cm")}), headings))


def _liquefaction(summary: pd.DataFrame, level: str, say: Language) -> Table:
    rows = _with_status(summary, say).assign(settlement_cm=(100 * summary["settlement_m"]).round(1))
    headings = {
        "profile": say("Profile", "Разрез"),
        **motions_heading(rows, say),
        "magnitude": "M",
        "pga_g": "PGA, g",
        "least_factor_of_safety": say("Least factor of safety", "Наименьший коэффициент запаса"),
        "least_at_m": say("At, m", "На глубине, м"),
        "liquefied_m": _liquefied_label(say),
        "settlement_cm": _settlement_label(say),
        "tested_to_m": say("Tested to, m", "Забой, м"),
        "status": say("Status", "Статус"),
    }
    caption = say(
        "Liquefaction of level ground. With no factor, no reading can liquefy. "
        f"The input is {level}.",
        f"Разжижение при ровной поверхности; {level}. "
        "Коэффициент не указан, если разжижаемого грунта нет.",
    )
    return Table(caption, headed(rows, headings))


def _cone_tests(summary: pd.DataFrame, readings: pd.DataFrame, say: Language) -> list[Block]:
    ranked = summary.sort_values(
        ["settlement_m", "least_factor_of_safety"], ascending=[False, True]
    )
    worst = ranked.drop_duplicates("profile")
    by_case = readings.groupby(["profile", "motions"])
    blocks: list[Block] = [
        _cone_test(by_case.get_group((row.profile, row.motions)), row, say)
        for row in worst.head(_TESTS_SHOWN).itertuples()
    ]
    if (more := len(worst) - len(blocks)) > 0:
        blocks.append(
            say(
                f"{more} more tests, which settle less, are in the table {liquefaction.READINGS}.",
                f"Остальные точки ({more}), с меньшей осадкой, даны в {liquefaction.READINGS}.",
            )
        )
    return blocks


def _cone_test(readings: pd.DataFrame, case: Any, say: Language) -> Picture:
    figure, (ratios, safety, settlement) = new_figure(1, 3, height_in=4.2, sharey=True)
    depths_m, factors = readings["depth_m"], readings["factor_of_safety"]
    ratios.plot(readings["crr"], depths_m, ".", ms=2, label=say("resistance", "сопротивление"))
    ratios.plot(readings["csr"], depths_m, label=say("earthquake", "землетрясение"))
    ratios.set(xlim=(0, max(0.6, 1.2 * readings["csr"].max())), ylim=(depths_m.max(), 0))
    ratios.set(xlabel="CSR, CRR", ylabel=say("Depth, m", "Глубина, м"))
    colours = np.where(factors < 1, COLOURS[1], COLOURS[0])
    safety.scatter(factors.clip(upper=_SAFETY_SHOWN), depths_m, s=3, c=colours, lw=0)
    safety.axvline(1, color=COLOURS[-1], lw=0.8)
    safety.set(xlim=(0, 1.03 * _SAFETY_SHOWN), xlabel=say("Factor of safety", "Коэффициент запаса"))
    settlement.plot(100 * readings["settlement_m"], depths_m)
    settlement.set(xlim=(0, None), xlabel=_settlement_label(say))
    figure.legend(loc="outside upper left", ncols=2, markerscale=4)
    caption = say(
        f"Liquefaction at {case.profile}, under its worst motions (M {case.magnitude:.1f}). "
        "Factors over 2 are drawn at 2. Gaps are clay, dry soil, or have no reading.",
        f"Разжижение в точке {case.profile} при худшем воздействии (M {case.magnitude:.1f}). "
        "Коэффициенты более 2 показаны как 2. Пропуски — глина, сухой грунт или нет отсчётов.",
    )
    return Picture(caption, figure)


def _route(table: pd.DataFrame, say: Language) -> Picture:
    if "settlement_m" in table:
        table = table.assign(settlement_cm=100 * table["settlement_m"])
    labels = {
        "mean_displacement_cm": say("Slip, cm", "Смещение, см"),
        "ky_g": "ky, g",
        "settlement_cm": _settlement_label(say),
        "liquefied_m": _liquefied_label(say),
    }
    labels = {name: label for name, label in labels.items() if name in table}
    count = len(labels) + 1
    figure, (*panels, ground) = new_figure(count, height_in=0.9 + 1.3 * count, sharex=True)
    families = list(table.groupby("family", sort=False))
    for axes, (name, label) in zip(panels, labels.items(), strict=True):
        for family, rows in families:
            key = str(family) if len(families) > 1 else say("mean", "среднее")
            (line,) = axes.plot(rows["chainage_m"], rows[name], "o-", ms=3.5, label=key)
            if name == "mean_displacement_cm":
                key = say("largest", "наибольшее") if family == families[-1][0] else "_"
                largest_cm = rows["max_displacement_cm"]
                axes.plot(rows["chainage_m"], largest_cm, ".:", color=line.get_color(), label=key)
        axes.axhline(0, color=COLOURS[-1], lw=0.6)
        axes.set(ylabel=label, ymargin=0.1)
    stations = families[0][1]
    if "fails_statically" in table and len(
        failing := stations[stations["fails_statically"].eq(True)]
    ):
        key = say("fails unshaken", "неустойчив")
        marks = {"transform": panels[0].get_xaxis_transform(), "color": COLOURS[1], "label": key}
        panels[0].plot(failing["chainage_m"], np.full(len(failing), 0.9), "X", ms=8, **marks)
    if len(families) > 1 or "mean_displacement_cm" in labels:
        panels[0].legend(ncols=5, loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
    _draw_ground(ground, stations, say)
    caption = say(
        "Along the route. Lines only join the profiles, and say nothing of the ground between.",
        "Вдоль трассы. Линии лишь соединяют точки и ничего не говорят о грунте между ними.",
    )
    return Picture(caption, figure)


def _draw_ground(axes: Any, stations: pd.DataFrame, say: Language) -> None:
    x_m, bed_m = stations["chainage_m"], stations["water_depth_m"]
    base_m = bed_m + stations["soil_depth_m"]
    axes.fill_between(x_m, 0, bed_m, color="#d6eaf5", lw=0)
    axes.fill_between(x_m, bed_m, base_m, facecolor="#f3dd9a", edgecolor="#555555", lw=0.5)
    axes.set(ylim=(1.05 * base_m.max() + 0.1, 0), xlabel=chainage_label(say))
    axes.set_ylabel(
        say("Sea and soil, m", "Вода и грунт, м") if bed_m.any() else say("Soil, m", "Грунт, м")
    )
    named = stations[:: -(-len(stations) // 12)]
    names = axes.secondary_xaxis("top")
    names.set_ticks(named["chainage_m"], labels=named["profile"].astype(str), fontsize=7)


def _liquefied_label(say: Language) -> str:
    return say("Liquefied, m", "Разжижается, м")


def _settlement_label(say: Language) -> str:
    return say("Settlement, cm", "Осадка, см")
