"""The examples with solids. Their measurements are made up: the model's own, with some scatter."""

from collections.abc import Iterator

import numpy as np

from gmcal.equilibrium.diagram import phase_diagram
from gmcal.equilibrium.flash import flash_many
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.models import Model
from gmcal.numerics.arrays import Array, spread
from gmcal.system import Composition, GivenLine, Solid, System
from gmcal.system.kinds.solid_solubility import Liquidus, SaturationPoints

MADE_UP = "Made up as an example, the measurements too; not a real mixture"


def _as_printed(x: Array, rng: np.random.Generator) -> Composition:
    """The smaller fractions are scattered and cut to three digits, and the largest is the rest."""
    printed = np.array([float(f"{v:.3g}") for v in x * np.exp(rng.normal(0, 0.003, len(x)))])
    printed[x.argmax()] = round(1 - np.delete(printed, x.argmax()).sum(), 7)
    return tuple(printed.tolist())


def _kelvins(*celsius: float) -> tuple[float, ...]:
    return tuple(map(to_kelvin, celsius))


def hydrate() -> System:
    taus = {"12": 2.2, "21": -0.2, "13": 4.6, "31": -4.4, "23": 5.5, "32": 1.5}
    values = {f"tau{ij}": tau for ij, tau in taus.items()}
    system = System(
        ("water", "alcohol A", "salt B"),
        Model.of("NRTL", 3, alpha12=0.3, alpha13=0.2, alpha23=0.2, **values),
        298.15,
        pairs={"1-2": "miscible"},
        molar_masses=(18.015, 60.0, 80.0),
        source=MADE_UP,
        solids=[Solid("salt B", (0, 0, 1), -3.6), Solid("trihydrate", (0.75, 0, 0.25), -1.62)],
    )
    diagram, rng = phase_diagram(system), np.random.default_rng(8)
    assert isinstance(diagram, TernaryDiagram)
    (liquids,) = diagram.regions
    lines = liquids.binodal[np.argsort(-np.ptp(liquids.binodal[:, :, 0], axis=1))]
    rows = [
        GivenLine(tuple(_as_printed(x, rng) for x in line), solid="trihydrate" * (k == 0))
        for k, line in enumerate(lines[spread(len(lines), 7)][:-1])
    ]
    series = []
    for solid in system.solids:
        curves = [
            one.binodal[:, one.kinds.index("liquid")]
            for one in diagram.other_regions
            if solid.name in one.names
        ]
        # Less the liquids of the tie-line that has the solid.
        x = np.vstack([curve[spread(len(curve), 5)] for curve in curves])
        x = x[np.abs(x[:, None] - lines[0]).max(axis=2).min(axis=1) > 1e-6]
        columns = np.transpose([_as_printed(one, rng) for one in x[x[:, 1].argsort()]])
        name = f"solubility of {solid.name}"
        series.append(SaturationPoints(name, (298.15,) * len(x), solid.name, *columns))
    return system.with_rows(rows).with_series(series)


def monotectic() -> System:
    system = System(
        ("solvent A", "solute B"),
        Model.of("NRTL", 2, "A/T", A12=470, A21=340, alpha12=0.2),
        molar_masses=(60.0, 150.0),
        source=MADE_UP,
        solids=[
            Solid("solvent A", (1, 0), melting_K=290.15, fusion_J_mol=6000),
            Solid("solute B", (0, 1), melting_K=335.15, fusion_J_mol=11000),
        ],
    )
    rng = np.random.default_rng(8)

    def liquids(x1: float, temperatures: tuple[float, ...]) -> list[list[Composition]]:
        splits = flash_many(system, [(x1, 1 - x1)] * len(temperatures), temperatures)
        return [[_as_printed(x, rng) for x in one.phases if x.max() < 1] for one in splits]

    warm = _kelvins(52, 59, 66, 72, 77)
    rows = [GivenLine(tuple(x), t) for x, t in zip(liquids(0.53, warm), warm, strict=True)]
    series = [
        Liquidus(f"liquidus of {name}", t, name, tuple(x[0] for (x,) in liquids(feed, t)))
        for name, feed, t in (
            ("solute B", 0.01, _kelvins(15, 22, 29, 36, 42, 46, 51, 55, 59)),
            ("solvent A", 0.999, _kelvins(13, 14.5, 16)),
        )
    ]
    return system.with_rows(rows).with_series(series)


def with_solids() -> Iterator[tuple[str, System]]:
    yield "ternary_hydrate", hydrate()
    yield "binary_monotectic", monotectic()
