"""What ground-motion models warn of."""

from hazard._cautions import Caution, Weight, Words

MODEL_OUT_OF_RANGE = Caution(
    kind="model-out-of-range",
    weight=Weight.DESIGN,
    message=Words(
        "{model} is used {limits}",
        "модель {model} применена вне области применимости: {limits}",
    ),
    remedy=Words(
        "choose a model that covers this case, or justify the extrapolation",
        "выберите модель, охватывающую этот случай, или обоснуйте экстраполяцию",
    ),
)
MODEL_FAR_OUT_OF_RANGE = Caution(
    kind="model-far-out-of-range",
    weight=Weight.DESIGN,
    message=Words(
        "in the hazard, {model} is used {limits}, by a wide margin",
        "в расчёте опасности модель {model} существенно выходит за область применимости: {limits}",
    ),
    remedy=Words(
        "choose a model that covers these ruptures and sites, or leave out those that add "
        "nothing by a shorter maximum distance or a higher minimum magnitude",
        "выберите модель, охватывающую эти очаги и площадки, или исключите незначимые очаги, "
        "уменьшив наибольшее расстояние или повысив наименьшую магнитуду",
    ),
)
MODEL_MODESTLY_EXTRAPOLATED = Caution(
    kind="model-modestly-extrapolated",
    weight=Weight.REMARK,
    message=Words(
        "some ruptures lie modestly outside the range of {model} ({ranges})",
        "часть очагов умеренно выходит за область применимости модели {model} ({ranges})",
    ),
    remedy=Words(
        "if the disaggregation shows that they control the hazard, add a model that covers them",
        "если по деагрегации они определяют опасность, добавьте модель, которая их охватывает",
    ),
)
MODEL_REMARK = Caution(
    kind="model-remark",
    weight=Weight.REMARK,
    message=Words(
        "{model}: {remark}",
        "{model}: {remark}",
    ),
    remedy=Words(
        "check that this suits the study",
        "убедитесь, что это допустимо для данной работы",
    ),
)
MODEL_WITHOUT_SCATTER = Caution(
    kind="model-without-scatter",
    weight=Weight.DESIGN,
    message=Words(
        "{model} has no published scatter, and hazard without any is too low",
        "для модели {model} не опубликован разброс, а без него опасность занижена",
    ),
    remedy=Words(
        "give one as in {bare_name}({key}=0.5)",
        "задайте его, например: {bare_name}({key}=0.5)",
    ),
)
CHAINED_INTENSITY = Caution(
    kind="model-intensity-chained",
    weight=Weight.DESIGN,
    message=Words(
        "the intensity of {model} chains two relations that its source never joins; against felt "
        "reports it is 1.8 degrees too high within 50 km, and 1.7 too low beyond 100 km",
        "интенсивность в модели {model} получена соединением двух зависимостей, которые в "
        "источнике не объединяются; по макросейсмическим данным она завышена на 1,8 балла ближе "
        "50 км и занижена на 1,7 балла дальше 100 км",
    ),
    remedy=Words(
        "use MSK64 for hazard in intensity", "для расчёта опасности в баллах используйте MSK64"
    ),
)
MODEL_PERIODS_EXTRAPOLATED = Caution(
    kind="model-periods-extrapolated",
    weight=Weight.DESIGN,
    message=Words(
        "{model} was published up to {longest_s:g} s; longer periods are extrapolated as in "
        "OpenQuake",
        "модель {model} опубликована для периодов до {longest_s:g} с; на большие периоды она "
        "экстраполирована, как в OpenQuake",
    ),
    remedy=Words(
        "drop those periods, or choose a model that covers them",
        "исключите эти периоды или выберите модель, которая их охватывает",
    ),
)
MODEL_COMPONENTS_MIXED = Caution(
    kind="model-components-mixed",
    weight=Weight.DESIGN,
    message=Words(
        "the larger horizontal component ({larger}) is mixed with the average one ({average}), "
        "without conversion; the larger is typically 10 to 20 % higher",
        "модели для наибольшей горизонтальной компоненты ({larger}) и для средней ({average}) "
        "объединены без пересчёта; наибольшая обычно выше на 10–20 %",
    ),
    remedy=Words(
        "use models of one component; in an OpenQuake job, set horiz_comp_to_geom_mean = true",
        "используйте модели для одной и той же компоненты; в задании OpenQuake укажите "
        "horiz_comp_to_geom_mean = true",
    ),
)
MODEL_COMPONENTS_UNLIKE = Caution(
    kind="model-components-unlike",
    weight=Weight.DESIGN,
    message=Words(
        "the component '{component}' ({these}) is mixed with others ({others}), and there is no "
        "ratio to convert it",
        "модели для компоненты '{component}' ({these}) объединены с моделями для других "
        "компонент ({others}), а коэффициента пересчёта нет",
    ),
    remedy=Words(
        "compute the hazard of that component in a study of its own",
        "рассчитайте опасность для этой компоненты отдельно",
    ),
)
COMPONENTS_CONVERTED = Caution(
    kind="model-components-converted",
    weight=Weight.REMARK,
    message=Words(
        "the models predict different horizontal components, so all are converted to the "
        "geometric mean",
        "модели даны для разных горизонтальных компонент, поэтому все приведены к среднему "
        "геометрическому",
    ),
    remedy=Words(
        'for another, set component in [psha], as in component = "larger horizontal"',
        'чтобы получить другую, задайте component в [psha]: component = "larger horizontal"',
    ),
)
COMPONENT_NOT_CONVERTED = Caution(
    kind="model-component-not-converted",
    weight=Weight.DESIGN,
    message=Words(
        "{model} is not converted to the component '{wanted}': its own is '{own}', for which "
        "there is no ratio",
        "модель {model} не приведена к компоненте '{wanted}': для её компоненты '{own}' нет "
        "коэффициента пересчёта",
    ),
    remedy=Words(
        "find in its publication which component it predicts, and scale its median if need be",
        "уточните компоненту по публикации и при необходимости введите множитель медианы",
    ),
)
SITE_INPUT_ASSUMED = Caution(
    kind="site-input-assumed",
    weight=Weight.REMARK,
    message=Words(
        "where {name} is not given, {assumed}",
        "там, где параметр {name} не задан, {assumed}",
    ),
    remedy=Words(
        "if that is not so, give {name} with the sites",
        "если это не так, задайте {name} для площадок",
    ),
)
INPUT_NOT_DECLARED = Caution(
    kind="model-input-not-declared",
    weight=Weight.DESIGN,
    message=Words(
        "{model} reads {names}, which is not in its `needs`, and so never gets the site's value",
        "{model} читает {names}, но в `needs` этого нет, и значение для площадки не передаётся",
    ),
    remedy=Words("add that to `needs`", "добавьте недостающее в `needs`"),
)
MODEL_BRIDGED = Caution(
    kind="model-from-openquake",
    weight=Weight.REMARK,
    message=Words(
        "{model} is computed by the installed OpenQuake, and its range is not checked{status}",
        "модель {model} вычисляется установленной библиотекой OpenQuake; область её "
        "применимости не проверяется{status}",
    ),
    remedy=Words(
        "check in its publication that it covers these magnitudes, distances and sites",
        "проверьте по публикации, что она охватывает эти магнитуды, расстояния и грунты",
    ),
)

