"""What the magnitudes of located events can warn of."""

from hazard._cautions import Caution, Weight, Words

SATURATED = Caution(
    kind="magnitudes-saturated",
    weight=Weight.DESIGN,
    message=Words(
        "the largest magnitudes may be too low by a unit, since their records are clipped or the "
        "scale saturates above 6. Such events: {count}, from {events}",
        "наибольшие магнитуды могут быть занижены на единицу: записи ограничены по амплитуде или "
        "шкала насыщается выше 6. Таких событий: {count}, начиная с {events}",
    ),
    remedy=Words(
        "give a catalogue with their Mw as reference_events, or add accelerometers with responses",
        "задайте каталог с их Mw как reference_events или добавьте акселерометры с "
        "характеристиками",
    ),
)
CLIPPED = Caution(
    kind="magnitudes-from-clipped-records",
    weight=Weight.REMARK,
    message=Words(
        "magnitudes that are lower bounds, since all their records are clipped: {count}",
        "магнитуд, оценённых лишь снизу из-за ограничения всех записей по амплитуде: {count}",
    ),
    remedy=Words(
        "they are marked clipped in events.csv; give their magnitudes in reference_events",
        "они отмечены как clipped в events.csv; задайте их магнитуды в reference_events",
    ),
)
TIED_TO_CODAS = Caution(
    kind="magnitudes-tied-to-codas",
    weight=Weight.REMARK,
    message=Words(
        "{count} magnitudes are amplitude ratios tied to whole codas, so they share any error of "
        "the duration scale, which can exceed a unit",
        "магнитуд по отношениям амплитуд, привязанных к полным кодам: {count}; в них входит "
        "ошибка шкалы по длительности, которая может превышать единицу",
    ),
    remedy=Words(
        "for ML, ingest with the responses in StationXML; or give reference_events",
        "для ML загрузите записи с характеристиками в StationXML или задайте reference_events",
    ),
)
TIED_TO_REFERENCES = Caution(
    kind="magnitudes-tied-to-references",
    weight=Weight.REMARK,
    message=Words(
        "with no responses, magnitudes are amplitude ratios tied to {count} reference events, "
        "which they fit with a scatter of {scatter:.2f}",
        "характеристик каналов нет, поэтому магнитуды найдены по отношениям амплитуд и привязаны "
        "к опорным событиям ({count}) с разбросом {scatter:.2f}",
    ),
    remedy=Words(
        "more reference events make it surer; for ML, ingest with the responses in StationXML",
        "чем больше опорных событий, тем надёжнее; для ML загрузите характеристики в StationXML",
    ),
)
LOCAL_SCALE_TIED = Caution(
    kind="local-scale-tied",
    weight=Weight.REMARK,
    message=Words(
        "ML is moved by {shift:+.2f} to agree with {count} reference events",
        "ML сдвинута на {shift:+.2f} для согласия с опорными событиями ({count})",
    ),
    remedy=Words(
        "to keep the published scale, give local_scale = {{}}",
        "чтобы сохранить опубликованную шкалу, задайте local_scale = {{}}",
    ),
)
REFERENCES_UNMATCHED = Caution(
    kind="reference-events-unmatched",
    weight=Weight.DESIGN,
    message=Words(
        "none of the {count} reference events is within 3 s and 50 km of a located event, so the "
        "magnitudes are not tied to them",
        "ни одно из опорных событий ({count}) не совпало с лоцированным в пределах 3 с и 50 км, и "
        "магнитуды к ним не привязаны",
    ),
    remedy=Words(
        "check that their times are in UTC, and within the records",
        "проверьте, что их время дано в UTC и попадает в записи",
    ),
)
RESPONSES_AT_ODDS = Caution(
    kind="responses-at-odds",
    weight=Weight.REMARK,
    message=Words(
        "amplitudes at {stations} differ over tenfold from those of the other stations, and a "
        "station term makes up for that",
        "амплитуды на станциях {stations} отличаются от остальных более чем в десять раз; это "
        "учтено станционной поправкой",
    ),
    remedy=Words(
        "check the gains and units of the responses",
        "проверьте усиление и единицы в характеристиках",
    ),
)
UNSIZED = Caution(
    kind="events-without-magnitude",
    weight=Weight.REMARK,
    message=Words(
        "{count} of the {total} constrained events have no magnitude, as no amplitude or coda of "
        "theirs can be trusted",
        "надёжных событий без магнитуды: {count} из {total}; у них нет ни достоверной амплитуды, "
        "ни полной коды",
    ),
    remedy=Words(
        "ingest with responses, give reference_events, or add amplitudes to the picks",
        "загрузите характеристики, задайте reference_events или добавьте амплитуды к вступлениям",
    ),
)
