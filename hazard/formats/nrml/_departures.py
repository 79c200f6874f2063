"""Where a job is followed as it is written, and OpenQuake 3.26 does otherwise."""

from hazard._cautions import Caution, Weight, Words

RATES_DIVIDED_BY_TIME = Caution(
    kind="inferred-rates-differ",
    weight=Weight.DESIGN,
    message=Words(
        "infer_occur_rates: probabilities for {years:g} years are turned into annual rates; "
        "OpenQuake 3.26 does not divide by that time, so its rates are {years:g} times these",
        "infer_occur_rates: вероятности за срок {years:g} (в годах) пересчитаны в годовые частоты; "
        "OpenQuake 3.26 не делит на этот срок, и его частоты отличаются множителем {years:g}",
    ),
    remedy=Words(
        "check that probs_occur are for that time; with probabilities for 1 year the two agree",
        "проверьте, что probs_occur заданы за этот срок; при сроке в 1 год результаты совпадают",
    ),
)
SHARED_ID_CHANGED = Caution(
    kind="shared-source-id-changed",
    weight=Weight.DESIGN,
    message=Words(
        "applyToSources names {sources}, an id that different sources share; the branches are "
        "applied, whereas OpenQuake 3.26 renames such sources and leaves them unchanged",
        "в applyToSources указан идентификатор {sources}, общий для разных источников; ветви "
        "учтены, тогда как OpenQuake 3.26 переименовывает такие источники и не изменяет их",
    ),
    remedy=Words(
        "for the two to agree, give each of those sources its own id",
        "чтобы результаты совпали, дайте каждому из этих источников свой идентификатор",
    ),
)
BASIN_READ_IN_KM = Caution(
    kind="basin-term-differs",
    weight=Weight.DESIGN,
    message=Words(
        "{models}: the basin term reads z2pt5 in km; OpenQuake 3.26 reads it as metres, so every "
        "site is a shallow one there, and its hazard differs",
        "{models}: в поправке за осадочный бассейн z2pt5 читается в километрах; OpenQuake 3.26 "
        "читает её в метрах, поэтому бассейн у него всюду мелкий, и опасность иная",
    ),
    remedy=Words(
        "check that z2pt5 is in km; to compare the two, set it to -999 in both",
        "проверьте, что z2pt5 задана в километрах; для сравнения задайте −999 в обеих программах",
    ),
)
REFERENCE_BACKARC_TAKEN = Caution(
    kind="reference-backarc-taken",
    weight=Weight.DESIGN,
    message=Words(
        "{file}: reference_backarc puts the sites behind the volcanic arc; OpenQuake 3.26 ignores "
        "that key and puts them in front, so its hazard differs",
        "{file}: по ключу reference_backarc площадки лежат за вулканической дугой; OpenQuake 3.26 "
        "не учитывает этот ключ и помещает их перед дугой, поэтому опасность у него иная",
    ),
    remedy=Words(
        "give backarc as a column of the site model, which both read",
        "задайте backarc столбцом модели грунтов: его читают обе программы",
    ),
)
BASIN_NOT_GIVEN = Caution(
    kind="basin-depth-not-given",
    weight=Weight.REMARK,
    message=Words(
        "{file}: where {column} is not given, it is left to {models}; a built-in model estimates "
        "it from Vs30 or takes no basin. OpenQuake refuses such a job, unless the depth is -999",
        "{file}: там, где глубина {column} не задана, её выбирает модель ({models}); встроенная "
        "оценивает её по Vs30 или не учитывает бассейн. OpenQuake отклоняет такое задание, если "
        "не указано −999",
    ),
    remedy=Words(
        "if it is known, add {key} to the job or {column} to the site model",
        "если она известна, добавьте {key} в задание или {column} в модель грунтов",
    ),
)
