"""A user's model counts by all that it imports and reads."""

import pickle

import numpy as np
import pytest

from hazard import InputError, MethodWarning
from hazard.gmm import GroundMotionModel, Scenario, _user, load_model
from workflows.engine.code import Code
from workflows.fingerprint import fingerprint, fingerprint_and_code

MODEL = """
from pathlib import Path

import numpy as np
import pandas as pd

from hazard.gmm import GroundMotionModel

HERE = Path(__file__).parent
{top}

class Mine(GroundMotionModel):
    needs = ("magnitude",)
    measures = ("PGA",)

    def evaluate(self, scenario, imt):
        {inside}
        return np.log(level_g) + 0 * scenario.magnitude, 0.5
"""
WAYS = {
    "a table read on import": ("level_g = float(np.loadtxt(HERE / ('P' + 'GA.txt')))", "pass"),
    "a table for each measure": (
        "",
        "level_g = pd.read_csv(HERE / f'{imt}.txt', header=None)[0][0]",
    ),
    "a module": ("from my_levels import level_g", "pass"),
    "a module's module, imported late": ("", "from my_outer import level_g"),
    "a module's table": ("from my_reader import level_g", "pass"),
}


def write(folder, way, level_g):
    folder.mkdir(exist_ok=True)
    (folder / "mine.py").write_text(MODEL.format(top=way[0], inside=way[1]))
    (folder / "PGA.txt").write_text(f"{level_g}\n")
    (folder / "my_levels.py").write_text(f"level_g = {level_g}\n")
    (folder / "my_outer.py").write_text("from my_levels import level_g\n")
    (folder / "my_reader.py").write_text(
        "level_g = float(open(__file__.replace('my_reader.py', 'PGA') + '.txt').read())\n"
    )
    return load_model("mine.py", folder)


def median_g(model, magnitude=6):
    return model.predict(Scenario(magnitude=magnitude), "PGA").median.item()


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_an_edit_of_what_it_reads_changes_its_key_and_its_answer(way, tmp_path):
    first = write(tmp_path / "here", way, 0.1)
    assert median_g(first) == pytest.approx(0.1)
    doubled = write(tmp_path / "here", way, 0.2)
    assert median_g(doubled) == pytest.approx(0.2)
    assert fingerprint(doubled) != fingerprint(first)
    assert fingerprint(write(tmp_path / "moved", way, 0.1)) == fingerprint(first)


def test_a_built_in_model_that_it_wraps_is_followed(tmp_path):
    model = write(tmp_path, ("level_g = 0.1", "from hazard.gmm import load_model"), 0.1)
    assert "hazard/gmm/coefficients/boore_2014.csv" in Code().reached(
        fingerprint_and_code(model)[1]
    )


def test_a_table_that_cannot_be_foreseen_draws_a_warning(tmp_path):
    late = "level_g = np.loadtxt(HERE / f'{imt}.txt') if scenario.magnitude.max() > 8 else 0.3"
    model = write(tmp_path, ("", late), 0.1)
    with pytest.warns(MethodWarning, match="mine.py reads PGA.txt only for some"):
        assert median_g(model, np.array(8.5)) == pytest.approx(0.1)


def test_a_log_that_it_writes_is_no_input(tmp_path):
    way = ("level_g = 0.1", "with open(HERE / 'calls.log', 'a') as log: log.write('called')")
    assert fingerprint(write(tmp_path, way, 0.1)) == fingerprint(write(tmp_path, way, 0.1))


def test_a_worker_with_another_table_refuses(tmp_path, monkeypatch):
    sent = pickle.dumps(write(tmp_path, WAYS["a table read on import"], 0.1))
    monkeypatch.setattr(_user, "_loaded", {})
    assert median_g(pickle.loads(sent)) == pytest.approx(0.1)
    monkeypatch.setattr(_user, "_loaded", {})
    (tmp_path / "PGA.txt").write_text("0.2\n")
    with pytest.raises(InputError, match=r"a worker has another version of PGA\.txt"):
        median_g(pickle.loads(sent))


def test_a_model_that_changes_its_inputs_harms_no_other_and_no_later_measure():
    class InPlace(GroundMotionModel):
        needs, measures = ("rrup_km", "site_xvf"), ("PGA", "PGV")

        def evaluate(self, scenario, imt):
            distance_km, xvf = scenario.rrup_km, scenario.site_xvf
            distance_km += 10
            xvf *= 2
            return np.log(distance_km + xvf), 0.5

    scenario = Scenario.of({"rrup_km": np.array([5.0, 50.0]), "site_xvf": np.ones(2)})
    np.testing.assert_allclose(InPlace().median(scenario, ["PGA", "PGV"]), [[17, 62]] * 2)
    assert (scenario.rrup_km.tolist(), scenario.site_xvf.tolist()) == ([5, 50], [1, 1])


@pytest.mark.parametrize("name", ["rjb_km", "vs30_m_s", "site_xvf"])
def test_an_input_that_is_read_and_not_declared_is_named(name, tmp_path):
    model = write(tmp_path, ("", f"level_g = scenario.{name} / 760"), 0.1)
    with pytest.raises(InputError, match=f"line 17: .*Mine reads {name}; add that to its `needs`"):
        median_g(model)


def test_an_undeclared_input_that_has_a_default_draws_a_warning(tmp_path):
    model = write(tmp_path, ("", "level_g = 0.1 + scenario.vs30_measured"), 0.1)
    with pytest.warns(MethodWarning, match="Mine reads vs30_measured, which is not in its `needs`"):
        assert median_g(model) == pytest.approx(0.1)
