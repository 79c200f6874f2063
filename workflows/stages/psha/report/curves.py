"""The report's section on probabilistic hazard."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.gmm import GroundMotionModel
from hazard.psha import Alternative, Calculation, LogicTree, ModelBranch
from hazard.psha.logic_tree import MAX_PATHS, counted
from hazard.sources import AreaSource, FaultSource, GutenbergRichter, PointSource
from hazard.sources.listed import ListedSource
from hazard.sources.sources import SourceGroup, is_poissonian
from workflows.report.content import Block, Language, Method, Picture, Section, Table
from workflows.report.design import component_text
from workflows.stages.psha.base import SourceStage
from workflows.stages.psha.curves import HazardStage
from workflows.stages.psha.outputs import CURVES, MAP
from workflows.stages.psha.report import figures
from workflows.stages.psha.report.figures import label_of, years_label
from workflows.storage.results import Results, StoredDataset

FEW_SITES = 6
_ALL = slice(None)
_BRANCHES_SHOWN = 40  # about a page of them
_BRANCHES_RU = {
    "least slip": "наименьших скоростей смещения",
    "preferred slip": "основных скоростей смещения",
    "most slip": "наибольших скоростей смещения",
    "background: smoothed": "фона по сглаженной сейсмичности",
    "background: zones": "фона по зонам",
}


def origin_label(stage: SourceStage, results: Results, say: Language) -> str:
    """The mark of an invented source model, and of rates or a model from simulated records."""
    marks = {
        say("illustrative sources", "иллюстративные источники"): stage.illustrative,
        say("in part from simulated data", "частично по синтетическим данным"): stage.is_simulated(
            results
        ),
    }
    return "; ".join(mark for mark, applies in marks.items() if applies)


def section(stage: HazardStage, results: Results, say: Language) -> Section:
    """Design levels, curves and maps."""
    calculation, sites = stage.linked(results), stage.sites
    levels = results.stored_dataset(MAP) if stage.return_periods_yr else None
    blocks: list[Block] = []
    design: list[Block] = []
    shown = list(range(min(len(sites), FEW_SITES)))
    if len(sites) <= FEW_SITES or stage.chainage_km is not None or levels is None:
        caption = say("The sites and the sources.", "Площадки и источники.")
        blocks.append(
            Picture(f"{caption} {_shores(say)}", figures.source_map(calculation, sites, say))
        )
    if levels is not None and len(sites) > FEW_SITES:
        blocks += _overviews(stage, calculation, levels, say)
        design.append(_range_table(stage, levels, say))
        shown = [int(np.nan_to_num(levels.numbers("level", _ALL, 0, -1)).argmax())]
    for index in shown:
        where = _site_label(stage, index, say)
        if levels is not None and len(sites) <= FEW_SITES:
            design.append(
                _site_table(stage, _reached(levels, slice(index, index + 1))[0], where, say)
            )
        caption = say(f"Mean hazard at {where}.", f"Средняя опасность: {where}.")
        if levels is not None and len(sites) > FEW_SITES:
            caption += say(
                " It is the site of the highest hazard.", " Это точка наибольшей опасности."
            )
        if quantiles := ", ".join(f"{quantile:g}" for quantile in stage.statistics.quantiles):
            caption += say(
                f" Dotted: the quantiles {quantiles}.", f" Пунктир: квантили {quantiles}."
            )
        hazard = _site_hazard(stage, results, index)
        blocks.append(Picture(caption, figures.site_figure(calculation, hazard, say)))
    return Section(
        say("Seismic hazard", "Сейсмическая опасность"),
        blocks=blocks,
        design_values=design,
        inputs=_inputs(stage, calculation, say),
        methods=_methods(calculation, say),
        label=origin_label(stage, results, say),
    )


def _site_hazard(stage: HazardStage, results: Results, index: int) -> figures.SiteCurves:
    curves, site = results.stored_dataset(CURVES), slice(index, index + 1)
    quantiles = range(len(stage.statistics.quantiles))  # the first of the other curves
    years = stage.return_periods_yr
    levels = results.stored_dataset(MAP).numbers("level", site)[0].T if years else ()
    return figures.SiteCurves(
        annual_rate=curves.numbers("annual_rate", site)[0],
        quantiles_poe=[curves.numbers("tree_poe", site, curve)[0] for curve in quantiles],
        levels=list(zip(years, levels, strict=True)),
    )


def _reached(levels: StoredDataset, sites: slice, *within: int) -> Floats:
    """The map's levels, with NaN for those beyond the computed ones."""
    values, flags = (levels.numbers(name, sites, *within) for name in ("level", "flag"))
    return np.where(flags == 0, values, np.nan)


def _shores(say: Language) -> str:
    return say("Shores: Natural Earth.", "Береговая линия: Natural Earth.")


