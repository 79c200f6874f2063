"""The report's part on picks."""

from workflows.report._content import Block, Language, Method, Picture, Section
from workflows.report.sections._event_figures import record_section
from workflows.report.sections._locate import label, title
from workflows.stages._archive import stored_archive
from workflows.stages._picking import PickingStage
from workflows.storage._results import Results


def section(stage: PickingStage, results: Results, say: Language) -> Section:
    """How many onsets were found, and those of the clearest event on its records."""
    picks = results.table("picks")
    counts = say(
        "Detections that were picked: {} of {}, with {} P and {} S onsets.",
        "Обнаружений с выделенными вступлениями: {} из {}; вступлений P: {}, S: {}.",
    ).format(
        picks["event_id"].nunique(),
        len(results.table("detections")),
        *((picks["phase"] == phase).sum() for phase in "PS"),
    )
    blocks: list[Block] = [counts]
    if len(picks):
        traces = results.dataset("picks/clearest").load()
        name, start = traces.attrs["event_id"], traces.attrs["start"][:22].replace("T", " ")
        shown = picks[picks["event_id"] == name]
        if "locate" in results.status()["stage"].tolist():
            distances = results.table("arrivals")[["event_id", "station", "distance_km"]]
            shown = shown.merge(distances.drop_duplicates(), how="left")
        caption = say(
            f"Record section of the clearest event, from {start} UTC, with its picks. "
            "Each trace is scaled to its own peak.",
            f"Записи самого чёткого события от {start} UTC и выделенные вступления. "
            "Каждая трасса нормирована на свой максимум.",
        )
        blocks.append(Picture(caption, record_section(traces, shown, say)))

    method = say(
        "Onsets are peaks of STA/LTA in octave bands, weighed by polarisation filters. Those that "
        "agree on one origin time are kept, and refined by Akaike's criterion.",
        "Вступления — пики STA/LTA в октавных полосах, взвешенные поляризационными фильтрами. "
        "Оставлены согласные с одним временем в очаге; они уточнены по критерию Акаике.",
    )
    band = "{:g}–{:g}".format(*stage.settings.band_hz)
    return Section(
        title(say),
        blocks,
        inputs=[(say("Band of the picker, Hz", "Полоса выделения вступлений, Гц"), band)],
        methods=[Method(method, "Ross and Ben-Zion (2014); Maeda (1985)")],
        label=label(stored_archive(results).simulated, say),
    )
