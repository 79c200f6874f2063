"""The report on the response of the profiles to motions."""

import numpy as np
import pandas as pd

from hazard.site.assumptions import SoilModel
from hazard.site.shaking import ShakingPlan
from workflows.report.content import (
    Block,
    Language,
    Method,
    Picture,
    Section,
    Table,
    headed,
    spoken,
)
from workflows.report.figures import new_figure
from workflows.report.words import simulated_motions_label
from workflows.stages.site.design import DESIGN
from workflows.stages.site.inputs import RECORDS
from workflows.stages.site.microzonation import INTENSITY
from workflows.stages.site.reasons import METHOD_NAMES
from workflows.stages.site.report import design, microzonation
from workflows.stages.site.report.common import drawn, level_name, scope_name, title
from workflows.stages.site.report.measures import fourier_figure, measures_table
from workflows.stages.site.report.profiles import increments_table
from workflows.stages.site.report.strength import strength_blocks
from workflows.stages.site.response import ResponseStage
from workflows.storage.results import Results


def section(stage: ResponseStage, results: Results, say: Language) -> Section:
    """Design values and intensities, and then the motions' measures and how the soil behaved."""
    shaking, colours = stage.shaking, drawn(stage.profiles)
    zones, runs = results.table("microzonation"), results.table("site_runs")
    motions, family = zones[["motions", "family"]].iloc[0]
    scope, family_scope = (scope_name(name, shaking, say) for name in (motions, family))

    def shown(table: str, name: str = motions) -> pd.DataFrame:
        rows = results.table(table)
        return rows[(rows["motions"] == name) & (rows["level"] == shaking.levels[0])]

    if failed := shown("microzonation")["runs_failed"].sum():
        scope += say(f"; {failed} run(s) failed", f"; неудавшихся расчётов: {failed}")
    rated = results.table("site_profiles").merge(shown(INTENSITY, family), on="profile")
    values = [
        *design.design_values(stage, results, say),
        _eccentricity(say),
        *microzonation.intensity_values(results, stage.zoning, family_scope, say),
        *microzonation.ranking_note(rated, shown(DESIGN, family), say),
    ]
    increments = increments_table(rated, say)
    blocks: list[Block] = [
        Table(f"{increments.caption[:-1]} ({family_scope}).", increments.rows),
        measures_table(results.table("surface_measures"), level_name(shaking, say), say),
    ]
    for direction, rows in shown("site_statistics").groupby("direction"):
        blocks += _spectra(rows, colours, shaking, str(direction), scope, say)
    blocks += fourier_figure(shown("surface_fourier_spectra"), colours, scope, say)
    blocks += strength_blocks(shown("site_strains"), shown("site_stresses"), colours, scope, say)
    if len(shaking.levels) > 1 and zones["pga_g"].notna().any():
        blocks.append(_growth(zones[zones["motions"] == motions], colours, shaking, say))
    blocks += _failures(runs, say)
    names = [
        *(ensemble.label for ensemble in stage.motions.ensembles),
        *(file.name for file in stage.motions.files),
    ]
    simulated = any(stage.motions.simulated.values())
    return Section(
        title(say),
        blocks,
        values,
        inputs=[
            (say("Input motions", "Входные воздействия"), ", ".join(names)),
            (say("Runs of the soil column", "Число расчётов толщи"), str(len(runs))),
        ],
        methods=[
            *_methods(stage, say),
            design.method(say),
            microzonation.method(stage.zoning, say),
        ],
        label=simulated_motions_label(say) if simulated else "",
    )


def _eccentricity(say: Language) -> str:
    return say(
        "These motions are the same across a foundation, as those of vertical waves are, which "
        "RB-006-98 (6.4) allows only if the structure's model has an accidental eccentricity of "
        "5 % of its size in plan.",
        "Эти колебания одинаковы по всей подошве фундамента, как при вертикальном падении волн, "
        "что РБ-006-98 (6.4) допускает лишь при случайном эксцентриситете в модели сооружения, "
        "равном 5 % его размера в плане.",
    )


