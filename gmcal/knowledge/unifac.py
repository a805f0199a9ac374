"""Modified UNIFAC (Dortmund), as the package thermo has it, with the groups that DDBST assigned.

Gmehling, Li and Schiller, Ind. Eng. Chem. Res. 32 (1993) 178-193, and later revisions.
"""

import threading
from functools import lru_cache

import numpy as np

from gmcal.knowledge.names import Chemical
from gmcal.knowledge.statement import Statement
from gmcal.knowledge.storage import LOADING, remembered
from gmcal.numerics.arrays import Array, two_fractions
from gmcal.numerics.simplex import graded_logits

NAME = "modified UNIFAC (Dortmund)"
LOGITS = graded_logits(121, 18.0, 0.1)
# Of pairs measured from 270 to 380 K, 96 % split where the least d ln a1 / d ln x1 is under the
# first, and 99 % mix where it is over the second. Between them it is little better than a guess.
_SPLITS, _MIXES = -0.5, 0.3
_TRUSTED_K = (270.0, 380.0)


def groups_of(cas: str, model: str) -> dict[int, int]:
    """How many of each subgroup, or nothing if DDBST has assigned none."""
    from thermo import unifac

    try:
        return dict(unifac.UNIFAC_group_assignment_DDBST(cas, model))
    finally:
        # thermo opens its database for each thread and never closes it, of which Python 3.13 warns.
        own = vars(getattr(unifac, "thread_local_storage", threading.local()))
        if own.keys() >= {"conn", "cursor"}:
            del own["cursor"]
            own.pop("conn").close()


def ln_gamma(first: Chemical, second: Chemical, temperature_K: float) -> Array | None:
    """Shape (2, LOGITS), or None for want of groups or of their parameters."""
    return _curves(first.cas, second.cas, round(temperature_K, 2))


def ln_gamma_infinite(first: Chemical, second: Chemical, temperature_K: float) -> Array | None:
    """Of the first in the second, and of the second in the first."""
    found = _summary(first.cas, second.cas, round(temperature_K))
    return None if found is None else np.array(found[1:])


def from_unifac(first: Chemical, second: Chemical, temperature_K: float) -> Statement | None:
    if not _TRUSTED_K[0] <= temperature_K <= _TRUSTED_K[1]:
        return None
    found = _summary(first.cas, second.cas, round(temperature_K))
    if found is None or _SPLITS <= found[0] <= _MIXES:
        return None
    reason = f"{NAME} predicts so, by a wide margin"
    return Statement(
        "miscible" if found[0] > 0 else "partially miscible", "likely", "UNIFAC", reason
    )


@remembered
def _summary(first: str, second: str, temperature_K: int) -> list[float] | None:
    """The least d ln a1 / d ln x1, then each ln γ at infinite dilution."""
    curves = _curves(first, second, temperature_K)
    if curves is None:
        return None
    # By Gibbs and Duhem, this is the same as the slope of ln(a1/a2) against ln(x1/x2).
    slopes = 1 + np.gradient(curves[0] - curves[1], LOGITS)
    return [float(slopes.min()), float(curves[0, 0]), float(curves[1, -1])]


@lru_cache(maxsize=64)
def _curves(first: str, second: str, temperature_K: float) -> Array | None:
    with LOADING:
        from thermo import unifac

        parameters = unifac.DOUFIP2016
    groups = [groups_of(cas, "MODIFIED_UNIFAC") for cas in (first, second)]
    if not all(groups) or not all(k in unifac.DOUFSG for own in groups for k in own):
        return None
    # thermo would take a missing parameter for 0.
    main = {unifac.DOUFSG[k].main_group_id for own in groups for k in own}
    if any(a != b and b not in parameters.get(a, {}) for a in main for b in main):
        return None
    model = unifac.UNIFAC.from_subgroups(
        temperature_K,
        [0.5, 0.5],
        groups,
        subgroups=unifac.DOUFSG,
        interaction_data=parameters,
        version=1,
    )
    try:
        gammas = [
            model.to_T_xs(temperature_K, x).gammas() for x in two_fractions(LOGITS).T.tolist()
        ]
    except (OverflowError, ValueError, ZeroDivisionError):
        return None
    return np.log(gammas).T if np.min(gammas) > 0 else None
