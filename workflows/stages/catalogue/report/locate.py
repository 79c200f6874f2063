"""The report's part on located earthquakes."""

import numpy as np
import pandas as pd

from hazard.monitoring.events.kinds import KIND_NAMES, KINDS, LOCAL, reach_km
from hazard.monitoring.events.wadati import pooled_vp_vs
from workflows.report.content import Block, Language, Method, Picture, Section, Table
from workflows.report.words import catalogue_title, simulated_data_label
from workflows.stages.catalogue.locate import LocateStage
from workflows.stages.catalogue.report.figures import depth_section, epicentre_map, wadati_plot
from workflows.stages.catalogue.report.magnitudes import (
    magnitude_methods,
    scale_name,
    station_terms,
)
from workflows.storage.label import is_simulated
from workflows.storage.results import Results

_LARGEST_SHOWN = 15


def section(stage: LocateStage, results: Results, say: Language) -> Section:
    """Counts, figures, the largest events, and the stations' residuals."""
    events, arrivals = (results.table(stage.prefix + name) for name in ("events", "arrivals"))
    if "kind" not in events:  # stored before events had kinds
        events = events.assign(kind=LOCAL)
    stations = results.table("station_delays")
    firm = events[events["constrained"]]
    blocks: list[Block] = [_summary(events, say), *_kinds(events, stage, say)]
    if len(firm):
        arrivals = arrivals[arrivals["event_id"].isin(firm["event_id"])]
        codes = arrivals["station"].str.rpartition(".")[2]
        stations = stations[stations["station"].isin({*codes, *arrivals["station"]})]
        blocks += [
            *_wadati(firm, arrivals, say),
            Picture(
                say(
                    "Epicentres. Outlines are 90 % error ellipses, drawn for up to 300 events.",
                    "Эпицентры. Контуры — 90 % эллипсы ошибок (если событий не более 300).",
                ),
                epicentre_map(events[events["kind"] == LOCAL], stations, stage.profile, say),
            ),
            _depth_section(firm, stage, say),
            _largest(firm, say),
            _residuals(stations, arrivals, say),
            *station_terms(results, say),
        ]
    return Section(
        catalogue_title(say),
        blocks,
        inputs=_inputs(stage, arrivals, say),
        methods=_methods(stage, events, say),
        label=simulated_data_label(is_simulated(events), say),
    )


def _summary(events: pd.DataFrame, say: Language) -> str:
    firm = events[events["constrained"]]
    counts = len(events), events["latitude"].notna().sum(), len(firm)
    text = say(
        "Events with picks: {}; located: {}; constrained by their picks: {}.",
        "Событий с вступлениями: {}; лоцировано: {}; определено надёжно: {}.",
    ).format(*counts)
    if firm.empty:
        return text
    grades = ", ".join(f"{grade} {(firm['quality'] == grade).sum()}" for grade in "ABCD")
    return text + say(
        " Their grades: {}. Median rms {:.2f} s, median semi-major axis of the ellipse {:.1f} km.",
        " Их классы: {}. Медиана СКО невязок {:.2f} с, большой полуоси эллипса {:.1f} км.",
    ).format(grades, firm["rms_s"].median(), firm["ellipse_major_km"].median())


def _kinds(events: pd.DataFrame, stage: LocateStage, say: Language) -> list[Block]:
    kinds = [kind for kind in KINDS if (events["kind"] == kind).any()]
    if not kinds:
        return []
    groups = events.groupby("kind")["constrained"]
    columns = {
        say("Kind", "Тип"): [
            say(KIND_NAMES[kind].english, KIND_NAMES[kind].russian) for kind in kinds
        ],
        say("Events", "Событий"): groups.size()[kinds].to_numpy(),
        say("Constrained", "Определено надёжно"): groups.sum()[kinds].to_numpy(),
    }
    caption = say(
        "Events by kind. Only local earthquakes, within {:.0f} km of a station, are used further.",
        "События по типам. Далее учитываются только местные землетрясения, не дальше {:.0f} км "
        "от ближайшей станции.",
    ).format(reach_km(stage.stations))
    return [Table(caption, pd.DataFrame(columns))]


