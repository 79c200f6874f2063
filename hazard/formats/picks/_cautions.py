"""What the readers of picks and velocity models warn of."""

from hazard._cautions import Caution, Weight, Words

LATER_PHASES_UNUSED = Caution(
    kind="later-phases-unused",
    weight=Weight.REMARK,
    message=Words(
        "{file}: only first P and S arrivals are used, not {phases}",
        "{file}: используются только первые вступления P и S; пропущены фазы {phases}",
    ),
    remedy=Words(
        "name a phase P or S if it is a first arrival",
        "если фаза является первым вступлением, обозначьте её P или S",
    ),
)
VP_VS_ASSUMED = Caution(
    kind="vp-vs-assumed",
    weight=Weight.REMARK,
    message=Words(
        "{file} has no column vs_km_s or vp_vs: Vp/Vs is taken as {ratio}",
        "в {file} нет столбца vs_km_s или vp_vs: отношение Vp/Vs принято равным {ratio}",
    ),
    remedy=Words(
        "add one of them if the region's ratio is known",
        "добавьте один из них, если отношение для региона известно",
    ),
)
PICKS_AT_WHOLE_SECONDS = Caution(
    kind="picks-at-whole-seconds",
    weight=Weight.REMARK,
    message=Words(
        "{file}: all picks are at whole seconds",
        "{file}: все вступления заданы с точностью до целой секунды",
    ),
    remedy=Words(
        "if a spreadsheet rounded them, format the column as text and save it again",
        "если их округлил табличный редактор, задайте столбцу текстовый формат и сохраните файл"
        " заново",
    ),
)
AMPLITUDES_WITHOUT_UNIT = Caution(
    kind="amplitudes-without-unit",
    weight=Weight.REMARK,
    message=Words(
        "{file}: the amplitudes are not used, as the format gives them no unit",
        "{file}: амплитуды не использованы, так как формат не задаёт их единиц",
    ),
    remedy=Words(
        "for magnitudes, give the picks as a table with amplitude_nm",
        "для расчёта магнитуд задайте вступления таблицей со столбцом amplitude_nm",
    ),
)
FAR_READINGS_UNUSED = Caution(
    kind="far-readings-unused",
    weight=Weight.REMARK,
    message=Words(
        "{file}: {count} readings from beyond {degrees:g}° are not used",
        "{file}: не использовано вступлений с расстояний более {degrees:g}°: {count}",
    ),
    remedy=Words(
        "a layered model suits local and regional stations only; locate with those",
        "слоистая модель пригодна лишь для местных и региональных станций; лоцируйте по ним",
    ),
)
