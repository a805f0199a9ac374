"""Which parameters a fit may change, and the coordinates in which it searches.

A coordinate is about 1 for a change that matters. For an interaction, the first is its value at
the mean temperature and the others its trend and bends, so that the terms of a + b/T + e ln T,
which nearly cancel, do not make the search ill-conditioned.
"""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from gmcal.errors import InputError
from gmcal.fitting.derivatives import with_parameter_slopes
from gmcal.models import Liquid, Model
from gmcal.models.liquid import ln_gamma_recipe
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.simplex import lattice
from gmcal.system import ExcessEnthalpy, System

# Temperatures closer than this count as one: they cannot show a trend.
_SAME_K = 2.0
_LEAST_SPAN_K = 20.0
# Rounding a fitted parameter may move its coordinate by this much.
_ROUNDING = 1e-7


def free_parameters(system: System) -> tuple[str, ...]:
    """Those that the settings name; by default the interactions, with no more terms of
    T-dependence than the data have temperatures, and what a model adds to NRTL."""
    model, chosen = system.model, system.fit_settings.free
    if chosen is not None:
        _require_known(model, chosen)
        return tuple(p.name for p in model.parameters if p.name in chosen)
    beyond = [term.stem for term in model.form.terms[_temperature_count(system) :]]
    return tuple(
        p.name for p in model.parameters if p.is_fitted_by_default and p.stem not in beyond
    )


def _require_known(model: Model, names: Sequence[str]) -> None:
    if unknown := [name for name in names if name not in model.values]:
        raise InputError(
            f"The fit's settings name {', '.join(unknown)}, but the parameters of {model.name} "
            f"({model.form.name}) are {', '.join(model.values)}."
        )


def _temperature_count(system: System) -> int:
    temperatures = [
        *system.tie_line_temperatures_K,
        *(other.temperature_K for other in system.other_isotherms),
        *(t for series in system.series for t in series.temperature_K),
    ]
    count, last = 0, -math.inf
    for temperature in sorted(temperatures):
        if temperature - last >= _SAME_K:
            count, last = count + 1, temperature
    # An enthalpy is a slope in temperature.
    return max(count, 1) + any(isinstance(series, ExcessEnthalpy) for series in system.series)


