"""The report's part on template matching."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hazard.geodesy import distance_km, vectors, wrapped
from hazard.monitoring.templates import joining
from workflows.report.content import Block, Language, Method, Picture, Section, Table
from workflows.report.figures import COLOURS, new_figure
from workflows.report.words import catalogue_title, simulated_data_label
from workflows.stages.catalogue.templates.stage import TemplateStage
from workflows.storage.label import is_simulated
from workflows.storage.results import Results

_TEMPLATES_SHOWN = 10
_MAP_MARGIN_KM = 20


def section(stage: TemplateStage, results: Results, say: Language) -> Section:
    """What the templates added, where, when and how large."""
    events, templates = results.table("events"), results.table("templates")
    firm = events[events["constrained"]]
    added = events[events[joining.FOUND_BY] == joining.TEMPLATE]
    blocks: list[Block] = [_summary(templates, results.table("matches"), added, say)]
    if len(added):
        caption = say(
            "Constrained events, by how they were found; the map is of the surroundings of those "
            "added. Templates add events only beside known ones, so the magnitude of completeness "
            "is estimated without them.",
            "Надёжно лоцированные события по способу обнаружения; на карте — окрестность "
            "добавленных. Шаблоны добавляют события лишь рядом с известными, поэтому "
            "представительная магнитуда оценивается без них.",
        )
        blocks += [Picture(caption, _figure(firm, added, say)), _most_fruitful(templates, say)]
    matcher = stage.matcher
    method = say(
        "Windows of known events, P on verticals and S on horizontals, are correlated with the "
        "records and summed over the network. A match needs 3 stations, and its threshold follows "
        "the scatter (MAD) of its hour and of its surroundings. Its place is its template's, moved "
        "by the correlation lags where 6 are sure. Its magnitude is its templates' plus lg of the "
        "amplitude ratio, with the noise taken out.",
        "Окна известных событий (P на вертикальных каналах, S на горизонтальных) коррелируются с "
        "записями, результат суммируется по сети. Для совпадения нужны 3 станции; порог следует за "
        "разбросом (MAD) в данном часе и рядом с совпадением. Гипоцентр берётся у шаблона и "
        "уточняется по сдвигам корреляции, если надёжны хотя бы 6. Магнитуда — магнитуда шаблонов "
        "плюс lg отношения амплитуд за вычетом шума.",
    )
    return Section(
        catalogue_title(say),
        blocks,
        inputs=[
            (
                say("Templates: band, Hz; window, s", "Шаблоны: полоса, Гц; окно, с"),
                "{:g}–{:g}; {:g}".format(*matcher.band_hz, matcher.length_s),
            ),
            (
                say("Threshold, MAD; least correlation", "Порог, MAD; наименьшая корреляция"),
                f"{matcher.threshold_mad:g}; {matcher.min_correlation:g}",
            ),
        ],
        methods=[Method(method, "Gibbons and Ringdal (2006); Shelly, Beroza and Ide (2007)")],
        label=simulated_data_label(is_simulated(events), say),
    )


def _summary(
    templates: pd.DataFrame, matches: pd.DataFrame, added: pd.DataFrame, say: Language
) -> str:
    return say(
        "Templates: {}; their matches: {}. New events: {}; events placed that their picks did not "
        "constrain: {}. Of both, placed by correlation lags: {}; the rest stand at their "
        "templates' hypocentres. All are in events.csv with the others.",
        "Шаблонов: {}; совпадений с ними: {}. Новых событий: {}; лоцировано событий, не "
        "определённых по вступлениям: {}. Из тех и других уточнено по сдвигам корреляции: {}; "
        "остальным приписан гипоцентр шаблона. Все они входят в events.csv вместе с прочими.",
    ).format(
        (templates["n_channels"] > 0).sum(),
        len(matches),
        (matches["verdict"] == joining.NEW).sum(),
        (matches["verdict"] == joining.PLACED).sum(),
        (added["n_picks"] > 0).sum(),
    )


def _figure(events: pd.DataFrame, added: pd.DataFrame, say: Language) -> Figure:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    figure, (places, times) = new_figure(1, 2, 3.8)
    points, new_points = (vectors(each[["longitude", "latitude"]]) for each in (events, added))
    reach_km = distance_km(new_points[0], new_points).max() + _MAP_MARGIN_KM
    events = events.assign(is_near=distance_km(new_points[0], points) <= reach_km)
    labels = {
        joining.PICKS: say("by picks", "по вступлениям"),
        joining.TEMPLATE: say("by templates", "по шаблонам"),
    }
    for (way, label), colour in zip(labels.items(), COLOURS, strict=False):
        own = events[events[joining.FOUND_BY] == way]
        style = {"linestyle": "", "marker": "o", "markersize": 3, "color": colour, "alpha": 0.7}
        near = own[own["is_near"]]
        longitudes = wrapped(near["longitude"], added["longitude"].iloc[0])
        places.plot(longitudes, near["latitude"], label=label, **style)
        times.plot(own["time"], own["magnitude"], **style)
    places.set_aspect(1 / np.cos(np.radians(added["latitude"].mean())), adjustable="datalim")
    places.set(xlabel=say("Longitude, °", "Долгота, °"), ylabel=say("Latitude, °", "Широта, °"))
    places.locator_params(nbins=4)
    dates = AutoDateLocator(minticks=3, maxticks=6)
    formats = ["%Y", "%Y-%m", "%m-%d", "%H:%M", "%H:%M", "%M:%S"]
    offsets = ["", "", "%Y", "%Y-%m-%d", "%Y-%m-%d", "%Y-%m-%d %H:%M"]
    times.xaxis.set_major_locator(dates)
    times.xaxis.set_major_formatter(ConciseDateFormatter(dates, None, formats, offsets))
    times.set(xlabel=say("Time, UTC", "Время, UTC"), ylabel=say("Magnitude", "Магнитуда"))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def _most_fruitful(templates: pd.DataFrame, say: Language) -> Table:
    fruitful = templates[templates["n_events"] > 0]
    shown = fruitful.sort_values("n_events", ascending=False, kind="stable").head(_TEMPLATES_SHOWN)
    columns = {
        say("Template", "Шаблон"): shown["template_id"],
        say("Stations", "Станций"): shown["n_stations"],
        say("Channels", "Каналов"): shown["n_channels"],
        say("Matches", "Совпадений"): shown["n_matches"],
        say("Events", "Событий"): shown["n_events"],
    }
    caption = say(
        "The templates that gave most events; all are in templates.csv.",
        "Шаблоны, давшие больше всего событий; все шаблоны — в templates.csv.",
    )
    return Table(caption, pd.DataFrame(columns))
