"""What sections, sliding and liquefaction can warn of."""

from hazard._cautions import Caution, Weight, Words

MAGNITUDE_BEYOND_CASES = Caution(
    kind="liquefaction-magnitude",
    weight=Weight.DESIGN,
    message=Words(
        "the case histories of liquefaction end at M {largest:g}, and the scaling is carried on to "
        "M {magnitude:g}",
        "случаи разжижения изучены до M {largest:g}, а поправка продолжена до M {magnitude:g}",
    ),
    remedy=Words(
        "confirm the resistance by cyclic tests",
        "подтвердите сопротивление циклическими испытаниями",
    ),
)
SLEEVE_MISSING = Caution(
    kind="liquefaction-without-fs",
    weight=Weight.DESIGN,
    message=Words(
        "liquefaction is not assessed at {locations}: there is no sleeve friction fs to tell sand "
        "from clay",
        "разжижение не оценено в точках {locations}: нет трения по муфте fs, чтобы отличить песок "
        "от глины",
    ),
    remedy=Words("use tests with fs there", "используйте там зондирование с fs"),
)
NOT_ASSESSED = Caution(
    kind="liquefaction-not-assessed",
    weight=Weight.DESIGN,
    message=Words(
        "{location}: {thickness_m:.1f} m of saturated ground above the test's end at {end_m:.1f} m "
        "have no reading with sleeve friction, and add nothing to the liquefied thickness or the "
        "settlement",
        "{location}: в {thickness_m:.1f} м водонасыщенного грунта выше забоя на {end_m:.1f} м нет "
        "отсчётов с трением по муфте; они не вошли в мощность разжижения и в осадку",
    ),
    remedy=Words(
        "judge that ground from its log, or add readings",
        "оцените этот грунт по колонке или добавьте отсчёты",
    ),
)
LIQUEFIES_DEEP = Caution(
    kind="liquefaction-deep",
    weight=Weight.DESIGN,
    message=Words(
        "{location}: {thickness_m:.1f} m liquefy below {depth_m:g} m, where the method has hardly "
        "any case history, and they count in full in the settlement",
        "{location}: {thickness_m:.1f} м разжижаются глубже {depth_m:g} м, где метод почти не "
        "подтверждён наблюдениями, и полностью входят в осадку",
    ),
    remedy=Words(
        "confirm them by cyclic tests; settlement_m at that depth is their share",
        "подтвердите их циклическими испытаниями; их вклад равен settlement_m на этой глубине",
    ),
)
ONE_HALF_SPACE = Caution(
    kind="section-half-spaces",
    weight=Weight.DESIGN,
    message=Words(
        "the boreholes of a section end in half-spaces of {lowest:.0f} to {highest:.0f} m/s, and "
        "the stiffest, that of {profile}, is put under all of them",
        "скважины разреза оканчиваются полупространствами от {lowest:.0f} до {highest:.0f} м/с; "
        "под всеми принято самое жёсткое, как в {profile}",
    ),
    remedy=Words("carry the logs down to one rock", "продолжите колонки до одной и той же породы"),
)
SEA_UNLIKE_LOG = Caution(
    kind="section-sea-level",
    weight=Weight.DESIGN,
    message=Words(
        "a section's elevations put its surface from {lowest:g} to {highest:g} m above sea level, "
        "but its log, {profile}, lies under {depth_m:g} m of water",
        "по отметкам разреза его поверхность лежит от {lowest:g} до {highest:g} м над уровнем "
        "моря, а колонка {profile} находится под слоем воды {depth_m:g} м",
    ),
    remedy=Words(
        "count elevation_m from sea level, negative below it",
        "отсчитывайте elevation_m от уровня моря, ниже него со знаком минус",
    ),
)
NOT_HORIZONTAL = Caution(
    kind="sliding-components-unused",
    weight=Weight.REMARK,
    message=Words(
        "vertical or silent components drive no block, and are left out: {names}",
        "вертикальные и нулевые компоненты не сдвигают блок и пропущены: {names}",
    ),
    remedy=Words(
        "if one is a horizontal, correct its label",
        "если среди них есть горизонтальная, исправьте её метку",
    ),
)