def _site_label(stage: HazardStage, index: int, say: Language) -> str:
    sites = stage.sites
    name = str(sites.names[index])
    name = f"{say('site', 'точка')} {name}" if name.isdigit() else name
    place = f"{sites.longitude[index]:g}°, {sites.latitude[index]:g}°"
    return f"{name} ({place}; Vs30 {sites.vs30_m_s[index]:g} {say('m/s', 'м/с')})"


def _overviews(
    stage: HazardStage, calculation: Calculation, levels: StoredDataset, say: Language
) -> list[Block]:
    """A map or a profile of the first measure of each kind."""
    firsts = {imt.units: (index, imt) for index, imt in reversed(list(enumerate(calculation.imts)))}
    blocks: list[Block] = []
    for index, imt in sorted(firsts.values(), key=lambda pair: pair[0]):
        if stage.chainage_km is not None:
            caption = say("Hazard along the route.", "Опасность вдоль трассы.")
            by_years = zip(
                stage.return_periods_yr, levels.numbers("level", _ALL, index).T, strict=True
            )
            blocks.append(
                Picture(caption, figures.route_figure(stage.chainage_km, imt, by_years, say))
            )
            continue
        years = stage.return_periods_yr[0]
        caption = say(
            f"Hazard map for a return period of {years:.0f} years. "
            "Blank sites lie beyond the computed levels.",
            f"Карта опасности, период повторяемости {years:.0f} лет. "
            "В незакрашенных точках значение вне расчётных уровней.",
        )
        values = _reached(levels, _ALL, index, 0)
        figure = figures.hazard_map(calculation, stage.sites, imt, values, say)
        blocks.append(Picture(f"{caption} {_shores(say)}", figure))
    return blocks


def _site_table(stage: HazardStage, values: Floats, where: str, say: Language) -> Table:
    headings = [years_label(years, say) for years in stage.return_periods_yr]
    rows = pd.DataFrame(values.astype(float), columns=headings)
    labels = [label_of(imt, say) for imt in stage.calculation.imts]
    rows.insert(0, say("Measure", "Параметр"), labels)
    caption = say(
        f"Mean levels by return period at {where}.",
        f"Средние уровни по периодам повторяемости: {where}.",
    )
    if np.isnan(values).any():
        caption += say(
            " A dash lies beyond the computed levels.", " Прочерк: вне расчётных уровней."
        )
    return Table(caption, rows)


def _range_table(stage: HazardStage, levels: StoredDataset, say: Language) -> Table:
    rows = {}
    for index, imt in enumerate(stage.calculation.imts):
        values = pd.DataFrame(_reached(levels, _ALL, index))
        rows[label_of(imt, say)] = [
            "–" if math.isnan(low) else f"{low:.3g} – {high:.3g}"
            for low, high in zip(values.min(), values.max(), strict=True)
        ]
    headings = [years_label(years, say) for years in stage.return_periods_yr]
    table = pd.DataFrame.from_dict(rows, "index", columns=headings)
    caption = say(
        "The range of the mean level over the sites, by return period.",
        "Диапазон среднего уровня по всем точкам для каждого периода повторяемости.",
    )
    return Table(caption, table.reset_index(names=say("Measure", "Параметр")))


def _paths(stage: HazardStage, tree: LogicTree, say: Language) -> str:
    if tree.path_count <= MAX_PATHS or not stage.statistics.names(stage.calculation):
        return counted(tree.path_count)
    seed = stage.statistics.seed
    return counted(tree.path_count) + say(
        f"; the mean takes all, and the other curves {MAX_PATHS} drawn with the seed {seed}",
        f"; среднее — по всем, прочие кривые — по {MAX_PATHS} случайным "
        f"(начальное значение генератора {seed})",
    )


def _model(branch: ModelBranch, calculation: Calculation) -> str:
    weights = [f"{branch.weight:.3g}"]
    weights += [
        f"{imt}: {weight:.3g}"
        for imt, weight in branch.weights_by_measure
        if imt in calculation.imts and weight != branch.weight
    ]
    return f"{branch.name} ({'; '.join(weights)})"


def _branch(branch: Alternative, say: Language) -> tuple[str, str]:
    text = f"{say('weight', 'вес')} {branch.weight:g}"
    if len({source.name for source in branch.sources}) == 1:
        law = getattr(branch.sources[0], "recurrence", None)
        if isinstance(law, GutenbergRichter):
            text += f"; a = {law.a_value:.2f}, b = {law.b_value:.2f}"
            text += f", M {law.min_magnitude:g}–{law.max_magnitude:g}"
    name = say(branch.name, _BRANCHES_RU.get(branch.name, branch.name))
    return f"{say('Branch', 'Ветвь')} {name}", text