def _spectra(
    rows: pd.DataFrame,
    colours: dict[str, str],
    shaking: ShakingPlan,
    direction: str,
    scope: str,
    say: Language,
) -> list[Picture]:
    rows = rows[(rows["period_s"] > 0) & rows["median_psa_g"].notna()].sort_values("period_s")
    if rows.empty:
        return []
    figure, (spectra, gains) = new_figure(1, 2)
    marker = "o" if rows["period_s"].nunique() < 8 else ""
    given = rows.drop_duplicates("period_s")
    label = say("input", "на входе")
    spectra.loglog(given["period_s"], given["input_median_psa_g"], "k--" + marker, label=label)
    for name, colour in colours.items():
        for depth_m, series in rows[rows["profile"] == name].groupby("depth_m"):
            style = {"color": colour, "marker": marker, "linestyle": ":" if depth_m else "-"}
            label = "_" if depth_m else name
            spectra.loglog(series["period_s"], series["median_psa_g"], label=label, **style)
            gain, spread = series["median_amplification"], np.exp(series["sigma_ln_amplification"])
            gains.semilogx(series["period_s"], gain, **style)
            if not depth_m:
                band = series["period_s"], gain / spread, gain * spread
                gains.fill_between(*band, color=colour, alpha=0.13, linewidth=0)
    period = say("Period, s", "Период, с")
    spectra.set(xlabel=period, ylabel=f"PSA ({100 * shaking.damping:g} %), g")
    gains.set(xlabel=period, ylabel=say("Amplification", "Коэффициент усиления"), ylim=(0, None))
    spectra.legend()
    russian = "горизонтальной" if direction == "horizontal" else "вертикальной"
    caption = say(
        f"Median {direction} spectra at the surface, and amplification with one standard "
        f"deviation ({scope}).",
        f"Медианные спектры {russian} компоненты на поверхности и усиление со стандартным "
        f"отклонением ({scope}).",
    )
    if len(shaking.depths) > 1:
        caption += say(" Motions at depth are dotted.", " Пунктир: на глубине.")
    return [Picture(caption, figure)]


def _growth(
    zones: pd.DataFrame, colours: dict[str, str], shaking: ShakingPlan, say: Language
) -> Picture:
    figure, panels = new_figure(1, 3, height_in=2.7)
    peaks = {
        "pga_g": "PGA, g",
        "pgv_cm_s": say("PGV, cm/s", "PGV, см/с"),
        "pgd_cm": say("PGD, cm", "PGD, см"),
    }
    level = say("Factor on the input", "Множитель воздействия")
    if shaking.to_pga:
        level = say("Input PGA, g", "PGA на входе, g")
    for axes, (column, label) in zip(panels, peaks.items(), strict=True):
        for name, colour in colours.items():
            series = zones[zones["profile"] == name].sort_values("level")
            axes.plot(series["level"], series[column], "o-", color=colour, markersize=3, label=name)
        axes.set(xlabel=level, ylabel=label, xlim=(0, None), ylim=(0, None))
    panels[-1].legend()
    caption = say(
        "Median peaks at the surface as the input grows.",
        "Медианы пиковых значений на поверхности при росте воздействия.",
    )
    return Picture(caption, figure)


def _failures(runs: pd.DataFrame, say: Language) -> list[Table]:
    reasons = {
        "diverged": say("diverged", "расходится"),
        "not_converged": say("did not converge", "не сошёлся"),
    }
    stand_ins = {name: spoken(words, say) for name, words in METHOD_NAMES.items()}
    failed = runs[runs["status"].isin(reasons)].replace(
        {"status": reasons, "stand_in": stand_ins | {"": say("none", "нет")}}
    )
    names = failed["motions"].replace(RECORDS, "") + " " + failed["record"]
    # The name of a file may be too long for a column, and may break after a dot or an underscore.
    names = names.str.strip().str.replace(r"([._]+)", "\\1\N{ZERO WIDTH SPACE}", regex=True)
    failed = failed.assign(record=names + " " + failed["component"])
    headings = {
        "profile": say("Profile", "Разрез"),
        "record": say("Motion", "Воздействие"),
        "level": say("Level", "Уровень"),
        "realisation": say("Realisation", "Реализация"),
        "status": say("Outcome", "Исход"),
        "stand_in": say("Stand-in", "Замена"),
    }
    caption = say(
        "Runs that failed, and the method whose answer statistics take in their place.",
        "Неудавшиеся расчёты и метод, результат которого взят в статистике вместо них.",
    )
    return [Table(caption, headed(failed, headings))] if len(failed) else []


