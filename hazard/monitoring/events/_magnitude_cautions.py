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
DEFAULT_DURATION_SCALE = Caution(
    kind="magnitudes-on-default-coda-scale",
    weight=Weight.DESIGN,
    message=Words(
        "{count} of the {total} magnitudes rest on the default duration scale, which is not this "
        "network's. On real records it gave up to 3 units too little, the most where codas "
        "were far below the 22 s from which it was calibrated. Here the median is {coda_s:.0f} s",
        "магнитуд, основанных на шкале по длительности по умолчанию, не откалиброванной для этой "
        "сети: {count} из {total}. На реальных записях она занижала их до 3 единиц, сильнее "
        "всего при кодах намного короче 22 с, нижней границы её калибровки. Здесь медиана "
        "{coda_s:.0f} с",
    ),
    remedy=Words("{remedy}", "{remedy}"),
)
GIVE_A_LEVEL = Words(
    "ingest with the responses in StationXML, or give reference_events or your own duration_scale",
    "загрузите характеристики в StationXML, задайте reference_events или свою duration_scale",
)
ADD_REFERENCES = Words(
    "add to reference_events some located events below magnitude 6 whose records are not clipped",
    "добавьте в reference_events лоцированные события с магнитудой ниже 6, записи которых не "
    "ограничены по амплитуде",
)
GIVE_THEIR_MAGNITUDES = Words(
    "their waves may lie in noise, in a gap or under another event's; list any that matter in "
    "reference_events",
    "их волны могут быть скрыты шумом, пропуском или другим событием; внесите важные из них в "
    "reference_events",
)
GIVE_AMPLITUDES = Words(
    "ingest with responses, give reference_events, or add amplitudes to the picks",
    "загрузите характеристики, задайте reference_events или добавьте амплитуды к вступлениям",
)
REFERENCES_UNUSABLE = Caution(
    kind="reference-events-unusable",
    weight=Weight.DESIGN,
    message=Words(
        "the reference events that were located ({count}) set no other event's magnitude: each "
        "is clipped, has no amplitude, or is of magnitude 6 or more",
        "лоцированные опорные события ({count}) не задают магнитуды остальных: у каждого записи "
        "ограничены по амплитуде, амплитуда не измерена или магнитуда не ниже 6",
    ),
    remedy=ADD_REFERENCES,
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
    remedy=Words("{remedy}", "{remedy}"),
)
ERRATIC_STATIONS = Caution(
    kind="station-magnitudes-erratic",
    weight=Weight.REMARK,
    message=Words(
        "magnitudes at {stations} scatter by up to {scatter:.2f}, over twice as much as elsewhere",
        "разброс магнитуд на станциях {stations} достигает {scatter:.2f}: более чем вдвое выше, "
        "чем на остальных",
    ),
    remedy=Words(
        "look there for a failing channel, or a change of gain that the responses lack",
        "проверьте, нет ли там неисправного канала или неучтённой смены усиления",
    ),
)
DEAD_CHANNELS = Caution(
    kind="channels-without-signal",
    weight=Weight.REMARK,
    message=Words(
        "{channels} recorded under a tenth of what another channel of the sensor did, and those "
        "amplitudes are left out",
        "каналы {channels} записали менее десятой доли сигнала другого канала того же датчика; "
        "эти амплитуды исключены",
    ),
    remedy=Words(
        "check whether they are dead, or have a wrong gain",
        "проверьте, исправны ли они и верно ли их усиление",
    ),
)
FLAT_RESPONSES = Caution(
    kind="responses-taken-as-flat",
    weight=Weight.DESIGN,
    message=Words(
        "{channels} have a sensitivity but no poles, and are not known to be broadband. Their "
        "response is taken as flat: for a 4.5 Hz geophone, ML is then 0.1 to 0.4 too low below "
        "magnitude 4, and more above",
        "для каналов {channels} задана чувствительность без полюсов, и неизвестно, широкополосные "
        "ли они. Характеристика принята плоской: для геофона 4,5 Гц это занижает ML на 0,1–0,4 "
        "при магнитудах до 4 и сильнее при больших",
    ),
    remedy=Words(
        "ingest with the sensors' poles and zeros in StationXML",
        "загрузите полюса и нули датчиков в StationXML",
    ),
)
FEW_FLAT_RESPONSES = Caution(  # too few to move the level of the magnitudes
    kind="few-responses-taken-as-flat",
    weight=Weight.REMARK,
    message=FLAT_RESPONSES.message,
    remedy=FLAT_RESPONSES.remedy,
)
VERTICAL_AMPLITUDES = Caution(
    kind="amplitudes-from-verticals",
    weight=Weight.REMARK,
    message=Words(
        "amplitudes at {stations} are from the vertical alone. ML is defined on the horizontals, "
        "and comes out 0.3 too low where those are twice as large",
        "амплитуды на станциях {stations} измерены только по вертикали. ML определена по "
        "горизонталям и занижается на 0,3, если на них амплитуда вдвое больше",
    ),
    remedy=Words(
        "add the horizontals, or give 5 reference_events or a local_scale for verticals",
        "добавьте горизонтали, задайте 5 событий в reference_events или local_scale для вертикали",
    ),
)
