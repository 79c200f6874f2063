from dataclasses import dataclass, field

import numpy as np
import pytest

from workflows.fingerprint import fingerprint


@dataclass(frozen=True)
class Layer:
    thickness_m: float
    place: str = field(default="", compare=False)

    def doubled(self):
        return 2 * self.thickness_m


def test_values_that_differ_have_different_fingerprints():
    values = [
        *(None, 0, 1, 1.5, True, "1", b"1", ("a", "b"), ("ab",), (("a",), "b"), {"a": "b"}, {"a"}),
        *(np.zeros(4), np.zeros((2, 2)), np.zeros(4, "f4"), np.arange(4.0), Layer(1), Layer(2)),
        *(np.datetime64(1, "s"), np.datetime64(1, "ns"), np.array(["a"], object), Layer),
    ]
    assert len({fingerprint(value) for value in values}) == len(values)


def test_where_a_value_came_from_does_not_count(tmp_path):
    assert fingerprint(Layer(1, "line 2")) == fingerprint(Layer(1, "line 9"))
    assert fingerprint(np.arange(6)[::2]) == fingerprint(np.array([0, 2, 4]))
    paths = [tmp_path / folder / "log.csv" for folder in "abc"]
    for path, text in zip(paths, ["same", "same", "other"], strict=True):
        path.parent.mkdir()
        path.write_text(text)
    assert fingerprint(paths[0]) == fingerprint(paths[1]) != fingerprint(paths[2])


def test_an_object_with_hidden_state_is_refused():
    with pytest.raises(TypeError, match="no fingerprint"):
        fingerprint(object())


def test_a_lambda_or_a_closure_is_refused():
    def scaled(factor):
        def scale(value):
            return factor * value

        return scale

    for function in (scaled(2), lambda value: value):
        with pytest.raises(TypeError, match="define it at the top of a module"):
            fingerprint(function)


def test_a_bound_method_counts_with_its_object():
    assert fingerprint(Layer(1).doubled) != fingerprint(Layer(2).doubled)


def test_a_tuple_of_plain_values_counts_as_their_list():
    for values in ([], [1.5], [0.1, -2, None, True, "a,b"], [np.float64(0.1), 2.0]):
        assert fingerprint(tuple(values)) == fingerprint(values)
