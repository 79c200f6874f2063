"""What making an archive can warn of."""

from hazard._cautions import Caution, Weight, Words

NO_NEW_FILES = Caution(
    kind="ingest-no-files",
    weight=Weight.REMARK,
    message=Words("{place} holds no files to add", "в {place} нет файлов для загрузки"),
    remedy=Words("if you expected some, check the path", "если они ожидались, проверьте путь"),
)

FILES_GONE = Caution(
    kind="ingest-files-gone",
    weight=Weight.REMARK,
    message=Words(
        "{files}: gone since an ingest was interrupted, so part of the records may be missing",
        "{files}: исчезли после прерванной загрузки, поэтому часть записей может отсутствовать",
    ),
    remedy=Words(
        "put the files back and ingest again",
        "верните файлы и повторите загрузку",
    ),
)

FILES_SKIPPED = Caution(
    kind="ingest-files-skipped",
    weight=Weight.REMARK,
    message=Words(
        "some of the files could not be used, in whole or in part: {files}",
        "часть файлов не удалось прочитать полностью или частично: {files}",
    ),
    remedy=Words(
        "replace any that should hold records; a study lists all in tables/skipped.csv",
        "замените те, в которых должны быть записи; причины приведены в tables/skipped.csv",
    ),
)

DRIFT_WITHOUT_RECORDS = Caution(
    kind="drift-without-records",
    weight=Weight.REMARK,
    message=Words(
        "the drift table names {names}, with no records",
        "в таблице ухода часов есть станции без записей: {names}",
    ),
    remedy=Words(
        "check them against the archive's stations: {stations}",
        "сверьте названия со станциями архива: {stations}",
    ),
)

STATIONS_UNPLACED = Caution(
    kind="stations-unplaced",
    weight=Weight.REMARK,
    message=Words(
        "no position is given for {stations}",
        "не заданы координаты станций {stations}",
    ),
    remedy=Words(
        "add them to the stations",
        "добавьте их в таблицу станций",
    ),
)

DRIFT_NOT_ESTIMATED = Caution(
    kind="drift-not-estimated",
    weight=Weight.REMARK,
    message=Words(
        "no drift was estimated for {stations}: that takes {days} days or more of noise that "
        "correlates with another station's",
        "уход часов не оценён для станций {stations}: нужно не менее {days} сут шума, "
        "коррелирующего с шумом другой станции",
    ),
    remedy=Words(
        "give their measured clock errors in a drift table",
        "задайте измеренные поправки в таблице ухода часов",
    ),
)

CLOCK_UNSET = Caution(
    kind="clock-unset",
    weight=Weight.REMARK,
    message=Words(
        "{channels}: some records are stamped 1970, as by an unset clock, and are kept but not "
        "scanned",
        "{channels}: часть записей датирована 1970 годом, как при невыставленных часах; они "
        "сохранены, но не обрабатываются",
    ),
    remedy=Words(
        "correct the times in those files and ingest them again",
        "исправьте время в этих файлах и загрузите их заново",
    ),
)
RESPONSES_UNREADABLE = Caution(
    kind="responses-unreadable",
    weight=Weight.REMARK,
    message=Words(
        "{file}: only the stations' positions could be read, and not their dips or responses",
        "{file}: прочитаны только координаты станций, без наклонов и характеристик каналов",
    ),
    remedy=Words(
        "export it again as valid StationXML, or there will be no local magnitudes",
        "выгрузите корректный StationXML заново, иначе локальных магнитуд не будет",
    ),
)