def _depth_section(events: pd.DataFrame, stage: LocateStage, say: Language) -> Block:
    caption = say(
        "Depth section along AB, with standard errors. Dotted lines are layer tops.",
        "Разрез по линии AB со стандартными ошибками. Пунктир — кровли слоёв.",
    )
    if profile := stage.profile:
        shown = int(profile.projected(events)[1].sum())
        if not shown:
            return say(
                "No constrained event lies along the given depth section AB.",
                "Вдоль заданного разреза AB нет надёжно определённых событий.",
            )
        band = say(", in a band {:g} km wide", ", в полосе шириной {:g} км")
        caption += say(
            " Events between A and B{}: {} of {}.", " Событий между A и B{}: {} из {}."
        ).format(band.format(profile.width_km) if profile.width_km else "", shown, len(events))
    return Picture(caption, depth_section(events, stage.model.top_depth_km, profile, say))


def _wadati(events: pd.DataFrame, arrivals: pd.DataFrame, say: Language) -> list[Block]:
    used = arrivals[arrivals["use"]]
    origins = used["event_id"].map(events.set_index("event_id")["time"])
    used = used.assign(travel_s=(used["time"] - origins).dt.total_seconds())
    p, s = (used[used["phase"] == phase] for phase in "PS")
    both = p.merge(s, on=["event_id", "station"], suffixes=("_p", "_s"))
    pairs = pd.DataFrame(
        {
            "p_s": both["travel_s_p"],
            "lag_s": both["travel_s_s"] - both["travel_s_p"],
            "kept": (both["weight_p"] > 0) & (both["weight_s"] > 0),
        }
    )
    kept = both[pairs["kept"]]
    vp_vs = pooled_vp_vs(kept["event_id"], kept["travel_s_p"], kept["travel_s_s"])
    if np.isnan(vp_vs):
        return []
    caption = say(
        "Wadati plot of all constrained events. The slope is a median over differences between "
        "stations, so it does not depend on the origin times.",
        "График Вадати по всем надёжным событиям. Наклон — медиана по разностям между станциями "
        "и не зависит от времени в очаге.",
    )
    return [Picture(caption, wadati_plot(pairs, vp_vs, say))]


def _largest(events: pd.DataFrame, say: Language) -> Table:
    shown = events.sort_values("magnitude", ascending=False, kind="stable").head(_LARGEST_SHOWN)
    is_bound = shown["coda_cut"] | shown.get("clipped", False)
    magnitudes = [
        "–" if np.isnan(magnitude) else "≥\u00a0" * cut + f"{magnitude:.1f}"
        for magnitude, cut in zip(shown["magnitude"], is_bound, strict=True)
    ]
    columns = {
        say("Time, UTC", "Время, UTC"): shown["time"],
        say("Latitude, °", "Широта, °"): shown["latitude"].map("{:.3f}".format),
        say("Longitude, °", "Долгота, °"): shown["longitude"].map("{:.3f}".format),
        say("Depth, km", "Глубина, км"): shown["depth_km"].map("{:.1f}".format),
        "M": magnitudes,
        say("Scale", "Шкала"): [
            scale_name(name, say) for name in shown["magnitude_type"].fillna("")
        ],
        say("Rms, s", "СКО, с"): shown["rms_s"].map("{:.2f}".format),
        say("Gap, °", "Брешь, °"): shown["gap_deg"].map("{:.0f}".format),
        say("Ellipse, km", "Эллипс, км"): shown["ellipse_major_km"].map("{:.1f}".format),
        say("Grade", "Класс"): shown["quality"],
    }
    caption = say(
        "The largest constrained events; all are in events.csv. ≥ marks a lower bound.",
        "Сильнейшие надёжные события; все события — в events.csv. Знак ≥ — оценка снизу.",
    )
    if shown["magnitude"].isna().all():
        del columns["M"], columns[say("Scale", "Шкала")]
        caption = say(
            "The first constrained events; all are in events.csv. None has a magnitude.",
            "Первые надёжные события; все события — в events.csv. Магнитуды не определены.",
        )
    return Table(caption, pd.DataFrame(columns))


