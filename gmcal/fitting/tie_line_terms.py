"""The deviations of tie-lines and tie-triangles, and the margins that keep them stable."""

from dataclasses import dataclass, replace

import numpy as np

from gmcal.equilibrium.steps import log_fractions
from gmcal.fitting import restraints
from gmcal.fitting.objective import Objective
from gmcal.fitting.population import LocalSplit, Population, Sloped, Terms
from gmcal.fitting.solid_terms import SolidTerms
from gmcal.models.liquid import Liquid, ln_gamma_recipe
from gmcal.numerics.arrays import Array, normalise_logs, spread
from gmcal.system import System
from gmcal.validation.comparison import are_short
from gmcal.validation.triangles import measured_triangles

# For equal activities: a fraction given as 0 beside one that is not, and the fraction below
# which a logarithm is less certain than the others.
_TRACE = 2e-4
_UNCERTAIN = 0.03
_LEAST_TRUST = 0.03
# A short tie-line that does not split is only a warning, and is pushed this much more gently.
_GENTLE = 0.01
_LINES_BETWEEN = 4


@dataclass(frozen=True, eq=False)
class Equilibria:
    """Measured liquids, as (components, liquids, rows). Each number counts `repeats` times, among
    the `numbers` of all the system's tie-lines."""

    x: Array
    temperatures_K: Array
    is_short: Array
    # The name of the solid that saturates each, or nothing.
    solids: Array
    repeats: float
    numbers: int
    beside_triangle: bool

    def thinned(self, most: int) -> "Equilibria":
        count = self.x.shape[2]
        if count <= most:
            return self
        length = np.abs(self.x[:, 0] - self.x[:, 1]).sum(axis=0)
        order = np.lexsort((length, self.temperatures_K))
        rows = order[spread(count, most)]
        repeats = self.repeats * count / most
        return replace(self.only(rows), repeats=repeats)

    def only(self, rows: Array) -> "Equilibria":
        return replace(
            self,
            x=self.x[..., rows],
            temperatures_K=self.temperatures_K[rows],
            is_short=self.is_short[rows],
            solids=self.solids[rows],
        )

    def flashed(
        self,
        population: Population,
        objective: Objective,
        margin: float,
        solids: SolidTerms | None = None,
    ) -> Terms:
        """After a flash that starts from the measured liquids."""
        liquid, measured = population.liquid(self.temperatures_K), population.spread(self.x)
        split = population.split(liquid, log_fractions(measured))
        deviations = split.x.scaled(1 / objective.scale(measured), measured)
        push = np.where(population.spread(self.is_short) & ~split.is_split, _GENTLE, 1.0)
        margins = [
            restraints.splitting(population, liquid, measured, split).scaled(push),
            self._room(population, liquid, split, margin),
        ]
        if solids:
            margins += solids.margins(split.plane, self.temperatures_K, self.solids.tolist())
        terms = Terms([(deviations, objective.shares[0] * self.repeats)], margins)
        if objective.name == "balanced":
            count = self.numbers / self.repeats
            misses, slopes = objective.trace_misses(measured, split.ln_x.values, count)
            terms.pulls.append(Sloped(misses, split.ln_x.scaled(slopes).slopes))
        return terms

    def without_third_liquid(self, population: Population, margin: float) -> Sloped:
        """The one margin that is asked at a temperature where nothing was measured."""
        liquid = population.liquid(self.temperatures_K)
        split = population.split(liquid, log_fractions(population.spread(self.x)))
        return self._room(population, liquid, split, margin)

    def _room(
        self, population: Population, liquid: Liquid, split: LocalSplit, margin: float
    ) -> Sloped:
        room = restraints.clearance(population, liquid, self.temperatures_K, split)
        # Beside a real triangle a third liquid is meant to come close, and scatter may even carry
        # a tie-line inside it.
        return room.scaled(0.01) if self.beside_triangle else room.scaled(1.0, margin)

    def unflashed(self, population: Population, objective: Objective) -> Terms:
        """The differences in ln(activity) at the measured liquids: smooth, and cheap, so a good
        way to a start. The margins keep g^M above the plane and humped between the liquids."""
        present = self.x.max(axis=1, keepdims=True) > 0
        ln_x = normalise_logs(log_fractions(np.where(present & (self.x == 0), _TRACE, self.x)))
        trust = self.x / (self.x + _UNCERTAIN) if objective.name != "relative" else self.x > 0
        trust = population.spread(np.maximum(trust, _LEAST_TRUST))
        liquid, ln_x = population.liquid(self.temperatures_K), population.spread(ln_x)
        ln_gamma = population.differentiate(liquid, ln_gamma_recipe, np.exp(ln_x))
        potentials, votes = ln_x + ln_gamma.values, trust**2 / (trust**2).sum(axis=1, keepdims=True)
        plane = Sloped(
            (votes * potentials).sum(axis=1), (votes[:, :, None] * ln_gamma.slopes).sum(axis=1)
        )
        imbalance = Sloped(
            potentials - plane.values[:, None], ln_gamma.slopes - plane.slopes[:, None]
        )
        weight = np.sqrt(1 / self.x.size)
        margins = [
            restraints.least_height(population, liquid, self.temperatures_K, plane).scaled(weight),
            restraints.bulge(population, liquid, np.exp(ln_x)).scaled(0.3 * weight),
        ]
        return Terms(
            [(imbalance.scaled(trust * population.spread(present) * weight), 1.0)], margins
        )


def measured_equilibria(system: System) -> list[Equilibria]:
    """The tie-lines of every isotherm, then the tie-triangles, whose sides are left out."""
    lines, triangles = [], []
    for isotherm in system.isotherms():
        ends, temperatures = isotherm.measured_ends, isotherm.tie_line_temperatures_K
        found = measured_triangles(ends)
        sides = {row for triangle in found for row in triangle.rows}
        solids = [row.solid for row in isotherm.tables[0].rows]
        rows = zip(ends, temperatures, are_short(ends), solids, strict=True)
        lines += [line for row, line in enumerate(rows) if row not in sides]
        triangles += [(triangle.liquids, temperatures[0], False, "") for triangle in found]
    numbers = sum(isotherm.measured_ends.size for isotherm in system.isotherms())
    groups = []
    for group, repeats in ((lines, 1), (triangles, 2)):
        if group:
            x, temperatures, short, named = map(np.array, zip(*group, strict=True))
            beside_triangle = bool(triangles) and group is lines
            groups.append(
                Equilibria(x.T, temperatures, short, named, repeats, numbers, beside_triangle)
            )
    return groups


def between_isotherms(lines: Equilibria, temperatures_K: Array) -> list[Equilibria]:
    """For each temperature that is not an isotherm's, a few tie-lines of the nearest one."""
    groups = []
    for t in np.setdiff1d(temperatures_K, lines.temperatures_K):
        apart = np.abs(lines.temperatures_K - t)
        near = lines.only(np.flatnonzero(apart == apart.min())).thinned(_LINES_BETWEEN)
        groups.append(replace(near, temperatures_K=np.full(near.x.shape[2], t)))
    if not groups:
        return []
    x, temperatures, short, named = (
        np.concatenate([getattr(group, name) for group in groups], axis=-1)
        for name in ("x", "temperatures_K", "is_short", "solids")
    )
    return [replace(lines, x=x, temperatures_K=temperatures, is_short=short, solids=named)]