class Space:
    """Points are rows of coordinates, one for each of `parameters`."""

    def __init__(self, system: System, held: frozenset[str] = frozenset()) -> None:
        self.model = model = system.model
        names = [name for name in free_parameters(system) if name not in held]
        if not names:
            raise InputError("Every parameter is fixed, so there is nothing to fit.")
        self.indices = tuple(k for k, p in enumerate(model.parameters) if p.name in names)
        self.parameters = [model.parameters[k] for k in self.indices]
        self.is_logarithmic = np.array([p.positive or p.role == "factor" for p in self.parameters])
        self.limits = self._limits(system)
        low, high = system.judged_range_K
        reach = max(high - low, _LEAST_SPAN_K) / 2
        self._temperatures = (low + high) / 2 + np.linspace(-reach, reach, 21)

        # coordinates = matrix @ values + offset; `levels` are the interactions' first coordinates.
        self._matrix, self._offset = np.eye(len(names)), np.zeros(len(names))
        self.levels: dict[int, tuple[int, ...]] = {}
        if model.equation.is_users:
            self._scale_by_effect()
        else:
            self._orthogonalise()
        self._inverse = np.linalg.inv(self._matrix)
        ends = np.sort(self._transformed(self.limits) * np.diag(self._matrix), axis=0)
        self.bounds = (ends[0] + self._offset, ends[1] + self._offset)

    @property
    def trend_steepness(self) -> Array:
        """For each coordinate that is a trend or a bend, about what a value of 1 changes its
        interaction by for each 1 % of T; else 0."""
        is_trend = [
            p.role == "interaction" and k not in self.levels for k, p in enumerate(self.parameters)
        ]
        return np.asarray(
            np.array(is_trend) * 0.01 * self._temperatures.mean() / self._temperatures.std()
        )

    def _limits(self, system: System) -> Array:
        """(2, free): the least and the greatest value of each."""
        given = {name: (low, high) for name, low, high in system.fit_settings.bounds}
        _require_known(self.model, list(given))
        limits = []
        for parameter, logarithmic in zip(self.parameters, self.is_logarithmic, strict=True):
            value = self.model.values[parameter.name]
            low, high = parameter.bounds or (-math.inf, math.inf)
            usual = min(low, value), max(high, value)
            low, high = given.get(parameter.name, usual)
            # An end that the user left open keeps the usual limit, if that leaves any room.
            low = usual[0] if low == -math.inf and usual[0] < high else low
            high = usual[1] if high == math.inf and usual[1] > low else high
            if not low <= high or (logarithmic and high <= 0):
                raise InputError(f"The bounds {low:g} to {high:g} leave no {parameter.label}.")
            limits.append((low, high))
        return np.array(limits).T

    def _orthogonalise(self) -> None:
        def group(k: int) -> object:
            parameter = self.parameters[k]
            return parameter.components if parameter.role == "interaction" else k

        terms = {term.stem: term for term in self.model.form.terms}
        for _, members in groupby(range(len(self.parameters)), group):
            # A bounded term goes last and stays a coordinate of its own, so its bounds are a box.
            rows = sorted(members, key=self._is_bounded)
            first = self.parameters[rows[0]]
            if first.role != "interaction":
                if first.role == "correction":
                    self._matrix[rows[0], rows[0]] = 1 / first.step
                    self._offset[rows[0]] = -first.default / first.step
                elif not self.is_logarithmic[rows[0]] and first.bounds:
                    self._matrix[rows[0], rows[0]] = 6 / (first.bounds[1] - first.bounds[0])
                continue
            ones = np.ones_like(self._temperatures)
            factors = {stem: ones * term.factor(self._temperatures) for stem, term in terms.items()}
            free = np.stack([factors.pop(self.parameters[k].stem) for k in rows], axis=1)
            basis, triangle = np.linalg.qr(free / math.sqrt(len(ones)))
            signs = np.sign(np.diag(triangle))
            basis, triangle = basis * signs, triangle * signs[:, None]
            pair = first.name[len(first.stem) :]
            fixed = sum((self.model.values[s + pair] * f for s, f in factors.items()), 0 * ones)
            for place, k in enumerate(rows):
                triangle[place, place + 1 :] *= not self._is_bounded(k)
            self._matrix[np.ix_(rows, rows)] = triangle
            self._offset[rows] = basis.T @ fixed / math.sqrt(len(ones))
            self.levels[rows[0]] = first.components

    def _is_bounded(self, k: int) -> bool:
        return bool(np.isfinite(self.limits[:, k]).any())

    @quietly
    def _scale_by_effect(self) -> None:
        """Nothing is known of a user's parameters, so their unit is what changes ln γ by 1."""
        size, model = self.model.size, self.model
        x = (lattice(size, 3) + 0.05) / (3 + 0.05 * size)
        recipe = with_parameter_slopes(ln_gamma_recipe, self.indices)
        for stand_in in (None, 1.0):
            numbers = np.array(model.numbers)
            if stand_in:
                numbers[list(self.indices)] = stand_in
            liquid = Liquid(model.structure, self._temperatures.mean(), list(numbers))
            slopes = liquid.evaluate(recipe, x)[size:].reshape(size, len(self.indices), -1)
            effect = np.abs(slopes).max(axis=(0, 2))
            if np.all(np.isfinite(effect) & (effect > 0)):
                break
        self._matrix = np.diag(np.where(np.isfinite(effect) & (effect > 0), effect, 1.0))
        self.levels = dict.fromkeys(range(len(self.indices)), ())

    @quietly
    def _transformed(self, values: Array) -> Array:
        return np.where(self.is_logarithmic, np.log(np.maximum(values, 0)), values)

    def point_of(self, model: Model) -> Array:
        """Where a model with the same parameters lies; NaN for a value that cannot be."""
        values = self._transformed(np.array([model.values[p.name] for p in self.parameters]))
        finite = np.isfinite(values)
        return np.where(finite, self._matrix @ np.where(finite, values, 0) + self._offset, np.nan)

    @quietly
    def values_at(self, points: Array) -> tuple[Array, Array]:
        """The free parameters at each point, and their (points, free, coordinates) slopes."""
        values = (points - self._offset) @ self._inverse.T
        values = np.where(self.is_logarithmic, np.exp(values), values)
        return values, np.where(self.is_logarithmic, values, 1)[..., None] * self._inverse

    def units(self, model: Model) -> Array:
        """The change in each parameter that alone moves the point by 1."""
        values = np.array([model.values[p.name] for p in self.parameters])
        scale = np.where(self.is_logarithmic, np.abs(values), 1)
        return np.asarray(scale / np.linalg.norm(self._matrix, axis=0))

    def model_at(self, point: Array) -> Model:
        """Rounded to the digits that matter, so that a printed set is exactly the one judged."""
        names = [parameter.name for parameter in self.parameters]
        values = self.values_at(point[None])[0][0].tolist()
        units = self.units(self.model.with_values(dict(zip(names, values, strict=True))))
        decimals = -np.floor(np.log10(np.maximum(units * _ROUNDING, 1e-300))).astype(int)
        rounded = np.clip(list(map(round, values, decimals.tolist())), *self.limits)
        return self.model.with_values(dict(zip(names, rounded.tolist(), strict=True)))

    def allows(self, model: Model) -> bool:
        """Whether a model keeps to the bounds, and to the values of the fixed parameters."""
        free, numbers = list(self.indices), np.array(model.numbers)
        inside = (self.limits[0] <= numbers[free]) & (numbers[free] <= self.limits[1])
        fixed = np.delete(numbers, free), np.delete(self.model.numbers, free)
        return bool(inside.all()) and np.array_equal(*fixed)

    def involves(self, pair: tuple[int, int]) -> Array:
        """Which coordinates belong to a pair."""
        return np.array([parameter.owners == pair for parameter in self.parameters])
