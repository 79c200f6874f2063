"""The report on an archive: what was recorded, and how noisy it was, by station and day."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from hazard.monitoring.directions import components
from hazard.monitoring.segments import DAY_S
from workflows.report.content import Block, Language, Method, Picture, Section, Table
from workflows.report.figures import new_figure
from workflows.report.stage import Reporters
from workflows.report.words import simulated_records_label
from workflows.stages.archive.outputs import stored_archive
from workflows.stages.archive.stage import ArchiveStage
from workflows.storage.archive import Archive
from workflows.storage.results import Results

_ROWS_SHOWN = 40
_CELLS_LABELLED = (12, 10)


def section(stage: ArchiveStage, results: Results, say: Language) -> Section:
    """Availability and noise, and the clocks' drift where it was estimated."""
    archive, days = stored_archive(results), results.table("availability")
    first_day = np.datetime_as_string(archive.start, "D")
    days = days[days["day"] >= first_day]
    blocks: list[Block] = [_stations(archive, days, say), _by_day(days, say)]
    methods = []
    if "clock_shifts" in results.table_names and len(shifts := results.table("clock_shifts")):
        blocks.append(_clock_shifts(shifts, say))
        methods.append(_drift_method(say))
    if "campaign_events" in results.table_names and archive.simulated:
        methods.append(_simulation_method(say))
    span = (np.datetime_as_string(t, "s").replace("T", " ") for t in (archive.start, archive.end))
    return Section(
        say("Seismic records", "Сейсмические записи"),
        blocks,
        inputs=[
            (say("Records, UTC", "Записи, UTC"), " – ".join(span)),
            (say("Channels", "Каналов"), str(len(archive.channels))),
        ],
        methods=methods,
        label=simulated_records_label(archive, say),
    )


def _stations(archive: Archive, days: pd.DataFrame, say: Language) -> Table:
    by_station = days.groupby("station")
    hours = days.groupby(["station", "channel"])["recorded_s"].sum().groupby("station").max() / 3600
    end_s = archive.end.astype(np.int64) / 1e9
    rows = pd.DataFrame(
        {
            say("Channels", "Каналов"): by_station["channel"].nunique(),
            say("Rate, Hz", "Частота, Гц"): by_station["rate_hz"].max(),
            say("Recorded, h", "Записано, ч"): hours,
            say("Gaps", "Пропусков"): by_station["gaps"].max(),
            say("Overlaps, s", "Наложений, с"): by_station["overlap_s"].sum(),
            say("Clock correction, s", "Поправка часов, с"): [
                0.0 - float(archive.clock(name).offset_s(end_s)) for name in hours.index
            ],
        }
    )
    caption = say(
        "Stations. Gaps are the most on one channel in a day; the correction is that at the end.",
        "Станции. Пропуски: наибольшее число на канале за сутки; поправка дана на конец записи.",
    )
    if len(rows) > _ROWS_SHOWN:
        caption += say(f" The first {_ROWS_SHOWN}.", f" Первые {_ROWS_SHOWN}.")
    named = rows.rename_axis(say("Station", "Станция")).reset_index()
    return Table(caption, named.head(_ROWS_SHOWN))


