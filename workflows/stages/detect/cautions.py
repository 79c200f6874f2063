"""What detection, picking and the cutting of a window can warn of."""

from hazard._cautions import Caution, Weight, Words

FEW_STATIONS = Caution(
    kind="few-stations-to-detect",
    weight=Weight.REMARK,
    message=Words(
        "only {recording} of the {needed} stations that an event needs have records; "
        "that many are taken as enough",
        "станций с записями: {recording}, а для события нужно {needed}; "
        "имеющихся принято достаточно",
    ),
    remedy=Words(
        "add the other stations' records, or lower min_stations",
        "добавьте записи остальных станций или уменьшите min_stations",
    ),
)
SLOW_CHANNELS = Caution(
    kind="channels-too-slow-to-scan",
    weight=Weight.REMARK,
    message=Words(
        "{channels}: not scanned, as the rate is too low for {low_hz:g} to {high_hz:g} Hz",
        "{channels}: не обработаны, так как частота дискретизации мала для полосы "
        "{low_hz:g}–{high_hz:g} Гц",
    ),
    remedy=Words(
        "lower band_hz, or leave them out of channels",
        "понизьте band_hz или исключите их из channels",
    ),
)
SHORT_RECORDS = Caution(
    kind="records-too-short-to-scan",
    weight=Weight.DESIGN,
    message=Words(
        "the records come in pieces of about {length_s:.0f} s, and the detector measures the "
        "noise over {background_s:g} s before an event, so it may miss most events",
        "длина отрезков записи около {length_s:.0f} с, а шум детектор оценивает по "
        "{background_s:g} с до события, поэтому большинство событий может быть пропущено",
    ),
    remedy=Words(
        "scan continuous records; for files cut about events, locate their picks",
        "обрабатывайте непрерывные записи; для файлов отдельных событий задайте вступления",
    ),
)
NOT_PLACED = Caution(
    kind="stations-without-coordinates",
    weight=Weight.REMARK,
    message=Words(
        "{stations}: no coordinates, so no onsets there join the events by their travel times",
        "{stations}: нет координат, поэтому вступления на этих станциях не относятся к событиям "
        "по временам пробега",
    ),
    remedy=Words("add them to the table of stations", "добавьте их в таблицу станций"),
)
NOT_PICKED = Caution(
    kind="detections-not-picked",
    weight=Weight.REMARK,
    message=Words(
        "{count} detection(s) could not be picked, the first being {event}: {error}",
        "обнаружений, на которых выделение вступлений не удалось: {count}; первое — {event}: "
        "{error}",
    ),
    remedy=Words(
        "look at the records with `shelfquake cut`, and give picks by hand if they matter",
        "просмотрите записи командой `shelfquake cut` и при необходимости задайте вступления "
        "вручную",
    ),
)
SIMULATED_CUT = Caution(
    kind="simulated-records-cut",
    weight=Weight.REMARK,
    message=Words("these records are simulated", "эти записи модельные"),
    remedy=Words(
        "miniSEED cannot carry that label, so say it wherever the file goes",
        "в miniSEED нет такой метки, поэтому указывайте это при передаче файла",
    ),
)
