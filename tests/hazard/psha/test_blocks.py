"""A map in blocks: what a worker remembers, and the order of its work, change nothing."""

import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from hazard._cautions import Weight, collected_cautions
from hazard.gmm import load_model
from hazard.psha import ModelBranch, Sites, _memory, _pairs, hazard_curves
from hazard.psha._cautions import MOTION_NOT_A_NUMBER
from hazard.psha._motions import Motions
from hazard.psha.job import Statistics, sites_in_a_block
from hazard.sources import FaultSource, GutenbergRichter, SimpleSurface
from tests.hazard.psha.test_hazard import LAW, calculation_of, focus, square

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

PLACES = np.reshape(np.meshgrid(np.linspace(-1, 3, 12), np.linspace(-4, 3, 10)), (2, -1)).T
ROCK = Sites.at(PLACES, 800)
SOILS = Sites.at(PLACES, np.random.default_rng(1).uniform(600, 900, len(PLACES)))
MAP_SIZE = 100_000


def regional(*models):
    surface = SimpleSurface(((0, 0), (0.2, 0.3), (0.3, 0.7)), 50, 0, 15)
    fault = FaultSource("fault", surface, GutenbergRichter(0.01, 6.5, 7.2, 1.0), 90)
    domain = replace(square(0.5, 0, 1), recurrence=replace(LAW, min_magnitude=4.0))
    calculation = calculation_of(fault, domain, focus(place=(2, 2)))
    names = models or ("BA08", "CY08")
    branches = tuple(ModelBranch(load_model(name), 1 / len(names)) for name in names)
    return replace(calculation, tree=replace(calculation.tree, models={"": branches}))


def blocks_of(sites, size):
    return [sites[first : first + size] for first in range(0, len(sites), size)]


def block_result(calculation, sites):
    with collected_cautions() as cautions:
        rates = hazard_curves(calculation, sites, map_size=MAP_SIZE).annual_rate
    return rates.tobytes(), cautions


def in_blocks(calculation, sites, size):
    curves = (hazard_curves(calculation, b, map_size=MAP_SIZE) for b in blocks_of(sites, size))
    return np.concatenate([block.annual_rate for block in curves])


@pytest.mark.parametrize("sites", [ROCK, SOILS], ids=["rock", "soils"])
@pytest.mark.parametrize("limit_bytes", [300_000, _memory._LIMIT_BYTES])
def test_a_block_has_the_same_bits_and_warnings_on_any_worker(sites, limit_bytes, monkeypatch):
    calculation, blocks = regional(), blocks_of(sites, 30)
    cold = [block_result(pickle.loads(pickle.dumps(calculation)), block) for block in blocks]
    monkeypatch.setattr(_memory, "_LIMIT_BYTES", limit_bytes)
    with ThreadPoolExecutor(3) as threads:
        warm = list(threads.map(block_result, [calculation] * 8, 2 * blocks[::-1]))
    assert warm == 2 * cold[::-1]
    assert 0 < _memory.memory_of(calculation).nbytes <= limit_bytes


@pytest.mark.parametrize(("sites", "size"), [(ROCK, 1), (ROCK, 37), (SOILS, 20)])
def test_the_size_of_its_block_does_not_move_a_site(sites, size):
    calculation = regional()
    whole = in_blocks(calculation, sites, len(sites))
    np.testing.assert_allclose(in_blocks(calculation, sites, size), whole, rtol=1e-12)


@pytest.mark.parametrize("model", ["CY08", "Sadigh97"])
def test_the_kinds_of_ground_of_a_map_give_each_site_the_hazard_of_its_own(model):
    about_a_step = [749.9, 750, 750.1]
    vs30_m_s = np.append(about_a_step, np.linspace(500, 900, 9))
    sites, calculation = Sites.at([(1, 0.5)] * len(vs30_m_s), vs30_m_s), regional(model)
    own = in_blocks(calculation, sites, 1)
    np.testing.assert_allclose(in_blocks(calculation, sites, len(sites)), own, 5e-3, 1e-6)


def test_models_that_differ_on_a_boundary_of_classes_each_get_their_own_side():
    """Youngs takes 760 m/s for rock and AB03 for soil. At 360 m/s, AB03 and Lin and Lee differ."""
    vs30_m_s = np.append([360, 760], np.linspace(300, 900, 9))
    sites = Sites.at([(1, 0.5)] * len(vs30_m_s), vs30_m_s)
    calculation = regional("YoungsEtAl1997SInter", "AtkinsonBoore2003SSlab", "LinLee2008SInter")
    own = in_blocks(calculation, sites, 1)
    np.testing.assert_allclose(in_blocks(calculation, sites, len(sites)), own, 5e-3, 1e-6)


@pytest.mark.parametrize(
    ("model", "vs30_m_s"),
    [("CF08", [359.99999, 350]), ("AtkinsonBoore2003SSlab", [760.00001, 800])],
)
def test_single_precision_moves_no_site_into_another_class(model, vs30_m_s):
    near, within = in_blocks(regional(model), Sites.at([(1, 0.5)] * 2, vs30_m_s), 1)
    np.testing.assert_allclose(near, within)


def test_ruptures_and_tables_are_made_once_for_all_blocks(monkeypatch):
    calculation = regional()
    in_blocks(calculation, ROCK, 60)
    monkeypatch.delattr(Motions, "rates_by_column")
    for name in ("fault_ruptures", "area_ruptures", "point_ruptures"):
        monkeypatch.delattr(_pairs, name)
    in_blocks(calculation, ROCK, 17)


def test_a_map_is_forgotten_with_its_calculation_and_a_lone_block_at_once():
    gc.collect()
    calculation, before = regional(), len(_memory._memories)
    hazard_curves(calculation, ROCK[:3])
    assert len(_memory._memories) == before
    in_blocks(calculation, ROCK[:3], 3)
    assert len(_memory._memories) == before + 1
    del calculation
    gc.collect()
    assert len(_memory._memories) == before


def test_the_cautions_of_a_kept_value_are_given_every_time():
    calculation = regional()
    memory = _memory.memory_of(calculation)
    for make in (lambda: _memory.repeat([MOTION_NOT_A_NUMBER]), None):
        with collected_cautions() as cautions:
            memory.kept("key", make)
        assert cautions == [MOTION_NOT_A_NUMBER]


def test_many_blocks_say_no_more_of_the_first_weight_than_one():
    sites = Sites.at(PLACES, np.resize([100, 760, 2000, 760, 760], len(PLACES)))
    calculation = regional("BA08")
    said = {each for block in blocks_of(sites, 2) for each in block_result(calculation, block)[1]}
    at_once = set(block_result(calculation, sites)[1])
    assert {each for each in said if each.weight == Weight.DESIGN} == at_once
    assert len(at_once) == 3
    assert len(said) <= 4


@pytest.mark.parametrize(
    ("sites", "blocks"), [(3, 1), (499, 1), (10_000, 40), (100_000, 400), (1_000_000, 400)]
)
def test_a_map_is_cut_into_enough_blocks_for_a_cluster(sites, blocks):
    assert -(-sites // sites_in_a_block(regional(), Statistics(), sites)) == blocks