def _by_day(days: pd.DataFrame, say: Language) -> Picture:
    recorded = days.pivot_table("recorded_s", "station", "day", "max", fill_value=0) / DAY_S
    calendar = pd.date_range(recorded.columns[0], recorded.columns[-1]).strftime("%Y-%m-%d")
    skips_days = len(calendar) > 3 * len(recorded.columns)
    if not skips_days:
        recorded = recorded.reindex(columns=calendar, fill_value=0)
    kinds = days["channel"].map(components(set(days["channel"])))
    ground = days[kinds.isin(["vertical", "horizontal"])]
    noise = ground.groupby(["station", "day"])["noise_counts"].median().unstack()
    noise_db = 20 * np.log10(noise.where(noise > 0).reindex_like(recorded).astype(float))
    height_in = 1.8 + 2 * min(0.2 * len(recorded), 3.5)
    figure, (upper, lower) = new_figure(2, height_in=height_in, sharex=True)
    label = say("Recorded, %", "Записано, %")
    _grid(upper, 100 * recorded, label, cmap="Blues", vmin=0, vmax=100)
    _grid(lower, noise_db, say("Noise, dB", "Шум, дБ"), cmap="Oranges")
    lower.set_xlabel(
        say("Days with records, UTC", "Сутки с записями, UTC")
        if skips_days
        else say("Day, UTC", "Сутки, UTC")
    )
    caption = say(
        "The share of each day that was recorded, and the median noise of the ground-motion "
        "channels from 2 to 15 Hz, in decibels above one count.",
        "Доля суток, покрытая записью, и медианный шум сейсмических каналов в полосе 2–15 Гц, "
        "в децибелах относительно одного отсчёта.",
    )
    return Picture(caption, figure)


def _grid(axes: Any, values: pd.DataFrame, label: str, **colours: Any) -> None:
    image = axes.imshow(values.to_numpy(), aspect="auto", interpolation="nearest", **colours)
    axes.figure.colorbar(image, ax=axes, label=label, pad=0.02, aspect=10)
    axes.grid(False)
    every = -(-len(values) // 25)
    axes.set_yticks(range(0, len(values), every), values.index[::every])
    ticks = np.array(MaxNLocator(5, integer=True).tick_values(0, max(values.shape[1] - 1, 1)), int)
    ticks = ticks[(ticks >= 0) & (ticks < values.shape[1])]
    axes.set_xticks(ticks, values.columns[ticks])
    if all(size <= most for size, most in zip(values.shape, _CELLS_LABELLED, strict=True)):
        for (row, column), value in np.ndenumerate(values.to_numpy()):
            if np.isfinite(value):
                colour = "white" if image.norm(value) > 0.6 else "black"
                axes.text(column, row, f"{value:.3g}", ha="center", va="center", color=colour)


def _clock_shifts(shifts: pd.DataFrame, say: Language) -> Picture:
    figure, axes = new_figure(height_in=2.8)
    pairs = shifts.groupby(["first_station", "second_station"])
    start = pd.Timestamp(shifts["day"].min())
    for (first, second), daily in pairs:
        elapsed = (pd.to_datetime(daily["day"]) - start).dt.days
        axes.plot(elapsed, daily["shift_s"], ".-", linewidth=0.6, label=f"{second} − {first}")
    axes.set_xlabel(say(f"Days from {start:%Y-%m-%d}", f"Сутки от {start:%Y-%m-%d}"))
    axes.set_ylabel(say("Clock difference, s", "Разность часов, с"))
    if len(pairs) <= 7:
        axes.legend(ncols=2)
    caption = say(
        "The daily shift of each pair's noise cross-correlation.",
        "Посуточный сдвиг взаимной корреляции шума для каждой пары станций.",
    )
    return Picture(caption, figure)


def _drift_method(say: Language) -> Method:
    text = say(
        "Clock drift is the steady shift of daily cross-correlations of whitened noise from 0.1 "
        "to 1 Hz. Each clock is taken as right at its first sample.",
        "Уход часов найден по равномерному сдвигу суточных взаимных корреляций выбеленного шума "
        "в полосе 0,1–1 Гц. В начале записи часы считаются точными.",
    )
    return Method(text, "Sens-Schönfelder (2008), Geophysical Journal International 174")


def _simulation_method(say: Language) -> Method:
    text = say(
        "The records are simulated: earthquakes with omega-squared spectra and travel times from "
        "the layered model, in seabed noise. They say nothing of the real site's seismicity.",
        "Записи модельные: землетрясения со спектром «омега-квадрат» и временами пробега по "
        "слоистой модели на фоне донных шумов. О реальной сейсмичности они не говорят.",
    )
    return Method(text, "Boore (2003), Pure and Applied Geophysics 160")


REPORTS: Reporters = {ArchiveStage: section}
