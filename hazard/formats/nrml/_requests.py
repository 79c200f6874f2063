"""The return periods and the disaggregation that an OpenQuake job asks for."""

import math

import numpy as np

from hazard._cautions import caution
from hazard._checks import require_between, require_positive
from hazard._errors import InputError, located
from hazard.formats.nrml._cautions import DISAGGREGATION_DIFFERS, EVEN_PLACES, OF_THE_MEAN
from hazard.formats.nrml._ini import Ini, as_list, as_number
from hazard.geodesy import KM_PER_DEGREE
from hazard.psha import Calculation
from hazard.psha.disaggregation import Bins, even_edges
from hazard.psha.job import DisaggregationRequest

DISAGGREGATION_KEYS = (
    "mag_bin_width", "distance_bin_width", "coordinate_bin_width", "num_epsilon_bins",
    "epsilon_star", "disagg_bin_edges", "num_rlzs_disagg", "poes_disagg",
)  # fmt: skip


def return_periods_yr(ini: Ini, key: str, calculation: Calculation) -> tuple[float, ...]:
    """Those of the probabilities under a key."""
    poes = set(ini.numbers(key))
    if not all(0 < poe < 1 for poe in poes):
        raise InputError(f"{ini.place(key)}: probabilities must lie between 0 and 1")
    return tuple(sorted(-calculation.investigation_time_yr / math.log1p(-poe) for poe in poes))


def disaggregation_request(
    ini: Ini, calculation: Calculation, years: tuple[float, ...]
) -> DisaggregationRequest:
    """The bins and levels of a disaggregation, in a job whose maps are for these `years`."""
    file = ini.path.name
    if 0 < ini.number("num_rlzs_disagg", 0) < calculation.tree.path_count:
        caution(DISAGGREGATION_DIFFERS, file=file, key="num_rlzs_disagg", instead=OF_THE_MEAN)
    given = ini.literal("disagg_bin_edges") if "disagg_bin_edges" in ini else {}
    if not isinstance(given, dict) or given.keys() - {"mag", "dist", "eps", "lon", "lat"}:
        raise InputError(f"{ini.place('disagg_bin_edges')}: name only mag, dist, eps, lon and lat")
    if given.keys() & {"lon", "lat"}:
        key = "disagg_bin_edges (lon, lat)"
        caution(DISAGGREGATION_DIFFERS, file=file, key=key, instead=EVEN_PLACES)

    def edges(name: str, key: str, low: float, high: float) -> tuple[float, ...]:
        if name in given:
            with ini.at("disagg_bin_edges"):
                return tuple(map(as_number, as_list(given[name])))
        value = ini.number(key, None if name == "dist" else 1)
        with ini.at(key):
            require_between(1e-3, 1000, **{key: value})
            if name == "eps":
                return tuple(np.linspace(low, high, round(value) + 1).tolist())
            return even_edges(low, high, value)

    reach_km = max(calculation.reach.distances_km)
    place_deg = ini.number("coordinate_bin_width", 360)
    with ini.at("coordinate_bin_width"):
        require_positive(coordinate_bin_width=place_deg)
    magnitude_edges = edges("mag", "mag_bin_width", *calculation.magnitude_range)
    distance_edges_km = edges("dist", "distance_bin_width", 0, reach_km)
    epsilon_edges = edges("eps", "num_epsilon_bins", *calculation.scatter.epsilon_range)
    places = math.ceil(reach_km / KM_PER_DEGREE / place_deg)
    epsilon_star = ini.switch("epsilon_star")
    with located(str(ini.path)):
        bins = Bins(
            magnitude_edges=magnitude_edges,
            distance_edges_km=distance_edges_km,
            epsilon_edges=epsilon_edges,
            place_count=places,
            place_span_km=2 * reach_km,
            epsilon_star=epsilon_star,
        )
    if "iml_disagg" in ini:
        if len(set(map(len, calculation.levels))) > 1:
            raise InputError(f"{ini.place('iml_disagg')}: give each measure as many levels")
        return DisaggregationRequest(bins, calculation.imts, levels=calculation.levels)
    wanted = return_periods_yr(ini, "poes_disagg", calculation) or years
    if not wanted or not set(wanted) <= set(years):
        raise InputError(f"{ini.path}: disaggregation needs poes_disagg among poes, or iml_disagg")
    return DisaggregationRequest(bins, calculation.imts, wanted)