def _residuals(stations: pd.DataFrame, arrivals: pd.DataFrame, say: Language) -> Table:
    rows = []
    for station in stations.itertuples():
        names = (station.station, f"{station.network}.{station.station}")
        picks = arrivals[arrivals["use"] & arrivals["station"].isin(names)]
        row = {
            say("Station", "Станция"): station.station,
            say("Picks", "Вступлений"): len(picks),
            say("Rejected", "Отбраковано"): int((picks["weight"] == 0).sum()),
        }
        for phase, delay_s in (("P", station.p_delay_s), ("S", station.s_delay_s)):
            residual_s = picks["residual_s"][picks["phase"] == phase].median()
            row[say(f"{phase} delay, s", f"Поправка {phase}, с")] = round(delay_s, 2) + 0.0
            row[say(f"{phase} residual, s", f"Невязка {phase}, с")] = round(residual_s, 2) + 0.0
        rows.append(row)
    caption = say(
        "Station delays, and the median residuals that remain.",
        "Станционные поправки и медианы оставшихся невязок.",
    )
    return Table(caption, pd.DataFrame(rows))


def _model_error(stage: LocateStage, arrivals: pd.DataFrame, say: Language) -> str:
    if stage.settings.model_error_s is not None:
        return f"{stage.settings.model_error_s:g}"
    errors_s = arrivals.get("model_error_s", pd.Series()).dropna()  # older stores have none
    if errors_s.empty:
        return "–"
    return say(
        "fitted to the residuals; {:.2f} at the median, {:.2f} at most",
        "подобрана по невязкам; медиана {:.2f}, не более {:.2f}",
    ).format(errors_s.median(), errors_s.max())


def _inputs(stage: LocateStage, arrivals: pd.DataFrame, say: Language) -> list[tuple[str, str]]:
    deepest_km = stage.settings.max_depth_km
    layers = zip(stage.model.top_depth_km, stage.model.vp_km_s, stage.model.vs_km_s, strict=True)
    return [
        (
            say("Layers: top, km (Vp, Vs, km/s)", "Слои: кровля, км (Vp, Vs, км/с)"),
            "; ".join(f"{top:g} ({vp:.2f}, {vs:.2f})" for top, vp, vs in layers),
        ),
        (
            say("Error of model travel times, s", "Ошибка модельных времён пробега, с"),
            _model_error(stage, arrivals, say),
        ),
        (
            say("Deepest hypocentre allowed, km", "Наибольшая допустимая глубина, км"),
            f"{deepest_km:g}"
            if deepest_km
            else say("100 to 700, by each event's distances", "от 100 до 700, по расстояниям"),
        ),
    ]


def _methods(stage: LocateStage, events: pd.DataFrame, say: Language) -> list[Method]:
    methods = [
        Method(
            say(
                "Hypocentres come from Geiger's method in spherical layers, with direct and head "
                "waves and many starting points. A pick is rejected if it is likelier to be a "
                "blunder than an error of the model. Grades follow HYPO71. The ellipse joins the "
                "errors of the picks, of the model and of any fitted station delays.",
                "Гипоцентры найдены методом Гейгера в сферически-слоистой модели с прямыми и "
                "головными волнами, из многих начальных точек. Вступление отбраковано, если промах "
                "вероятнее ошибки модели. Классы — по HYPO71. Эллипс учитывает ошибки вступлений, "
                "модели и подобранных станционных поправок.",
            ),
            "Geiger (1912); Lee and Lahr (1975); Jordan and Sverdrup (1981)",
        ),
        *magnitude_methods(stage, events, say),
    ]
    if stage.station_delays != "given":
        when = say(" if some station is habitually late or early", " при систематических невязках")
        text = say(
            "Station delays are fitted jointly with the hypocentres{}.",
            "Станционные поправки подбираются совместно с гипоцентрами{}.",
        ).format(when if stage.station_delays == "auto" else "")
        methods.append(Method(text, "Pavlis and Booker (1983)"))
    return methods
