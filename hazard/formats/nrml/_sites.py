"""The sites of an OpenQuake job, and the ground beneath them."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from hazard import geodesy
from hazard._cautions import caution, first_few
from hazard._errors import InputError, Problems, located
from hazard._units import Floats
from hazard.formats.nrml._departures import (
    BASIN_NOT_GIVEN,
    BASIN_READ_IN_KM,
    REFERENCE_BACKARC_TAKEN,
)
from hazard.formats.nrml._ini import Ini
from hazard.formats.nrml._site_cautions import (
    GROUND_OF_SITES_OVERRIDDEN,
    SITE_MODEL_FAR,
    VS30_ASSUMED,
)
from hazard.formats.nrml._site_files import (
    Columns,
    grid_around,
    hull_of,
    known,
    listed_places,
    read_site_file,
)
from hazard.gmm import GroundMotionModel
from hazard.gmm.built_in import has_parkers_basin
from hazard.gmm.derived import originals
from hazard.psha import Sites
from hazard.psha.sites import GROUND, further_needs, require_inputs

_REFERENCE_KEYS = {
    "vs30_m_s": "reference_vs30_value",
    "z1_m": "reference_depth_to_1pt0km_per_sec",
    "z2p5_km": "reference_depth_to_2pt5km_per_sec",
    "site_z1pt4": "reference_depth_to_1pt4km_per_sec",
}
_OF_THE_PLACE = ("places", "names", "depth_km")
_ROCK_M_S = 760.0
_FARTHEST_KM = 8.0  # from a site to its point of the site model: OpenQuake's limit


def sites_of(ini: Ini, models: Collection[GroundMotionModel] = ()) -> Sites:
    """The sites, on the reference ground or on that of the nearest point of the site model."""
    ways = [key for key in ("sites", "sites_csv", "region") if key in ini]
    has_model = "site_model_file" in ini
    if len(ways) > 1 or not (ways or has_model):
        raise InputError(f"{ini.path}: give one of sites, sites_csv, region and site_model_file")
    needs = further_needs(models)
    reference = _reference_ground(ini, needs)
    site_id = ini.text("siteid", "")
    overrides = ini.numbers("override_vs30")

    def read(path: Path) -> Columns:
        return read_site_file(path, reference, needs, unknown_vs30=bool(overrides))

    model = _joined(ini, [read(path) for path in _model_files(ini)]) if has_model else {}
    if ways == ["sites_csv"]:
        columns = _under_reference(ini, read(ini.file("sites_csv")), reference)
    elif ways == ["sites"]:
        with ini.at("sites"):
            columns = listed_places(ini.text("sites").split(","))
    elif ways or "region_grid_spacing" in ini:
        columns = {"places": _grid(ini, model)}
    else:
        columns = model
    if model and columns is not model:
        is_grid = not {"sites", "sites_csv"} & set(ways)
        nearest = _nearest(ini, columns["places"], model["places"], is_grid)
        columns |= {name: model[name][nearest] for name in model if name not in _OF_THE_PLACE}
    count = len(columns["places"])
    if site_id and count == 1:
        columns.setdefault("names", np.array([site_id]))
    if reference.get("backarc") and "backarc" not in columns:
        caution(REFERENCE_BACKARC_TAKEN, file=ini.path.name)
    columns = {name: np.full(count, value) for name, value in reference.items()} | columns
    if overrides:
        columns = _overridden(columns, overrides)
    with Problems() as problems:
        if np.isnan(columns["vs30_m_s"]).any() and any("vs30_m_s" in m.needs for m in models):
            if has_model:
                caution(VS30_ASSUMED, file=ini.path.name, vs30_m_s=_ROCK_M_S)
            else:
                problems.add(f"{ini.path}: reference_vs30_value is missing; add it")
        columns["vs30_m_s"] = np.nan_to_num(columns["vs30_m_s"], nan=_ROCK_M_S)
        with ini.at(ways[0] if ways else "site_model_file"):
            sites = Sites.at(**columns)
            require_inputs(sites, models)
    _caution_of_basins(ini, columns, models)
    return sites


def _caution_of_basins(ini: Ini, columns: Columns, models: Collection[GroundMotionModel]) -> None:
    """A model of OpenQuake's reads the depths as it does there, and has its own remark."""
    ours = {each.name: each for model in models for each in originals(model) if not each.bridged}
    for name, column in ("z1_m", "z1pt0"), ("z2p5_km", "z2pt5"):
        readers = first_few([label for label, model in ours.items() if name in model.needs])
        if readers and np.isnan(columns[name]).any():
            key = _REFERENCE_KEYS[name]
            caution(BASIN_NOT_GIVEN, file=ini.path.name, column=column, key=key, models=readers)
    differing = [label for label, model in ours.items() if has_parkers_basin(model)]
    if differing and (columns["z2p5_km"] > 0).any():
        caution(BASIN_READ_IN_KM, models=first_few(differing))