def _soil_model(name: SoilModel, say: Language) -> Method:
    if name == "nera":
        return Method(
            say(
                "The soil follows its curves as they are, with Masing's loops. Its strength is "
                "what they imply, whatever the log states.",
                "Грунт следует кривым без поправок, с петлями Мазинга. Прочность следует из кривых "
                "независимо от заданной в разрезе.",
            ),
            "Bardet and Tobita (2001)",
        )
    backbone = "Groholski et al. (2016)" if name == "gqh" else "Yee, Stewart and Tokimatsu (2013)"
    return Method(
        say(
            "Backbones reach the soil's strength, as stated or else as estimated from Vs, and "
            "loops follow the damping curve.",
            "Скелетные кривые выходят на прочность грунта, заданную или оценённую по Vs, а петли "
            "следуют кривой поглощения.",
        ),
        f"{backbone}; Shi and Asimaki (2017); Phillips and Hashash (2009)",
    )


def _methods(stage: ResponseStage, say: Language) -> list[Method]:
    shaking = stage.shaking
    ratio = shaking.analysis.strain_ratio
    by_name = {
        "linear": Method(
            say(
                "The soil is linear, with its small-strain modulus and damping.",
                "Грунт линеен; модуль и поглощение взяты при малых деформациях.",
            ),
            "Thomson (1950); Haskell (1953)",
        ),
        "eql": Method(
            say(
                f"Horizontal motion is equivalent-linear, at {ratio:g} of the peak strain. "
                "Vertical motion is a linear P wave.",
                f"Горизонтальные колебания: эквивалентная линейная модель при {ratio:g} пиковой "
                "деформации. Вертикальные: линейная P-волна.",
            ),
            "Schnabel, Lysmer and Seed (1972)",
        ),
        "nonlinear": Method(
            say(
                "Horizontal motion is that of a nonlinear column of Iwan springs in total stress, "
                "with no liquefaction. Vertical motion is a linear P wave.",
                "Горизонтальные колебания: нелинейная колонка с моделью Айвена в полных "
                "напряжениях, без разжижения. Вертикальные: линейная P-волна.",
            ),
            "Iwan (1967); Bardet and Tobita (2001)",
        ),
    }
    methods = [by_name[shaking.analysis.method]]
    if shaking.analysis.method != "linear" or stage.compare_methods:
        methods.append(_soil_model(shaking.analysis.soil_model, say))
    if shaking.analysis.input_depth_m is not None or shaking.recorded_on:
        text = say(
            "The input was recorded within or on the soil, and is deconvolved to the base.",
            "Воздействие задано в толще или на её поверхности и пересчитано к основанию.",
        )
        methods.append(Method(text, say("RB-006-98, 6.6", "РБ-006-98, 6.6")))
    if shaking.scatter:
        soils = [layer for profile in stage.profiles for layer in profile.layers[:-1]]
        sigmas = sorted({round(shaking.scatter.vs_sigma_of(layer), 2) for layer in soils})
        count = shaking.realisations
        sigma = "–".join(f"{each:g}" for each in dict.fromkeys(sigmas[:1] + sigmas[-1:]))
        text = say(
            f"Statistics are over {count} realisations of each profile, σ(ln Vs) = {sigma}.",
            f"Статистика получена по {count} случайным реализациям разреза, σ(ln Vs) = {sigma}.",
        )
        if any(layer.su_sigma or layer.friction_sigma_deg for layer in soils):
            text += say(
                " Strength varies by its own scatter.", " Прочность меняется со своим разбросом."
            )
        methods.append(Method(text, "Toro (1995)"))
    return methods
