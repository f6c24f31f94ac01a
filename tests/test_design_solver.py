"""The structured solver, against closed forms and Clarabel."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev

from dspteach.design import Nonnegative, solve

SOLVERS = ["auto", "clarabel", "scs"]


def random_program(seed):
    """Polynomials of mixed degrees with y = 0 strictly feasible, the first keeping y bounded."""
    rng = np.random.default_rng(seed)
    constraints = [Nonnegative(np.eye(5)[0], np.eye(5)[:, 1:])]
    for degree in rng.integers(0, 12, 3):
        offset = rng.normal(size=degree + 1)
        offset[0] = abs(offset[1:]).sum() + 0.1
        constraints.append(
            Nonnegative(offset, rng.normal(size=(degree + 1, 4)), np.sort(rng.uniform(-1, 1, 2)))
        )
    return rng.normal(size=4), constraints, rng.normal(size=(2, 4)) if seed % 2 else None


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("n", [1, 2, 7, 12])
def test_fejers_bound_on_the_first_coefficient(n, solver):
    found = solve(-np.eye(n)[0], [Nonnegative(np.eye(n + 1)[0], np.eye(n + 1)[:, 1:])], solver=solver)
    assert found.status == "optimal"
    assert -found.objective == pytest.approx(2 * np.cos(np.pi / (n + 2)), rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_the_least_value_of_a_polynomial(seed):
    rng = np.random.default_rng(seed)
    p, ends = rng.normal(size=rng.integers(2, 40)), np.sort(rng.uniform(-1, 1, 2))
    candidates = np.r_[ends, np.clip(chebyshev.chebroots(chebyshev.chebder(p)).real, *ends)]
    found = solve([-1], [Nonnegative(p, -np.eye(len(p), 1), ends)])
    assert found.y[0] == pytest.approx(chebyshev.chebval(candidates, p).min(), abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_clarabel(seed):
    cost, constraints, quadratic = random_program(seed)
    ours, theirs = (solve(cost, constraints, quadratic=quadratic, solver=s) for s in SOLVERS[:2])
    assert ours.status == "optimal"
    assert ours.objective == pytest.approx(theirs.objective, abs=1e-6)
    for p in constraints:
        assert chebyshev.chebval(np.linspace(*p.interval, 2000), p.offset + p.slopes @ ours.y).min() > -1e-7


def test_the_path_ends_at_the_solution():
    found = solve(*random_program(0)[:2])
    assert found.path.shape == (len(found.gaps), 4) and len(found.gaps) < 25
    assert found.gaps[-1] < 1e-7 * found.gaps[0]
    np.testing.assert_array_equal(found.path[-1], found.y)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_farkas_certificate_is_a_proof(solver):
    # A parabola that is at least 1 on the left and non-negative cannot be below 0.001 on most of the rest.
    constraints = [
        Nonnegative([-1, 0, 0], np.eye(3), (-1, -0.5)),
        Nonnegative([0, 0, 0], np.eye(3)),
        Nonnegative([1e-3, 0, 0], -np.eye(3), (-0.4, 1)),
    ]
    found = solve([0, 0, 0], constraints, solver=solver)
    assert (found.status, found.objective) == ("infeasible", np.inf)
    rows = list(zip(constraints, found.nodes, found.multipliers))
    total = sum(chebyshev.chebval(x, np.c_[p.offset, p.slopes]) @ weights for p, x, weights in rows)
    np.testing.assert_allclose(total, [-1, 0, 0, 0], atol=1e-6)
    for p, x, weights in rows:
        for factor in (x - p.interval[0], p.interval[1] - x):
            V = np.vander(x, 2)
            assert np.linalg.eigvalsh(V.T * factor * weights @ V).min() > -1e-6


@pytest.mark.parametrize("solver", SOLVERS)
def test_unbounded(solver):
    found = solve([-1], [Nonnegative([1, 0.5], [[1], [0]])], solver=solver)
    assert (found.status, found.objective) == ("unbounded", -np.inf)


@pytest.mark.parametrize("rows", [1e-6, 1, 1e9])
@pytest.mark.parametrize("unknown", [1e-9, 1, 1e14])
def test_units_do_not_change_the_verdict(rows, unknown):
    # y >= unknown |x|, and y <= 5 unknown
    constraints = [
        Nonnegative([0, rows], [[rows / unknown], [0]]),
        Nonnegative([5 * rows], [[-rows / unknown]]),
    ]
    for sign, expected in ((1, 1), (-1, 5)):
        found = solve([sign / unknown], constraints)
        assert found.status == "optimal"
        assert found.y[0] / unknown == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Nonnegative([1, 0], [0, 1]), "`slopes` must be a matrix"),
        (lambda: Nonnegative([1, 0], [[1]]), "`slopes` has 1 rows"),
        (lambda: Nonnegative([1], [[np.nan]]), "`slopes` is NaN"),
        (lambda: Nonnegative([1], [[1]], (0, np.pi)), "`interval`"),
        (lambda: solve([1], []), "`constraints`"),
        (lambda: solve([1, 1], [Nonnegative([1], [[1]])]), "`cost` has 2"),
        (lambda: solve([1, 1], [Nonnegative([1], [[1, 1]])]), "remove an unknown"),
        (lambda: solve([1], [Nonnegative([1], [[1]])], solver="ecos"), "`solver`"),
        (lambda: solve([1], [Nonnegative(np.ones(402), np.ones((402, 1)))]), "limit of 400"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
