"""The report's part on detections."""

import numpy as np
import pandas as pd

from hazard.monitoring.detector import Detector
from hazard.monitoring.events.kinds import KIND_NAMES, LOCAL, SET_ASIDE, UNKNOWN
from hazard.monitoring.events.traces import section_traces
from hazard.monitoring.scoring import CLEAR_SNR, score, seconds
from workflows.report.content import Block, Language, Method, Picture, Section, Table
from workflows.report.figures import COLOURS, new_figure
from workflows.report.words import simulated_records_label
from workflows.stages.archive.outputs import stored_archive, true_arrivals
from workflows.stages.detect.detection import DetectStage
from workflows.storage.archive import Archive
from workflows.storage.results import Results

_ROWS_SHOWN = 12
_STATIONS_SHOWN = 12
_WHOLE_RECORD = np.timedelta64(10, "m")
_SECOND = np.timedelta64(1, "s")


def section(stage: DetectStage, results: Results, say: Language) -> Section:
    """What was found, and how it looks on the records."""
    archive, detections = stored_archive(results), results.table("detections")
    shots = len(results.table("air_gun_shots"))
    summary = say("Events detected: {}.", "Обнаружено событий: {}.").format(len(detections))
    kinds = detections.get("kind", pd.Series(UNKNOWN, detections.index))
    if (kinds != UNKNOWN).any():
        counts = ", ".join(
            f"{say(name.english, name.russian)} — {(kinds == kind).sum()}"
            for kind, name in KIND_NAMES.items()
            if (kinds == kind).any()
        )
        summary += say(f" By kind: {counts}.", f" По типам: {counts}.")
    if shots:
        summary += say(
            f" Triggers set aside as air-gun shots: {shots}.",
            f" Срабатываний, отнесённых к выстрелам пневмопушек: {shots}.",
        )
    blocks: list[Block] = [summary]
    if (arrivals := true_arrivals(results)) is not None:
        if "kind" in arrivals:
            arrivals = arrivals[arrivals["kind"] == LOCAL]
        blocks.append(_against_truth(detections[~kinds.isin(SET_ASIDE)], arrivals, say))
    if len(detections):
        blocks.append(_on_waveforms(archive, detections, results, stage.detector, say))
        if archive.end - archive.start > _WHOLE_RECORD:
            blocks.append(_through_time(archive, detections, say))
        blocks.append(_strongest(detections, say))
    band = "{:g}–{:g}".format(*stage.detector.band_hz)
    return Section(
        say("Detection", "Обнаружение событий"),
        blocks,
        inputs=[
            (say("Band of the detector, Hz", "Полоса детектора, Гц"), band),
            (say("Threshold over the noise", "Порог над шумом"), f"{stage.detector.threshold:g}"),
        ],
        methods=[_method(stage.detector, say), *([_association(say)] if stage.sorts_out else [])],
        label=simulated_records_label(archive, say),
    )


def _against_truth(detections: pd.DataFrame, arrivals: pd.DataFrame, say: Language) -> str:
    result = score(seconds(detections["time"]), arrivals)
    return say(
        f"Of the {result.clear} simulated earthquakes that stand {CLEAR_SNR:g} times above the "
        f"noise on two stations, {result.found} were found. False detections: {result.false}.",
        f"Из {result.clear} модельных землетрясений, превышающих шум в {CLEAR_SNR:g} раза на двух "
        f"станциях, найдено {result.found}. Ложных обнаружений: {result.false}.",
    )


def _on_waveforms(
    archive: Archive, detections: pd.DataFrame, results: Results, detector: Detector, say: Language
) -> Picture:
    start, end = archive.start, archive.end
    if end - start > _WHOLE_RECORD:
        typical = detections.sort_values(["n_stations", "peak_ratio"]).iloc[
            3 * len(detections) // 4
        ]
        start = typical["time"].to_datetime64() - 30 * _SECOND
        end = start + round(90 + min(typical["duration_s"], 300)) * _SECOND
    triggers = results.table("triggers")
    elapsed_s = (triggers["time"].to_numpy("datetime64[ns]") - start) / _SECOND
    triggers = triggers.assign(elapsed_s=elapsed_s)
    triggers = triggers[(elapsed_s >= 0) & (elapsed_s < (end - start) / _SECOND)]
    names = sorted(
        [*dict.fromkeys([*triggers["station"], *archive.station_names])][:_STATIONS_SHOWN]
    )
    windows = list(filter(None, (archive.window(name, start - 5 * _SECOND, end) for name in names)))
    time_s, traces = section_traces(windows, start, end, detector.band_hz)

    figure, axes = new_figure(height_in=1.2 + 0.5 * len(windows))
    for row, (window, (vertical, horizontal)) in enumerate(zip(windows, traces, strict=True)):
        trace = np.nan_to_num(vertical if np.nan_to_num(vertical).any() else horizontal)
        compressed = np.arcsinh(trace / (4 * np.median(np.abs(trace)) or 1))
        height = 0.45 / (np.abs(compressed).max() or 1)
        axes.plot(time_s, row - height * compressed, color="#333333", linewidth=0.3)
        shaded = triggers.loc[triggers["station"] == window.station, ["elapsed_s", "duration_s"]]
        axes.broken_barh(shaded.to_numpy(), (row - 0.47, 0.94), color=COLOURS[4], alpha=0.45, lw=0)
    axes.set_yticks(range(len(windows)), [window.station for window in windows])
    stamp = np.datetime_as_string(start, "s").replace("T", " ")
    axes.set(xlim=(0, time_s[-1]), ylim=(len(windows) - 0.5, -0.5))
    axes.set_xlabel(say(f"Seconds from {stamp} UTC", f"Секунды от {stamp} UTC"))
    axes.grid(False)
    caption = say(
        "Detections (shaded) on the filtered vertical records. Amplitudes are compressed, so "
        "that small events show beside large ones.",
        "Обнаружения (заливка) на отфильтрованных вертикальных записях. Амплитуды сжаты, чтобы "
        "слабые события были видны рядом с сильными.",
    )
    return Picture(caption, figure)


