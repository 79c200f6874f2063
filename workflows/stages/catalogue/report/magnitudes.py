"""What the report says of the scales that the located events' magnitudes are on."""

import pandas as pd

from hazard.monitoring.events.magnitude import (
    CODA_RATIO,
    DURATION,
    LOCAL_MAGNITUDE,
    REFERENCE_RATIO,
    LocalScale,
)
from workflows.report.content import Block, Language, Method, Table
from workflows.stages.catalogue.locate import LocateStage
from workflows.storage.results import Results


def scale_name(magnitude_type: str, say: Language) -> str:
    """A `magnitude_type` for the reader."""
    names = {
        REFERENCE_RATIO: say("ratio, by references", "отношение, по опорным"),
        CODA_RATIO: say("ratio, by codas", "отношение, по кодам"),
    }
    return names.get(magnitude_type, magnitude_type)


def station_terms(results: Results, say: Language) -> list[Block]:
    """The table of station terms, if amplitudes were used."""
    if (
        "station_terms" not in results.table_names
        or (terms := results.table("station_terms")).empty
    ):
        return []
    columns = {
        say("Station", "Станция"): terms["station"],
        say("Amplitudes in", "Амплитуды"): terms["calibrated"].map(
            {True: say("nm", "нм"), False: say("counts", "отсчёты")}
        ),
        say("Events", "Событий"): terms["n_events"],
        say("Term", "Поправка"): terms["term"].map("{:+.2f}".format),
        say("Scatter", "Разброс"): terms["scatter"].map("{:.2f}".format).replace("nan", "–"),
    }
    caption = say(
        "Terms added to each station's magnitudes. For counts, they include the unknown gain.",
        "Станционные поправки к магнитудам. Для отсчётов в них входит неизвестное усиление.",
    )
    return [Table(caption, pd.DataFrame(columns))]


def magnitude_methods(stage: LocateStage, events: pd.DataFrame, say: Language) -> list[Method]:
    """A paragraph for each scale that some event is on."""
    types, methods = set(events["magnitude_type"][events["magnitude"].notna()]), []
    if types & {LOCAL_MAGNITUDE, REFERENCE_RATIO, CODA_RATIO}:
        methods.append(_local(stage.magnitudes.local_scale or LocalScale(), say))
    if types & {REFERENCE_RATIO, CODA_RATIO}:
        text = say(
            "Without responses, A is in counts, and gives only differences of magnitude. Their "
            "level is set by the reference events, or else by the events with whole codas.",
            "Без характеристик каналов A измеряется в отсчётах и даёт лишь разности магнитуд. Их "
            "уровень задают опорные события, а без них — события с полной кодой.",
        )
        methods.append(Method(text, "Richter (1935)"))
    if types & {DURATION, CODA_RATIO}:
        methods.append(_duration(stage, say))
    return methods


def _local(scale: LocalScale, say: Language) -> Method:
    formula = _typeset(
        f"ML = lg A {scale.per_lg_km:+g} lg R {scale.per_km:+g} R {scale.constant:+g}"
    )
    text = say(
        f"{formula}, plus a station term; the median over stations. A is the peak in nm on a "
        "Wood-Anderson seismograph of unit gain: the geometric mean of the horizontals, or the "
        "vertical's where there are none. R is the distance from the hypocentre in km. Clipped "
        "records and dead channels are left out. The scale saturates above 6.",
        f"{formula} плюс станционная поправка; медиана по станциям. A — амплитуда в нм на "
        "сейсмографе Вуда — Андерсона с единичным увеличением: среднее геометрическое "
        "горизонталей, а без них — по вертикали. R — гипоцентральное расстояние в км. Ограниченные "
        "по амплитуде записи и неисправные каналы исключены. Выше 6 шкала насыщается.",
    )
    return Method(text, "Hutton and Boore (1987); IASPEI (2013)")


def _duration(stage: LocateStage, say: Language) -> Method:
    scale = stage.settings.duration_scale
    formula = f"Md = {scale.per_lg_duration:g} lg τ {scale.constant:+g}"
    formula = _typeset(formula + (f" {scale.per_km:+g} Δ" if scale.per_km else ""))
    text = say(
        f"{formula}, the median over whole codas after a quiet spell. τ is the time in s from P "
        "until the coda falls to 1.5 times the noise. It holds only where it was calibrated.",
        f"{formula}, медиана по полным кодам на спокойном фоне. τ — время в секундах от P до спада "
        "коды к 1,5 уровня шума. Шкала верна только там, где она откалибрована.",
    )
    return Method(text, say("Krylov, dissertation, chapter 2", "Крылов, диссертация, глава 2"))


def _typeset(formula: str) -> str:
    return formula.replace(" -", " − ").replace(" +", " + ")