def _reference_ground(ini: Ini, needs: Collection[str]) -> dict[str, Any]:
    """The ground of the sites that have none of their own. What is not given is NaN."""
    kind = ini.text("reference_vs30_type", "inferred")
    if kind not in ("measured", "inferred"):
        raise InputError(f"{ini.place('reference_vs30_type')}: write measured or inferred")
    ground: dict[str, Any] = {"vs30_measured": kind == "measured"}
    for name, key in _REFERENCE_KEYS.items():
        if name in GROUND:
            ground[name] = known(ini.number(key, math.nan))
        elif name in needs and key in ini:
            ground[name] = ini.number(key)
    if "backarc" in needs and "reference_backarc" in ini:
        ground["backarc"] = float(ini.switch("reference_backarc"))
    if "site_siteclass" in needs and "reference_siteclass" in ini:
        ground["site_siteclass"] = ini.text("reference_siteclass")
    return ground


def _model_files(ini: Ini) -> list[Path]:
    whole = ini.file("site_model_file")
    names = ini.text("site_model_file").replace("\\", "/").split()
    return [whole] if whole.is_file() else [ini.path.parent / name for name in names]


def _joined(ini: Ini, files: list[Columns]) -> Columns:
    if any(columns.keys() != files[0].keys() for columns in files):
        raise InputError(f"{ini.place('site_model_file')}: give all its files the same columns")
    return {name: np.concatenate([columns[name] for columns in files]) for name in files[0]}


def _under_reference(ini: Ini, columns: Columns, reference: dict[str, Any]) -> Columns:
    """A job that has a reference Vs30 takes only the places from sites_csv, and not the ground."""
    if math.isnan(reference["vs30_m_s"]):
        return columns
    lost = [name for name in GROUND if name in columns and not math.isnan(reference[name])]
    if differing := [name for name in lost if (columns[name] != reference[name]).any()]:
        file = ini.file("sites_csv").name
        caution(GROUND_OF_SITES_OVERRIDDEN, file=file, names=", ".join(differing))
    return {name: values for name, values in columns.items() if name not in lost}


def _grid(ini: Ini, model: Columns) -> Floats:
    spacing_km = ini.number("region_grid_spacing")
    with ini.at("region" if "region" in ini else "region_grid_spacing"):
        if spacing_km <= 0:
            raise InputError("region_grid_spacing must be above 0")
        if "region" in ini:
            return grid_around(listed_places(ini.text("region").split(","))["places"], spacing_km)
        return grid_around(hull_of(model["places"]), spacing_km)


def _nearest(ini: Ini, places: Floats, of_model: Floats, is_grid: bool) -> Any:
    """The point of the site model for each site. The border of a grid may overhang the model."""
    from scipy.spatial import KDTree

    with located(str(ini.path)):
        geodesy.require_places(np.concatenate([places, of_model]))
    points, known_points = geodesy.vectors(places), geodesy.vectors(of_model)
    nearest = KDTree(known_points).query(points)[1]
    distances_km = geodesy.distance_km(points, known_points[nearest])
    limit_km = math.sqrt(2) * ini.number("region_grid_spacing") if is_grid else _FARTHEST_KM
    limit_km = max(limit_km, ini.number("max_site_model_distance", 0))
    far, farthest = distances_km > limit_km, distances_km.argmax()
    if far.any() and (far.all() if is_grid else "siteid" not in ini):
        longitude, latitude = places[farthest]
        raise InputError(
            f"{ini.place('site_model_file')}: it has no point within {limit_km:.3g} km of "
            f"{far.sum()} of the {len(far)} sites; the nearest to {longitude:g} {latitude:g} is "
            f"{distances_km[farthest]:.0f} km away. Check that longitude comes first, and add "
            "points there or raise max_site_model_distance"
        )
    if far.any():
        caution(
            SITE_MODEL_FAR,
            file=ini.path.name,
            count=int(far.sum()),
            total=len(far),
            limit_km=limit_km,
            farthest_km=float(distances_km[farthest]),
        )
    return nearest


def _overridden(columns: Columns, overrides: tuple[float, ...]) -> Columns:
    """One Vs30 replaces that of every site. Of several, a lone site or one with none takes each.

    The depths then follow from Vs30, by the Californian relations of Chiou and Youngs (2014) and
    of Campbell and Bozorgnia (2014).
    """
    own = columns["vs30_m_s"]
    takes = np.isnan(own) | (len(own) == 1 or len(overrides) == 1)
    choices = [overrides if it_does else (one,) for it_does, one in zip(takes, own, strict=True)]
    rows = np.repeat(np.arange(len(own)), list(map(len, choices)))
    result = {name: values[rows] for name, values in columns.items()}
    vs30_m_s = np.concatenate(choices)
    if len(rows) > len(own):
        names = columns.get("names", np.arange(1, len(own) + 1))[rows]
        result["names"] = np.array([f"{n}: {v:g}" for n, v in zip(names, vs30_m_s, strict=True)])
    with np.errstate(all="ignore"):  # an impossible Vs30 is refused with the sites
        z1_m = ((vs30_m_s**4 + 571.0**4) / (1360.0**4 + 571.0**4)) ** (-7.15 / 4)
        z2p5_km = np.exp(7.089 - 1.144 * np.log(vs30_m_s))
    return result | {"vs30_m_s": vs30_m_s, "z1_m": z1_m, "z2p5_km": z2p5_km}