def _through_time(archive: Archive, detections: pd.DataFrame, say: Language) -> Picture:
    in_days = archive.end - archive.start > np.timedelta64(3, "D")
    unit = np.timedelta64(1, "D" if in_days else "h")
    elapsed = (detections["time"].to_numpy("datetime64[ns]") - archive.start) / unit
    figure, axes = new_figure(height_in=2.6)
    for many, label in (
        (False, say("On two stations or one", "На двух станциях или одной")),
        (True, say("On three or more", "На трёх и более")),
    ):
        shown = (detections["n_stations"] > 2) == many
        colour = COLOURS[0 if many else 4]
        axes.plot(elapsed[shown], detections["peak_ratio"][shown], ".", ms=4, c=colour, label=label)
    stamp = np.datetime_as_string(archive.start, "m").replace("T", " ")
    word = say("Days", "Сутки") if in_days else say("Hours", "Часы")
    axes.set(yscale="log", xlim=(0, (archive.end - archive.start) / unit))
    axes.set_xlabel(say(f"{word} from {stamp} UTC", f"{word} от {stamp} UTC"))
    axes.set_ylabel(say("Peak over noise", "Пик над шумом"))
    figure.legend(loc="outside upper right", ncols=2)
    return Picture(say("All detections.", "Все обнаружения."), figure)


def _strongest(detections: pd.DataFrame, say: Language) -> Table:
    shown = detections.nlargest(_ROWS_SHOWN, "peak_ratio").sort_values("time")
    rows = {
        say("Time, UTC", "Время, UTC"): shown["time"].dt.strftime("%Y-%m-%d %H:%M:%S.%f").str[:-5],
        say("Duration, s", "Длительность, с"): shown["duration_s"],
        say("Stations", "Станций"): shown["n_stations"],
        say("Peak over noise", "Пик над шумом"): shown["peak_ratio"],
    }
    caption = say("Detections.", "Обнаружения.")
    if len(shown) < len(detections):
        caption = say("The strongest detections.", "Самые сильные обнаружения.")
    return Table(caption, pd.DataFrame(rows))


def _method(detector: Detector, say: Language) -> Method:
    citation = say("Krylov, dissertation, chapter 2", "Крылов, диссертация, глава 2")
    if detector.preset == "published":
        text = say(
            "An event is a run of block maxima above their centred mean, of the right duration, "
            "on enough channels and stations.",
            "Событие — серия блочных максимумов выше скользящего среднего, подходящей "
            "длительности, на достаточном числе каналов и станций.",
        )
        return Method(text, citation)
    text = say(
        "A trigger is a rise of the block RMS above the median noise before it. An event is a "
        "coincidence of triggers that the stations' own rates of lone triggers do not explain. "
        "Regular trains of triggers are set aside as air guns.",
        "Срабатывание — рост среднеквадратичной амплитуды над медианой предшествующего шума. "
        "Событие — совпадение срабатываний, не объяснимое частотой одиночных срабатываний "
        "станций. Регулярные серии отнесены к пневмопушкам.",
    )
    return Method(text, say("After ", "По: ") + citation)


def _association(say: Language) -> Method:
    text = say(
        "Where three stations or more have coordinates, the onsets around the triggers are sorted "
        "into earthquakes by their travel times: a Kalman filter grows each from station to "
        "station, and keeps it if chance does not explain its onsets. Narrow-band calls are set "
        "aside as whales, and earthquakes beyond the network's reach as distant.",
        "Если координаты есть у трёх станций и более, вступления вблизи срабатываний "
        "объединяются в землетрясения по временам пробега: фильтр Калмана наращивает событие от "
        "станции к станции, и оно принимается, если его вступления не объясняются случайностью. "
        "Узкополосные сигналы отнесены к китам, а землетрясения вне зоны сети — к удалённым.",
    )
    return Method(text, "Kalman (1960)")
