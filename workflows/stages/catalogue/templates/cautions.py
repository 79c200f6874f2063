"""What template matching can warn of."""

from hazard._cautions import Caution, Weight, Words

NO_TEMPLATES = Caution(
    kind="no-templates",
    weight=Weight.REMARK,
    message=Words(
        "no event makes a template, so nothing was matched",
        "ни одно событие не годится в шаблоны, поэтому поиск не выполнен",
    ),
    remedy=Words(
        "a template is a constrained local event that is clear on 3 stations; give picks of some, "
        "or choose band_hz where the events are strongest",
        "шаблон — надёжно лоцированное местное событие, чёткое на 3 станциях; задайте вступления "
        "таких событий (picks) или выберите band_hz там, где события сильнее всего",
    ),
)
UNFIT_TEMPLATES = Caution(
    kind="events-unfit-for-templates",
    weight=Weight.REMARK,
    message=Words(
        "{count} of the chosen events make no template, the first being {event}",
        "выбранных событий, не давших шаблона: {count}; первое — {event}",
    ),
    remedy=Words("see note in templates.csv", "см. столбец note в templates.csv"),
)
STEADY_TEMPLATES = Caution(
    kind="templates-match-at-steady-pace",
    weight=Weight.REMARK,
    message=Words(
        "{count} template(s) match at a steady pace, as shots or calls do, and gave no events; "
        "the first is {event}",
        "шаблонов, совпадения с которыми идут в постоянном темпе, как выстрелы или сигналы китов: "
        "{count}; событий по ним не добавлено; первый — {event}",
    ),
    remedy=Words(
        "look at their records with `shelfquake cut`: they may be no earthquakes themselves",
        "просмотрите их записи командой `shelfquake cut`: возможно, это не землетрясения",
    ),
)
UNSIZED_MATCHES = Caution(
    kind="matched-events-without-magnitude",
    weight=Weight.REMARK,
    message=Words(
        "{count} event(s) found by templates have no magnitude, as their templates have none",
        "событий, найденных по шаблонам и оставшихся без магнитуды: {count}; её нет у шаблонов",
    ),
    remedy=Words(
        "add templates that have magnitudes; these events are not in the recurrence",
        "добавьте шаблоны с магнитудами; в график повторяемости эти события не входят",
    ),
)
LARGE_MATCHES = Caution(
    kind="matched-events-too-large",
    weight=Weight.DESIGN,
    message=Words(
        "{count} event(s) found by templates reach magnitude {limit:g}, where ratios of amplitudes "
        "give too little; the first is {event}",
        "событий, найденных по шаблонам, с магнитудой от {limit:g}, при которой отношение амплитуд "
        "её занижает: {count}; первое — {event}",
    ),
    remedy=Words(
        "take their magnitudes from an agency: correct events.csv, and give that table as events",
        "возьмите их магнитуды у агентства: исправьте events.csv и задайте эту таблицу как events",
    ),
)
