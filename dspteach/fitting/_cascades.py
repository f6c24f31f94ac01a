"""Cascades of second-order sections, tuned by the Davidon-Fletcher-Powell method."""

import warnings
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import line_search

from .._checks import Array, choice, vector
from ..filters import Filter
from ._loop import Run, halve
from ._magnitude import MagnitudeProblem, power_fit
from ._newton import check_p, ladder, reflect_poles
from ._poles import quadratics, roots_of
from ._problem import FrequencyProblem, lstsq, norm, rows
from ._result import Fit
from ._sections import DiscSections

Objective = Callable[[Array], tuple[float, Array]]


class QuasiNewton:
    """One DFP (or BFGS) step a call. It keeps S, its estimate of the inverse Hessian."""

    def __init__(self, objective: Objective, update: str):
        choice("update", update, ("dfp", "bfgs"))
        self.objective, self.update = objective, update
        self.S: Array | None = None

    def __call__(self, theta: Array) -> Array:
        evaluate = cache(lambda key: self.objective(np.frombuffer(key)))

        def value(t: Array) -> float:
            return evaluate(t.tobytes())[0]

        def gradient(t: Array) -> Array:
            return evaluate(t.tobytes())[1]

        if not len(theta):
            return theta
        S = np.eye(len(theta)) if self.S is None else self.S
        v = halve(value, theta, -S @ gradient(theta)) - theta
        if not v.any():
            stuck, self.S = self.S is None, None
            return theta if stuck else self(theta)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            length = line_search(value, gradient, theta, v, c2=0.1, maxiter=30)[0]
        if length is not None and value(theta + length * v) < value(theta):
            v = length * v
        y = gradient(theta + v) - gradient(theta)
        if v @ y > 0 and self.update == "dfp":
            self.S = S + np.outer(v, v) / (v @ y) - np.outer(S @ y, S @ y) / (y @ S @ y)
        elif v @ y > 0:
            T = np.eye(len(v)) - np.outer(v, y) / (v @ y)
            self.S = T @ S @ T.T + np.outer(v, v) / (v @ y)
        return theta + v


def _tails(roots: Array) -> Array:
    """The coefficients [c1, c2, c1, c2, ..] of the sections 1 + c1 x + c2 x^2 with these roots."""
    return np.concatenate([np.zeros(0), *(q[1:] for q in quadratics(roots))])


def _roots(tails: Array) -> Array:
    return roots_of([np.r_[1, tails[i : i + 2]] for i in range(0, len(tails), 2)])


def _product(x: Array, tails: Array) -> tuple[Array, Array]:
    """The product of those sections, and the derivative of its logarithm in each coefficient."""
    c1, c2 = np.r_[tails, np.zeros(len(tails) % 2)].reshape(-1, 2).T
    sections = 1 + np.outer(x, c1) + np.outer(x * x, c2)
    sections[sections == 0] = 1e-16
    slopes = np.stack([x[:, None] / sections, (x * x)[:, None] / sections], axis=2).reshape(len(x), -1)
    return sections.prod(axis=1), slopes[:, : len(tails)]


def _starting_roots(problem: FrequencyProblem, init: Filter | None) -> tuple[Array, Array]:
    h = problem.start(init)
    if init is None:
        h = problem.refit(reflect_poles(problem, h))
    b = problem.split(h)[0].copy()
    b[0] = np.copysign(max(abs(b[0]), 1e-10 * abs(b).max(), 1e-100), b[0])  # a cascade holds no pure delay
    return np.roots(b) + 0j, problem.poles(h)


class MagnitudeCascade:
    """Steiglitz's form: [numerator sections, denominator sections], with the best gain built in."""

    def __init__(self, problem: FrequencyProblem):
        self.problem = problem

    def _parts(self, theta: Array) -> tuple[float, Array, Array]:
        problem = self.problem
        (B, dB), (A, dA) = (_product(problem.x, part) for part in np.split(theta, [problem.nb]))
        C = problem.W * abs(B / A)
        gain = float(C @ (problem.W * problem.D.real) / (C @ C))
        return gain, gain * C, np.hstack([dB, -dA]).real

    def residual(self, theta: Array) -> Array:
        return self._parts(theta)[1] - self.problem.W * self.problem.D.real

    def objective(self, theta: Array) -> tuple[float, Array]:
        _, fitted, slopes = self._parts(theta)
        target = self.problem.W * self.problem.D.real
        e = fitted - target
        return float(e @ e / (target @ target)), 2 * (e * fitted) @ slopes / (target @ target)

    def reflected(self, theta: Array) -> Array:
        roots = map(_roots, np.split(theta, [self.problem.nb]))
        return np.concatenate([_tails(self.problem.reflect(r)) for r in roots])

    def to_filter(self, theta: Array) -> Filter:
        zeros, poles = map(_roots, np.split(theta, [self.problem.nb]))
        return self.problem.from_roots(zeros, poles, self._parts(theta)[0])


def steiglitz_cascade(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    update: str = "dfp",
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 2000,
    tol: float = 1e-10,
) -> Fit:
    """Fit a cascade to the magnitude of `H`, ignoring its phase (Steiglitz 1970). See notebook 10.

    The search runs, reflects the roots outside the circle, and runs again, each time for up to `max_iter`
    steps; the result is minimum phase. `error` compares magnitudes. `update` is ``"dfp"`` or ``"bfgs"``.
    Without `init` the start is a linear fit to the squared magnitude.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> import dspteach as dt
    >>> w = np.linspace(0, np.pi, 50)
    >>> H = dt.Filter([1, 1], [1, -0.5]).response(w)
    >>> steiglitz_cascade(w, abs(H), 1, 1).a.round(4)
    array([ 1. , -0.5])
    """
    problem = MagnitudeProblem(w, abs(vector("H", H, real=False)), nb, na, weight, fs=fs)
    form = MagnitudeCascade(problem)
    roots = power_fit(problem, problem.W, 1) if init is None else _starting_roots(problem, init)
    run = Run(problem, np.concatenate([_tails(r) for r in roots]), form)
    run.repeat(QuasiNewton(form.objective, update), max_iter, tol)
    run.append(form.reflected(run.state))
    run.repeat(QuasiNewton(form.objective, update), max_iter, tol)
    return run.finish(form.reflected).result("steiglitz_cascade", "relative, of the magnitude")


class StableCascade:
    """Deczky's form: [gain, numerator sections, angles whose tanh keeps each pole within radius 0.999]."""

    def __init__(self, problem: FrequencyProblem):
        self.problem, self.disc = problem, DiscSections(problem.v, problem.na, 0.999)
        self._advance = problem.v**problem.na

    def _parts(self, theta: Array) -> tuple[Array, Array]:
        """The weighted cascade without its gain, and the derivatives of its logarithm."""
        k = np.tanh(theta[self.problem.nb + 1 :])
        B, dB = _product(self.problem.x, theta[1 : self.problem.nb + 1])
        A, dA = self.disc.evaluate(k)
        return self.problem.W * self._advance * B / A, np.hstack([dB, -dA * (1 - k**2)])

    def residual(self, theta: Array) -> Array:
        return theta[0] * self._parts(theta)[0] - self.problem.W * self.problem.D

    def objective(self, p: float, theta: Array) -> tuple[float, Array]:
        """The squared relative p-norm, which unlike the norm is smooth at a perfect fit."""
        C, slopes = self._parts(theta)
        target = self.problem.W * self.problem.D
        r = theta[0] * C - target
        f, size = norm(r, p), norm(target, p)
        pull = (abs(r) / (f or 1)) ** (p - 2) * r.conj()
        return np.square(f / size), 2 * (pull @ np.c_[C, rows(theta[0] * C, slopes)]).real / size**2

    def from_roots(self, zeros: Array, poles: Array) -> Array:
        k = self.disc.from_roots(self.problem.reflect(poles))
        theta = np.r_[1, _tails(zeros), np.arctanh(np.clip(k, -1 + 1e-4, 1 - 1e-4))]
        theta[0] = lstsq(self._parts(theta)[0][:, None], self.problem.W * self.problem.D)[0]
        return theta

    def to_filter(self, theta: Array) -> Filter:
        gain, top, bottom = np.split(theta, [1, self.problem.nb + 1])
        return self.problem.from_roots(_roots(top), self.disc.roots(np.tanh(bottom)), gain[0])


def deczky(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    p: float = 4,
    update: str = "dfp",
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 2000,
    tol: float = 1e-10,
) -> Fit:
    """Fit a stable cascade in the p-norm of the complex error (after Deczky 1972). See notebook 10.

    The norm is doubled in stages from 2 to `p`, and the poles stay within radius 0.999. The search can
    stall short of the minimum. `update` is ``"dfp"`` or ``"bfgs"``.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> import dspteach as dt
    >>> w = np.linspace(0, np.pi, 50)
    >>> H = dt.Filter([1, 1], [1, -0.5]).response(w)
    >>> deczky(w, H, 1, 1, p=4).a.round(6)
    array([ 1. , -0.5])
    """
    p = check_p(p, finite=True)
    choice("update", update, ("dfp", "bfgs"))
    problem = FrequencyProblem(w, H, nb, na, weight, fs=fs)
    form, norms = StableCascade(problem), [2, *ladder(p, 2)]
    steps = {q: QuasiNewton(partial(form.objective, q), update) for q in norms}
    run = Run(problem, form.from_roots(*_starting_roots(problem, init)), form, p)
    return run.climb(lambda q, theta: steps[q](theta), norms[:-1], 300, max_iter, tol).result("deczky")