# What stands for an unknown class of site. In each case it is the class 0.
ASSUMED = {
    "backarc": Words(
        "the site is taken to lie in front of the volcanic arc",
        "площадка считается расположенной перед вулканической дугой",
    ),
    "region": Words(
        "the default attenuation region of ESHM20 is taken",
        "принят регион затухания ESHM20 по умолчанию",
    ),
}
LEFT_TO_OPENQUAKE = Words(
    "it is left to OpenQuake's model, which either estimates it from Vs30 or takes no basin",
    "его выбирает модель OpenQuake: оценивает по Vs30 или не учитывает осадочный бассейн",
)
# By the attribute that marks a model in OpenQuake.
STATUS_IN_OPENQUAKE = {
    "non_verified": Words("; it is not independently verified", "; она независимо не проверена"),
    "experimental": Words("; it is experimental", "; она экспериментальная"),
    "adapted": Words("; it is not meant for general use", "; она не для общего применения"),
    "superseded_by": Words("; it is superseded", "; она заменена более новой"),
}

BELOW_RANGE = Words(
    "below its range of {name}, {low:g} to {high:g}", "{name} ниже диапазона от {low:g} до {high:g}"
)
ABOVE_RANGE = Words(
    "above its range of {name}, {low:g} to {high:g}", "{name} выше диапазона от {low:g} до {high:g}"
)
RANGE = Words("{name} {low:g} to {high:g}", "{name} от {low:g} до {high:g}")

# The remarks of our own models. That of a user's model is given as it was written.
REMARKS_IN_RUSSIAN = {
    "it was fitted to simulated motions": "модель подобрана по синтетическим записям",
    "its magnitude is ML below 5.5 and Ms above, and none is converted": (
        "модель использует ML при магнитуде ниже 5,5 и Ms выше; магнитуды не пересчитываются"
    ),
    "its magnitude is ML, and none is converted": (
        "модель использует ML; магнитуды не пересчитываются"
    ),
    "it predicts the ratio of vertical to horizontal motion, which has no unit": (
        "модель даёт безразмерное отношение вертикальной компоненты к горизонтальной"
    ),
}
