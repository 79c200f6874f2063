"""What the screening of picks can warn of."""

from hazard._cautions import Caution, Weight, Words

UNKNOWN_STATIONS = Caution(
    kind="picks-at-unknown-stations",
    weight=Weight.REMARK,
    message=Words(
        "picks are left out: unknown station {stations}",
        "вступления исключены: неизвестные станции {stations}",
    ),
    remedy=Words(
        "add each to the station table, or correct the name: the table has {known}",
        "добавьте их в таблицу станций или исправьте коды; в таблице есть {known}",
    ),
)
STRAY_TIMES = Caution(
    kind="picks-at-stray-times",
    weight=Weight.REMARK,
    message=Words(
        "picks are left out: {places}: time far from the event's other picks",
        "вступления исключены: {places}: время далеко от остальных вступлений события",
    ),
    remedy=Words("check its date and hour", "проверьте дату и час"),
)
S_BEFORE_P = Caution(
    kind="s-before-p",
    weight=Weight.REMARK,
    message=Words(
        "picks are left out: {places}: S before P",
        "вступления исключены: {places}: S раньше P",
    ),
    remedy=Words("correct one of the two times", "исправьте одно из двух времён"),
)
ODD_KINDS = Caution(
    kind="unknown-kinds-of-picks",
    weight=Weight.REMARK,
    message=Words(
        "the picks' column kind holds {words}, which is not used",
        "в столбце kind таблицы вступлений есть значения {words}; они не учтены",
    ),
    remedy=Words("write one of {kinds}, or nothing", "укажите одно из значений {kinds} или ничего"),
)
KINDS_DIFFER = Caution(
    kind="kinds-of-picks-differ",
    weight=Weight.REMARK,
    message=Words(
        "the picks of one event differ in kind, so location decides it: {events}",
        "у вступлений одного события разные значения kind, и тип определён при локации: {events}",
    ),
    remedy=Words(
        "give all rows of an event the same kind",
        "укажите один и тот же тип во всех строках события",
    ),
)

PLACE = Words("event {event}, station {station}", "событие {event}, станция {station}")
MORE_PLACES = Words("and {count} more, noted in arrivals", "и ещё {count}, отмеченных в arrivals")
