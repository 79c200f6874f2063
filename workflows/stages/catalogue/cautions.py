"""What location and recurrence can warn of."""

from hazard._cautions import Caution, Weight, Words

UNCONSTRAINED = Caution(
    kind="events-not-constrained",
    weight=Weight.REMARK,
    message=Words(
        "the picks do not constrain {count} of {total} events",
        "событий, не определённых надёжно по вступлениям: {count} из {total}",
    ),
    remedy=Words(
        "the column note of events.csv says why; add picks to those that matter",
        "причины указаны в столбце note таблицы events.csv; добавьте вступления к важным событиям",
    ),
)
EVENTS_SET_ASIDE = Caution(
    kind="events-set-aside",
    weight=Weight.REMARK,
    message=Words(
        "{count} of {total} events are no local earthquakes, and are set aside: {kinds}",
        "исключено событий, не являющихся местными землетрясениями: {count} из {total} ({kinds})",
    ),
    remedy=Words(
        "see the columns kind and note of events.csv",
        "см. столбцы kind и note таблицы events.csv",
    ),
)
DELAYS_NOT_FITTED = Caution(
    kind="station-delays-not-fitted",
    weight=Weight.REMARK,
    message=Words(
        "station delays were not fitted: it takes {events} events with {picks} picks each",
        "станционные поправки не подобраны: нужно не менее {events} событий по {picks} вступлений",
    ),
    remedy=Words(
        "add events, or give p_delay_s and s_delay_s in the station table",
        "добавьте события или задайте p_delay_s и s_delay_s в таблице станций",
    ),
)
DELAYS_FITTED = Caution(
    kind="station-delays-fitted",
    weight=Weight.REMARK,
    message=Words(
        "some station is habitually too late or early for the velocity model, so station delays "
        "were fitted",
        "на одной из станций вступления систематически расходятся со скоростной моделью, поэтому "
        "подобраны станционные поправки",
    ),
    remedy=Words("check them in station_delays.csv", "проверьте их в station_delays.csv"),
)
BAD_STATION = Caution(
    kind="bad-station-moves-hypocentres",
    weight=Weight.DESIGN,
    message=Words(
        "station {station} would move hypocentres by {moved_km:.1f} km: {fault}",
        "станция {station} сместила бы гипоцентры на {moved_km:.1f} км: {fault}",
    ),
    remedy=Words(
        "check its clock and coordinates; add a steady error of the clock to its p_delay_s and "
        "s_delay_s in the station table, and detect again",
        "проверьте её часы и координаты; постоянную ошибку часов прибавьте к p_delay_s и "
        "s_delay_s в таблице станций и повторите обнаружение",
    ),
)
HARMLESS_BAD_STATION = Caution(
    kind="bad-station",
    weight=Weight.REMARK,
    message=Words("station {station}: {fault}", "станция {station}: {fault}"),
    remedy=BAD_STATION.remedy,
)
CLOCK_CORRECTED = Words(
    "its P and S are off alike, as with a wrong clock, by {late_s:+.2f} ± {spread_s:.2f} s, which "
    "was added to its delays",
    "P и S смещены одинаково, как при ошибке часов, на {late_s:+.2f} ± {spread_s:.2f} с, что "
    "прибавлено к её поправкам",
)
CLOCK_DISTRUSTED = Words(
    "its P and S are off alike, as with a wrong clock, by {late_s:+.2f} ± {spread_s:.2f} s, so "
    "little but its S-P counts",
    "P и S смещены одинаково, как при ошибке часов, на {late_s:+.2f} ± {spread_s:.2f} с, поэтому "
    "учтена в основном разность S-P",
)
PICKS_DISTRUSTED = Words(
    "its picks are habitually off, by up to {spread_s:.1f} s or so, and count for little",
    "её вступления систематически расходятся с остальными, примерно до {spread_s:.1f} с, и учтены "
    "с малым весом",
)
UNCALIBRATED_MAGNITUDES = Caution(
    kind="uncalibrated-duration-magnitudes",
    weight=Weight.DESIGN,
    message=Words(
        "the recurrence is of duration magnitudes, which are taken as Mw, on a scale that was "
        "not calibrated for this network",
        "повторяемость оценена по магнитудам по длительности, принятым за Mw, а шкала не "
        "откалибрована для этой сети",
    ),
    remedy=Words(
        "ingest with responses, give reference_events, or give a duration_scale that was "
        "calibrated on events of known Mw",
        "загрузите характеристики каналов, задайте reference_events или шкалу duration_scale, "
        "откалиброванную по событиям с известной Mw",
    ),
)
DURATION_MAGNITUDES = Caution(
    kind="duration-magnitudes-as-mw",
    weight=Weight.REMARK,
    message=Words(
        "the recurrence is of duration magnitudes, which are taken as Mw",
        "повторяемость оценена по магнитудам по длительности, принятым за Mw",
    ),
    remedy=Words(
        "make sure that duration_scale was calibrated against Mw",
        "убедитесь, что duration_scale откалибрована по Mw",
    ),
)
INCOMPLETE_EVENTS = Caution(
    kind="events-without-place-or-size",
    weight=Weight.REMARK,
    message=Words(
        "{count} events lack an epicentre or a magnitude",
        "событий без эпицентра или магнитуды: {count}",
    ),
    remedy=Words(
        "they are not counted; complete any that may be above the completeness",
        "они не учтены; дополните те, что могут быть представительными",
    ),
)
AREA_OF_EPICENTRES = Caution(
    kind="recurrence-area-assumed",
    weight=Weight.DESIGN,
    message=Words(
        "with no outline or radius_km, the area is that which the epicentres span",
        "outline и radius_km не заданы, поэтому принята площадь, занятая эпицентрами",
    ),
    remedy=Words(
        "give the region in which the catalogue is complete, as rates are scaled by its area",
        "задайте область представительности каталога: частоты пересчитываются по её площади",
    ),
)
MOSTLY_DECLUSTERED = Caution(
    kind="mostly-declustered",
    weight=Weight.DESIGN,
    message=Words(
        "declustering removed {share:.0%} of the events",
        "при декластеризации удалено {share:.0%} событий",
    ),
    remedy=Words(
        "its windows are too wide for a short campaign, where decluster = false may suit",
        "её окна слишком широки для коротких наблюдений; может подойти decluster = false",
    ),
)
LONGER_THAN_RECORDED = Caution(
    kind="observed-longer-than-recorded",
    weight=Weight.DESIGN,
    message=Words(
        "rates are counted over observed_days = {observed_days:g}, but the archive holds only "
        "{recorded_days:.3g}",
        "частоты отнесены к observed_days = {observed_days:g}, а в архиве лишь "
        "{recorded_days:.3g} сут",
    ),
    remedy=Words(
        "remove observed_days, or the rates are too low",
        "уберите observed_days, иначе частоты занижены",
    ),
)
UNPLACED_EVENTS = Caution(
    kind="large-events-not-counted",
    weight=Weight.DESIGN,
    message=Words(
        "{count} of the {total} events above the completeness have no constrained epicentre and "
        "are not counted, so the rate may be too low",
        "представительных событий без надёжного эпицентра: {count} из {total}; они не учтены, и "
        "частота может быть занижена",
    ),
    remedy=Words(
        "add picks to those that lie in the region, or raise completeness_magnitude",
        "добавьте вступления к тем, что лежат в области, или повысьте completeness_magnitude",
    ),
)
UNSIZED_EVENTS = Caution(
    kind="unsized-events-not-counted",
    weight=Weight.DESIGN,
    message=Words(
        "{count} of the {total} constrained events have no magnitude and are not counted, so the "
        "rate may be too low",
        "надёжных событий без магнитуды: {count} из {total}; они не учтены, и частота может быть "
        "занижена",
    ),
    remedy=Words(
        "ingest with responses or give reference_events; or fill in events.csv, and give that "
        "table as events",
        "загрузите характеристики или задайте reference_events; либо дополните events.csv и "
        "задайте эту таблицу как events",
    ),
)
AMPLITUDE_MAGNITUDES = Caution(
    kind="local-magnitudes-as-mw",
    weight=Weight.REMARK,
    message=Words(
        "the recurrence is of magnitudes from amplitudes, which are taken as Mw; below 3, ML "
        "falls faster than Mw, and b comes out low",
        "повторяемость оценена по амплитудным магнитудам, принятым за Mw; ниже 3 ML убывает "
        "быстрее Mw, и наклон графика занижен",
    ),
    remedy=Words(
        "to convert them, give events.csv as events, with conversions",
        "для пересчёта задайте events.csv как events, вместе с conversions",
    ),
)
