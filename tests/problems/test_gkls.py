import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.problems import gkls
from globopt.problems.gkls_generator import GklsClass
from globopt.problems.gkls_generator.landscape import generate
from globopt.problems.gkls_generator.stream import Stream

KINDS = ["ND", "D", "D2"]


def test_the_stream_is_knuths():
    stream = Stream(4000900)
    assert list(stream.next_block()[:2] * 2**52) == [4235534871042856, 2936311828134062]
    assert stream.next_block()[0] == 0.7576633389305112


def test_pinned_values_of_the_original_generator():
    minimizer = [0.40316557, -0.13954539, 0.40952860, 0.45290841]
    assert gkls(4, "simple", 1).minimizer == pytest.approx(minimizer, abs=1e-8)
    values = [gkls(2, "simple", 1, kind)([0.103785, 0.824537]) for kind in KINDS]
    expected = [-0.7047979242362521, -0.35686105514552435, -0.41113022781683584]
    assert values == pytest.approx(expected, abs=1e-12)


def test_all_ten_classes_match_the_original_generator(reference):
    cases = [json.loads(line) for line in (reference / "gkls.jsonl").read_text().splitlines()]
    assert len({(case["dim"], case["difficulty"]) for case in cases}) == 10
    for case in cases:
        chosen = GklsClass(dimension=case["dim"], difficulty=case["difficulty"])
        landscape = generate(case["index"], case["dim"], 10, *chosen._geometry, -1.0)
        for name in ("minimizers", "radii", "values"):
            np.testing.assert_allclose(getattr(landscape, name), case[name], rtol=0, atol=1e-12)
        for kind in KINDS:
            problem = gkls(case["dim"], case["difficulty"], case["index"], kind=kind)
            for sample in case["samples"]:
                assert problem(sample["x"]) == pytest.approx(sample[kind], abs=1e-12)


@given(
    dimension=st.integers(2, 9),
    index=st.integers(1, 100),
    kind=st.sampled_from(KINDS),
    minima=st.integers(2, 40),
    minimum=st.floats(-50, -0.5),
    distance=st.floats(0.1, 0.99),
    share=st.floats(0.05, 0.5),
)
def test_a_custom_problem_has_the_minimum_that_it_declares(
    dimension, index, kind, minima, minimum, distance, share
):
    custom = {"minima": minima, "minimum": minimum, "distance": distance}
    problem = gkls(dimension, "simple", index, kind, radius=share * distance, **custom)
    landscape = generate(index, dimension, minima, distance, share * distance, minimum)
    assert np.linalg.norm(problem.minimizer - landscape.minimizers[0]) == pytest.approx(distance)
    assert np.abs(problem.minimizer).max() < 1
    assert problem(problem.minimizer) == problem.minimum == minimum

    ray = np.ones(dimension) / np.sqrt(dimension)
    for centre, radius in zip(landscape.minimizers[1:], landscape.radii[1:], strict=True):
        assert min(problem(centre + q * radius * ray) for q in (0, 0.3, 0.7)) >= minimum
        inside, outside = (problem(centre + q * radius * ray) for q in (1 - 1e-9, 1 + 1e-9))
        assert inside == pytest.approx(outside, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((1,), {}, "dimension must be a whole number, at least 2"),
        ((7,), {}, "give a distance and a radius"),
        ((4, "easy"), {}, "one of simple, hard"),
        ((4, "hard", 0), {}, "from 1 to 100"),
        ((4, "hard", 101), {}, "from 1 to 100"),
        ((4, "hard", 1.5), {}, "from 1 to 100"),
        ((4,), {"kind": "D3"}, "one of ND, D, D2"),
        ((4,), {"radius": 0.4}, "at most half the distance, 0.33"),
        ((4,), {"minimum": 0}, "less than 0"),
        ((4,), {"radios": 0.1}, "Did you mean radius"),
    ],
)
def test_invalid_parameters(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        gkls(*arguments, **options)


@pytest.mark.parametrize("x", [[0, 0], [0] * 4, [[0] * 3], 0.0])
def test_a_point_of_the_wrong_shape_is_refused(x):
    with pytest.raises(ValueError, match="must hold 3 numbers"):
        gkls(3)(x)


def test_a_strided_point_and_a_pickled_problem_give_the_same_value():
    problem, x = gkls(3), np.linspace(-1, 1, 6)[::2]
    assert problem(x) == problem(list(x)) == pickle.loads(pickle.dumps(problem))(x)


def test_a_modified_class_does_not_pass_for_the_standard_one():
    assert GklsClass(dimension=4).title == "GKLS 4-D Simple"
    modified = GklsClass(dimension=4, kind="ND", radius=0.1)
    assert modified.title == "GKLS 4-D Simple (kind ND, radius 0.1)"
