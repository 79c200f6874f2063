"""The report's part on picks."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from workflows.report.content import Block, Language, Method, Picture, Section
from workflows.report.figures import COLOURS, new_figure
from workflows.report.words import catalogue_title, simulated_data_label
from workflows.stages.archive.outputs import stored_archive
from workflows.stages.detect.picking import PickingStage
from workflows.storage.results import Results


def section(stage: PickingStage, results: Results, say: Language) -> Section:
    """How many onsets were found, and those of the clearest event on its records."""
    picks = results.table("picks")
    counts = say(
        "Detections that were picked: {} of {}, with {} P and {} S onsets.",
        "Обнаружений с выделенными вступлениями: {} из {}; вступлений P: {}, S: {}.",
    ).format(
        picks["event_id"].nunique(),
        len(results.table("detections")),
        (picks["phase"] == "P").sum(),
        (picks["phase"] == "S").sum(),
    )
    blocks: list[Block] = [counts]
    if len(picks):
        traces = results.dataset("picks/clearest").load()
        name, start = traces.attrs["event_id"], traces.attrs["start"][:22].replace("T", " ")
        shown = picks[picks["event_id"] == name]
        caption = say(
            f"Record section of the clearest event, from {start} UTC, with its picks. "
            "Each trace is scaled to its own peak.",
            f"Записи самого чёткого события от {start} UTC и выделенные вступления. "
            "Каждая трасса нормирована на свой максимум.",
        )
        blocks.append(Picture(caption, record_section(traces, shown, say)))

    method = say(
        "Onsets are peaks of STA/LTA in octave bands, weighed by polarisation filters. Those that "
        "agree on one origin are kept, and refined by Akaike's criterion.",
        "Вступления — пики STA/LTA в октавных полосах, взвешенные поляризационными фильтрами. "
        "Оставлены согласные с одним очагом; они уточнены по критерию Акаике.",
    )
    band = "{:g}–{:g}".format(*stage.settings.band_hz)
    return Section(
        catalogue_title(say),
        blocks,
        inputs=[(say("Band of the picker, Hz", "Полоса выделения вступлений, Гц"), band)],
        methods=[Method(method, "Ross and Ben-Zion (2014); Maeda (1985)")],
        label=simulated_data_label(stored_archive(results).simulated, say),
    )


_PHASE_COLOURS = {"P": COLOURS[0], "S": COLOURS[1]}
_TRACE_HEIGHT = 0.55  # of the space between two stations
_SECOND = pd.Timedelta(seconds=1)


def record_section(traces: xr.Dataset, picks: pd.DataFrame, say: Language) -> Figure:
    """One event's records with its picks, in the order in which the waves reach the stations."""
    firsts = picks.sort_values("time").drop_duplicates("station").set_index("station")
    firsts = firsts[firsts.index.isin(traces["station"].values)]
    places = firsts["time"].rank(method="first")
    start = pd.Timestamp(traces.attrs["start"])

    figure, panels = new_figure(1, 2, 4.2, sharex=True, sharey=True)
    titles = say("Vertical", "Вертикальная"), say("Horizontal", "Горизонтальная")
    for axes, component, title in zip(panels, ("vertical", "horizontal"), titles, strict=True):
        for station, place in places.items():
            trace = traces[component].sel(station=station)
            axes.plot(traces["time"], place - _TRACE_HEIGHT * trace, color="#333333", linewidth=0.4)
        for phase, rows in picks[picks["station"].isin(places.index)].groupby("phase"):
            at = places[rows["station"]].to_numpy()
            seconds = (rows["time"] - start) / _SECOND
            axes.vlines(
                seconds, at - _TRACE_HEIGHT, at + _TRACE_HEIGHT, _PHASE_COLOURS[phase], label=phase
            )
        axes.set(title=title, xlabel=say("Time, s", "Время, с"))
        axes.margins(x=0)
        axes.grid(False)
    panels[0].invert_yaxis()
    panels[0].set_yticks(places, places.index)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure
