"""The general back ends: a sampled program handed to Clarabel or SCS through cvxpy."""

import warnings
from typing import Any

import numpy as np

from ._sampled import Program, Solution

_SETTINGS: dict[str, dict[str, Any]] = {
    "clarabel": {},
    "scs": {"eps_abs": 1e-8, "eps_rel": 1e-8, "max_iters": 20_000},
}


def through_cvxpy(program: Program, solver: str) -> Solution:
    """Solve `program` with the named solver. A solver that breaks down gives "inaccurate"."""
    import cvxpy as cp

    y = cp.Variable(len(program.cost))
    identities = []
    for offset, slopes, blocks in zip(program.offset, program.slopes, program.blocks):
        count, size = blocks.shape[1:]
        squares = [
            np.einsum("ik,il->ikl", V, V).reshape(count, -1)
            @ cp.vec(cp.Variable((size, size), PSD=True), "C")
            for V in blocks
        ]
        identities.append(squares[0] + squares[1] - slopes @ y == offset)
    objective = program.cost @ y + (cp.sum_squares(program.quadratic @ y) if program.quadratic.size else 0)
    problem = cp.Problem(cp.Minimize(objective), identities)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the status says so
        try:
            problem.solve(solver=solver.upper(), **_SETTINGS[solver])
            status = problem.status if problem.status in ("optimal", "infeasible", "unbounded") else ""
        except cp.SolverError:
            status = ""

    point = np.full(y.size, np.nan) if y.value is None else y.value
    multipliers = np.full(program.offset.shape, np.nan)
    if identities[0].dual_value is not None:
        multipliers[:] = [identity.dual_value for identity in identities]
        if status == "infeasible":
            multipliers /= -np.vdot(program.offset, multipliers)
    value = {"infeasible": np.inf, "unbounded": -np.inf}.get(status, program.objective(point))
    no_path = np.zeros((0, y.size)), np.zeros(0)
    return Solution(status or "inaccurate", point, value, program.nodes, multipliers, *no_path)
