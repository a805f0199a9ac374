"""Newton's method on equal activities. What it finds may be metastable; callers test that."""

import numpy as np

from gmcal.equilibrium.steps import FINAL_STEP, advance, stride
from gmcal.models.phases import Coexisting, solid_places
from gmcal.numerics.arrays import Array, normalise_logs, quietly
from gmcal.numerics.solvers import solve

_LONGEST_STRIDE = 0.4


@quietly
def equalise(
    together: Coexisting,
    ln_x: Array,
    across: Array | None = None,
    iterations: int = 12,
) -> tuple[Array, Array]:
    """From (n, p, F) starts, phases with equal activities, and which members converged.

    With fewer phases than components the solutions form a family. `across`, of shape
    (n − p, n, p, F), picks one: the solution moves in √x at right angles to each of its rows.
    """
    size, places, count = ln_x.shape
    unknowns, balances = size * places, size * (places - 1)
    ln_x, solid = normalise_logs(ln_x), solid_places(together)
    if solid is not None and across is not None:
        across = across * ~solid
    start = np.exp(ln_x / 2)
    jacobian = np.zeros((count, unknowns, places, size))
    residual = np.zeros((count, unknowns))
    for _ in range(iterations):
        x = np.exp(ln_x)
        ln_gamma, response = together.response(x)
        potentials, blocks = (ln_x + ln_gamma).T, response.transpose(2, 3, 0, 1)
        for k in range(1, places):
            rows = slice(size * (k - 1), size * k)
            jacobian[:, rows, 0], jacobian[:, rows, k] = blocks[0], -blocks[k]
            residual[:, rows] = potentials[:, k] - potentials[:, 0]
        for k in range(places):
            jacobian[:, balances + k, k] = x[:, k].T
        if across is not None:
            root = np.sqrt(x)
            jacobian[:, balances + places :] = (across * root / 2).transpose(3, 0, 2, 1)
            residual[:, balances + places :] = (across * (start - root)).sum(axis=(1, 2)).T
        step = solve(jacobian.reshape(count, unknowns, unknowns), residual)
        step = step.reshape(count, places, size).T
        if solid is not None:
            step = step * ~solid
        length = np.minimum(1, _LONGEST_STRIDE / stride(x, step).max(axis=0))
        ln_x = normalise_logs(advance(ln_x, step * length))
        largest = np.abs(step).max(axis=(0, 1))
        if not np.any(largest > FINAL_STEP):
            break
    return ln_x, largest <= FINAL_STEP
