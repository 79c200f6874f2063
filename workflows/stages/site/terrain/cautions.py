"""What sections, slopes and liquefaction warn of in a study."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazard._cautions import Caution, Weight, Words, caution
from workflows.study.phrases import listed

DIRECTION_WORDS = {
    "along": Words("along the section", "вдоль разреза"),
    "across": Words("across the section", "поперёк разреза"),
    "vertical": Words("vertically", "по вертикали"),
}
RATIO_WORDS = Words(
    "{ratio:.2f} times {direction} (at {chainage_m:.0f} m and {period_s:g} s)",
    "{ratio:.2f} раза {direction} ({chainage_m:.0f} м, {period_s:g} с)",
)

LINE_BENDS = Caution(
    kind="section-line-bends",
    weight=Weight.DESIGN,
    message=Words(
        "section {section}: its boreholes are not in a straight line, and the way through them, "
        "{length_m:.0f} m, is taken as one",
        "разрез {section}: скважины лежат не на одной прямой, а путь через них, {length_m:.0f} м, "
        "принят за прямую",
    ),
    remedy=Words(
        "check their order in profiles, or project them on a line with chainage_m",
        "проверьте их порядок в profiles или снесите их на прямую ключом chainage_m",
    ),
)
LEVEL_GROUND = Caution(
    kind="section-elevation-assumed",
    weight=Weight.DESIGN,
    message=Words(
        "section {section}: the ground at {profiles} is taken to lie at an elevation of 0",
        "разрез {section}: отметка поверхности в точках {profiles} принята равной 0",
    ),
    remedy=Words("give elevation_m for each borehole", "задайте elevation_m каждой скважины"),
)
SECTION_STRAINED = Caution(
    kind="section-large-strain",
    weight=Weight.DESIGN,
    message=Words(
        "section {section}, motions {motions}: between {start_m:.0f} and {end_m:.0f} m the strain "
        "reaches {strain_pct:.2g} %, beyond the {limit_pct:g} % to which its soil model holds",
        "разрез {section}, воздействия {motions}: между {start_m:.0f} и {end_m:.0f} м деформация "
        "достигает {strain_pct:.2g} %, а модель грунта верна до {limit_pct:g} %",
    ),
    remedy=Words(
        "take its motions as a guide only; under the linear method, choose another",
        "считайте его колебания ориентировочными; если метод линейный, выберите другой",
    ),
)
SECTION_UNSETTLED = Caution(
    kind="section-not-converged",
    weight=Weight.DESIGN,
    message=Words(
        "section {section}, motions {motions}: in {count} column(s) the strain did not settle "
        "under some motion",
        "разрез {section}, воздействия {motions}: в части колонок ({count}) деформация не "
        "установилась при некоторых воздействиях",
    ),
    remedy=Words(
        "raise max_iterations, or check the strength of the soil",
        "увеличьте max_iterations или проверьте прочность грунта",
    ),
)
SECTION_AMPLIFIES = Caution(
    kind="section-above-1d",
    weight=Weight.DESIGN,
    message=Words(
        "section {section} shakes more than flat layers would, which the design values of [site] "
        "leave out: up to {ratios}",
        "разрез {section} колеблется сильнее, чем плоские слои, что не учтено в расчётных "
        "значениях [site]: до {ratios}",
    ),
    remedy=Words(
        "take the design spectrum of the very column under the structure, adding it as a profile "
        "if it is not one, and multiply that by ratio_to_1d there",
        "возьмите расчётный спектр колонки под самим сооружением, при необходимости добавив её в "
        "profiles, и умножьте его на ratio_to_1d в этом месте",
    ),
)
ABOVE_THE_MESH = Caution(
    kind="section-band-too-narrow",
    weight=Weight.DESIGN,
    message=Words(
        "section {section}: waves up to {hz:g} Hz give only {share:.0%} of the horizontal response "
        "at the shortest period, and the rest is that of flat layers",
        "разрез {section}: волны до {hz:g} Гц дают лишь {share:.0%} горизонтальной реакции на "
        "самом коротком периоде, остальное взято для плоских слоёв",
    ),
    remedy=Words("raise the section's max_frequency_hz", "увеличьте max_frequency_hz разреза"),
)
VERTICAL_UNPAIRED = Caution(
    kind="section-vertical-alone",
    weight=Weight.DESIGN,
    message=Words(
        "section {section}: no horizontal is named like {names}, so its vertical motion lacks what "
        "the section converts from the horizontal",
        "разрез {section}: для {names} нет горизонтальной компоненты с похожим именем, поэтому в "
        "вертикальных колебаниях нет вклада, возникающего из горизонтальных",
    ),
    remedy=Words(
        "name the files of one motion alike, as in quake_h1, quake_h2 and quake_v",
        "назовите файлы одного воздействия одинаково, например quake_h1, quake_h2 и quake_v",
    ),
)
NO_SLOPE = Caution(
    kind="slope-not-given",
    weight=Weight.REMARK,
    message=Words(
        "sliding is not assessed at {profiles}", "оползание не оценено в точках {profiles}"
    ),
    remedy=Words(
        "name them in angle_deg or ky_g, if they slope",
        "если там есть уклон, укажите их в angle_deg или ky_g",
    ),
)
FAILS_STATICALLY = Caution(
    kind="slope-fails-statically",
    weight=Weight.DESIGN,
    message=Words(
        "the slope at {profile} fails with no shaking: its yield acceleration is {ky_g:.2g} g at a "
        "depth of {depth_m:.3g} m, so no displacement is given{others}",
        "склон в точке {profile} неустойчив и без землетрясения: критическое ускорение {ky_g:.2g} "
        "g на глубине {depth_m:.3g} м, поэтому смещение не дано{others}",
    ),
    remedy=Words(
        "check its angle and its strength, and then its static stability",
        "проверьте угол склона и прочность, а затем статическую устойчивость",
    ),
)
SLOPE_STRENGTH_ESTIMATED = Caution(
    kind="slope-strength-estimated",
    weight=Weight.DESIGN,
    message=Words(
        "at {profiles} the strength of the slip plane is an estimate, not a measurement, and a "
        "small error in it changes the displacement many times",
        "в точках {profiles} прочность по плоскости скольжения оценена, а не измерена; малая "
        "ошибка в ней меняет смещение в разы",
    ),
    remedy=Words(
        "give su_kpa or friction_angle_deg in the logs",
        "задайте в колонках su_kpa или friction_angle_deg",
    ),
)
SLIDES_FAR = Caution(
    kind="slope-slides-far",
    weight=Weight.DESIGN,
    message=Words(
        "the slope at {profiles} slides over {far_cm:g} cm, and up to {largest_cm:.0f} cm; soil "
        "that slips so far may lose strength, which the block does not",
        "склон в точках {profiles} смещается более чем на {far_cm:g} см, до {largest_cm:.0f} см; "
        "при таком сдвиге грунт может терять прочность, что в модели блока не учтено",
    ),
    remedy=Words(
        "run it again with the residual strength", "повторите расчёт с остаточной прочностью"
    ),
)
WEAKER_BELOW = Caution(
    kind="slope-weaker-below",
    weight=Weight.DESIGN,
    message=Words(
        "at {profile} slip planes are tried down to {deepest_m:g} m, but at {depth_m:.3g} m the "
        "yield acceleration is lower, {ky_g:.2g} g{others}",
        "в точке {profile} плоскости скольжения проверены до {deepest_m:g} м, а на глубине "
        "{depth_m:.3g} м критическое ускорение ниже, {ky_g:.2g} g{others}",
    ),
    remedy=Words(
        "if the slope is long enough for so deep a slide, give that depth_m",
        "если длина склона допускает столь глубокий оползень, задайте эту глубину в depth_m",
    ),
)
NO_CONE_TEST = Caution(
    kind="liquefaction-without-cone",
    weight=Weight.DESIGN,
    message=Words(
        "liquefaction is not assessed at {profiles}, for want of a cone test",
        "разжижение не оценено в точках {profiles}: нет статического зондирования",
    ),
    remedy=Words(
        "add one under the same name, if they hold saturated sand or silt",
        "добавьте его под тем же именем, если там есть водонасыщенный песок или супесь",
    ),
)
MAGNITUDE_UNUSED = Caution(
    kind="liquefaction-magnitude-unused",
    weight=Weight.DESIGN,
    message=Words(
        "the magnitude {magnitude:g} of [site.liquefaction] is not used, as every ensemble has its "
        "own",
        "магнитуда {magnitude:g} из [site.liquefaction] не использована: у каждого ансамбля своя",
    ),
    remedy=Words(
        "remove it, or make an ensemble for that earthquake",
        "уберите её или задайте ансамбль для такого землетрясения",
    ),
)
LIQUEFIES = Caution(
    kind="ground-liquefies",
    weight=Weight.DESIGN,
    message=Words(
        "up to {thickness_m:.1f} m of ground liquefy at {profiles}; site response and sliding "
        "build up no pore pressure, so their results there hold only until that happens",
        "в точках {profiles} разжижается до {thickness_m:.1f} м грунта; в расчётах реакции и "
        "оползания поровое давление не растёт, поэтому там они верны лишь до разжижения",
    ),
    remedy=Words(
        "assess flow, lateral spreading and flotation, or improve the ground",
        "оцените течение грунта, его растекание и всплытие сооружения либо укрепите грунт",
    ),
)
RUNS_STOOD_IN = Caution(
    kind="failure-runs-stood-in",
    weight=Weight.REMARK,
    message=Words(
        "{table}: at {profiles} another method stands in for runs that failed",
        "{table}: в точках {profiles} неудавшиеся расчёты заменены расчётами другим методом",
    ),
    remedy=Words("see runs_failed there", "см. там столбец runs_failed"),
)
RUNS_LEFT_OUT = Caution(
    kind="failure-withheld",
    weight=Weight.DESIGN,
    message=Words(
        "{table}: there is no result at {profiles}, as site response failed under some motion",
        "{table}: в точках {profiles} результата нет: расчёт реакции грунта не удался при одном "
        "из воздействий",
    ),
    remedy=Words(
        "see site_runs, and keep compare_methods on",
        "см. site_runs и не отключайте compare_methods",
    ),
)


def run_status(failed: int, answers: ArrayLike) -> str:
    """One run that no method answers for is enough to withhold a result."""
    return "withheld" if np.isnan(answers).any() else "runs_failed" if failed else "ok"


def caution_failed_runs(summary: pd.DataFrame, table: str) -> None:
    """Of the rows whose `run_status` is not ok."""
    profiles = summary.groupby("status")["profile"].unique()
    if "runs_failed" in profiles:
        caution(RUNS_STOOD_IN, table=table, profiles=listed(list(profiles["runs_failed"])))
    if "withheld" in profiles:
        caution(RUNS_LEFT_OUT, table=table, profiles=listed(list(profiles["withheld"])))
