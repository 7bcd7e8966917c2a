"""Each part of the hybrid against its mathematics. Called from Python, a kernel runs as Python."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt.native.arrays import Array
from globopt.native.compiler import entry
from globopt.solvers.hybrid import bfgs, descent, neighbours, partition, stencil, surprise

SEEDS, DIMENSIONS = st.integers(0, 2**32), st.integers(1, 4)
quickly = settings(max_examples=20, deadline=None)
# It divides by a gradient of zero, on which Python's floats would raise.
tell_descent = entry(descent.tell)


def vector(values):
    return Array(np.array(values, float), float)


def positive_definite(rng, n):
    root = rng.normal(size=(n, n))
    return root @ root.T + np.eye(n)


def random_partition(rng, n, count):
    tree, centre = partition.new_partition(n), vector(np.zeros(n))
    tree.reserve(count)
    partition.add_whole_cube(tree)
    while tree.count < count:
        old = int(rng.integers(tree.count))
        new = partition.halve(tree, old, partition.find_empty_half(tree, old, centre))
        sides = [partition.side_at(tree.cells[new].depth, axis, n) for axis in range(n)]
        tree.points.numpy[new] = centre.numpy + rng.uniform(-0.49, 0.49, n) * sides
    return tree


@quickly
@given(SEEDS, DIMENSIONS)
def test_bfgs_meets_the_secant_equation_and_stays_positive_definite(seed, n):
    rng, inverse = np.random.default_rng(seed), bfgs.new_inverse_hessian(n)
    hessian = positive_definite(rng, n)
    for s in rng.normal(size=(4, n)):
        y = hessian @ s
        assert bfgs.has_positive_curvature(vector(s), vector(y))
        assert not bfgs.has_positive_curvature(vector(s), vector(-y))
        bfgs.update(inverse, vector(s), vector(y))
        assert inverse.H.numpy @ y == pytest.approx(s, abs=1e-9)
        assert np.linalg.eigvalsh(inverse.H.numpy).min() > 0


@quickly
@given(SEEDS, st.lists(st.floats(0, 1), min_size=1, max_size=4))
def test_a_central_stencil_stays_in_the_cube_and_is_exact_on_a_quadratic(seed, coordinates):
    x, point, n = np.array(coordinates), vector(coordinates), len(coordinates)
    hessian, points = positive_definite(np.random.default_rng(seed), n), stencil.new_stencil(n)
    points.h, points.is_central = 0.01, True
    for number in range(stencil.size_of(points, n)):
        stencil.write_point(points, vector(x), number, point)
        assert ((point.numpy >= 0) & (point.numpy <= 1)).all()
        points.differences[number] = (point.numpy @ hessian @ point.numpy - x @ hessian @ x) / 2
    gradient = [stencil.derivative(points, vector(x), i, 1.0) for i in range(n)]
    assert gradient == pytest.approx(hessian @ x, abs=1e-9)


@quickly
@given(SEEDS, DIMENSIONS)
def test_a_descent_goes_downhill_within_its_trust_radius_and_the_cube(seed, n):
    rng, local, point = np.random.default_rng(seed), descent.new_descent(n), vector(np.zeros(n))
    hessian, minimiser, start = positive_definite(rng, n), rng.uniform(-1, 2, n), rng.random(n)

    def f(x):
        return (x - minimiser) @ hessian @ (x - minimiser)

    descent.begin(local, vector(start), f(start), 0.1)
    while descent.points_ready(local):
        x, value, radius = local.x.numpy.copy(), local.f, local.radius
        descent.ask(local, point)
        assert ((point.numpy >= 0) & (point.numpy <= 1)).all()
        if tell_descent(local, f(point.numpy), value):
            assert local.f == f(local.x.numpy) < value
            assert np.linalg.norm(local.x.numpy - x) <= radius + 1e-12
    assert local.f < f(start)


@quickly
@given(SEEDS, DIMENSIONS)
def test_the_cells_fill_the_cube_and_each_point_is_its_own_nearest(seed, n):
    tree, near = (
        random_partition(np.random.default_rng(seed), n, 20),
        neighbours.new_neighbours(n, 3),
    )
    assert (0.5 ** tree.cells.numpy["depth"]).sum() == 1
    for cell, x in enumerate(tree.points.numpy):
        neighbours.find(near, tree, vector(x))
        distances = ((tree.points.numpy[near.cells.numpy] - x) ** 2).sum(axis=1)
        assert (near.count, near.cells[0]) == (3, cell)
        assert near.squared_distances.numpy == pytest.approx(np.sort(distances))


@quickly
@given(SEEDS, DIMENSIONS)
def test_a_surprise_is_students_t_for_the_constant_of_the_fit(seed, n):
    rng, count = np.random.default_rng(seed), surprise.neighbours_for(n)
    tree, values = random_partition(rng, n, 1 + count), rng.normal(size=1 + count)
    tree.cells.numpy["value"] = values
    z = tree.points.numpy[1:] - tree.points.numpy[0]
    design, differences = np.column_stack([z, z * z, np.ones(count)]), values[1:] - values[0]
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ differences
    sigma = np.linalg.norm(differences - design @ coefficients) / np.sqrt(count - 2 * n - 1)
    expected = coefficients[-1] / (sigma * np.linalg.norm(inverse[-1]))

    others, columns = Array(np.arange(1, 1 + count), int), Array(surprise.new_columns(n), float)
    assert surprise.surprise(tree, 0, others, columns) == pytest.approx(expected, rel=1e-3)