def _inputs(stage: HazardStage, calculation: Calculation, say: Language) -> list[tuple[str, str]]:
    tree, steps, km = calculation.tree, calculation.steps, say("km", "км")
    kinds = {
        FaultSource: say("lineaments", "линеаменты"),
        AreaSource: say("domains", "домены"),
        PointSource: say("foci", "очаги"),
        ListedSource: say("lists of ruptures", "списки разрывов"),
        SourceGroup: say("groups that are not Poissonian", "непуассоновские группы"),
    }
    counts = {
        word: len({source.name for source, _ in tree.sources() if isinstance(source, kind)})
        for kind, word in kinds.items()
    }
    inputs = [
        (say("Sites", "Расчётные точки"), str(len(stage.sites))),
        (say("Sources", "Источники"), ", ".join(f"{word}: {n}" for word, n in counts.items() if n)),
        (
            say("Paths through the logic tree", "Ветвей логического дерева"),
            _paths(stage, tree, say),
        ),
    ]
    for region in tree.regions:
        label = say("Ground-motion models", "Модели затухания") + (f" ({region})" if region else "")
        inputs.append(
            (
                label,
                ", ".join(_model(branch, calculation) for branch in tree.models[region]),
            )
        )
    inputs.append((say("Component", "Компонента"), _components(tree.used_models, say)))
    branches = [each for model in tree.source_models for fork in model.choices for each in fork]
    inputs += [_branch(branch, say) for branch in branches[:_BRANCHES_SHOWN]]
    if len(branches) > _BRANCHES_SHOWN:
        label = say("Other branches of sources", "Прочие ветви источников")
        inputs.append((label, str(len(branches) - _BRANCHES_SHOWN)))
    truncation = calculation.scatter.truncation
    reach_km = max(
        max(each.distances_km)
        for each in (calculation.reach, *calculation.reach_by_region.values())
    )
    return [
        *inputs,
        (
            say("Scatter cut at", "Усечение разброса"),
            f"{truncation:g} σ" if truncation < 9 else say("none", "нет"),
        ),
        (say("Largest distance", "Наибольшее расстояние"), f"{reach_km:g} {km}"),
        (
            say("Steps: magnitude, faults, areas", "Шаги: по магнитуде, разломам, доменам"),
            f"{steps.magnitude_step:g}; {steps.fault_step_km:g} {km}; {steps.area_step_km:g} {km}",
        ),
    ]


def _components(models: Sequence[GroundMotionModel], say: Language) -> str:
    names = dict.fromkeys(component_text(model.component, say) for model in models)
    text = ", ".join(name or say("not stated", "не указана") for name in names)
    return text if len(names) == 1 else f"{text} ({say('not converted', 'без пересчёта')})"


def _methods(calculation: Calculation, say: Language) -> list[Method]:
    mean = (
        say("rates", "частот")
        if calculation.averages_rates
        else say("probabilities", "вероятностей")
    )
    methods = [
        Method(
            say(
                "Rates of exceedance are summed over finite ruptures, with Poisson occurrence and "
                f"lognormal scatter. The mean of the logic tree is that of {mean}.",
                "Частоты превышения суммируются по разрывам конечного размера при "
                "пуассоновском потоке событий и логнормальном разбросе. "
                f"Среднее по логическому дереву — это среднее {mean}.",
            ),
            "Cornell (1968), Bulletin of the Seismological Society of America 58(5), 1583-1606",
        )
    ]
    if not all(is_poissonian(source) for source, _ in calculation.tree.sources()):
        years = calculation.investigation_time_yr
        text = say(
            "Sources with listed probabilities, exclusive groups, clusters and negative binomial "
            f"counts are not Poissonian. Their probability P of exceedance in {years:g} years "
            "counts as the rate −ln(1 − P) / t, which holds for that time alone. In disaggregation "
            "their ruptures share it by their mean numbers of exceedances.",
            "Источники с заданными вероятностями, взаимоисключающие группы, кластеры и "
            "отрицательное биномиальное распределение не являются пуассоновскими. Их вероятность "
            f"превышения P за t = {years:g} лет учтена как частота −ln(1 − P) / t, верная только "
            "для этого срока. При деагрегации она делится между разрывами по среднему числу "
            "превышений.",
        )
        citation = "Pagani and others (2014), Seismological Research Letters 85(3), 692-702"
        methods.append(Method(text, citation))
    if any(getattr(source, "smoothing_km", 0) for source, _ in calculation.tree.sources()):
        text = say(
            "A Gaussian error in location smooths the borders of domains.",
            "Границы доменов сглажены гауссовой ошибкой положения очагов.",
        )
        methods.append(Method(text, "Bender and Perkins (1987), SEISRISK III, USGS Bulletin 1772"))
    word = say("Ground-motion model", "Модель затухания")
    return methods + [
        Method(f"{word} {model.name}.", model.citation) for model in calculation.tree.used_models
    ]
