"""What the workbooks in tests/data/formats/2 hold. Neither they nor an entry may ever change."""

from gmcal.models import Model
from gmcal.system import (
    BinodalPoints,
    CloudPoints,
    Component,
    Constant,
    GivenLine,
    Liquidus,
    LowerCritical,
    SaturationPoints,
    Solid,
    System,
    TernaryVapourLiquid,
    TieLines,
    UpperCritical,
    VapourLiquid,
    VapourPressure,
)

WATER = Component(
    "water",
    "XLYOFNOQVPJJNP-UHFFFAOYSA-N",
    {
        "molar mass": Constant(18.0153, "from the formula"),
        "r": Constant(0.92, "ChemSep"),
        "melting point": Constant(273.15),
        "acentric factor": Constant(-0.1, "=made up"),
    },
    VapourPressure("Antoine", (8.07, 1730.6, 233.4), "mmHg", "°C", (274, 373), "A handbook"),
)

SYSTEMS = {
    "chemicals": System(
        model=Model.of("UNIQUAC", 3, tau12=0.5, r1=0.92, q1=1.4),
        temperature_K=300,
        substances=[WATER, Component("oil", "none", {"molar mass": Constant(880)}), Component("c")],
    )
    .noting("fit warning", ["One warning.", "Another."])
    .noting("prediction", ["UNIFAC"], (0, 1)),
    "as_given": System(
        ("a", "b", "c"),
        Model.of("NRTL", 3, "A/T").in_unit("J/mol").with_shown({"A12": -850, "A31": 13500}),
        350,
        data=[
            TieLines(
                None,
                (
                    GivenLine(
                        ((0.3, 0.4, 0.301), (0.9, 0.02, 0.08)), 349, True, 101.3, (0.4, 0.3, 0.3)
                    ),
                    GivenLine(((0.1, 0.8, 0.1), (0.95, 0.01, 0.04)), 352.5, True),
                ),
            ),
            BinodalPoints(
                "titration", (350, 350), (0.5, 0.4), (0.2, 0.3), (0.3, 0.3), by_mass=True
            ),
        ],
    ),
    "compared": System(
        ("a", "b", "c"),
        Model.of("NRTL", 3, tau23=2.5, tau32=1.6),
        300,
        comparison=Model.of("NRTL", 3, "A/T").in_unit("cal/mol").with_shown({"A23": 1500.5}),
    ),
    "cloud_points": System(
        ("a", "b"),
        Model.of("UNIQUAC", 2, "quadratic", r1=2, q1=2, r2=3, q2=3)
        .in_unit("cal/mol")
        .with_shown({"A12": 120.5, "B21": -0.4}),
        series=[
            CloudPoints("clouds", (300, 310), (0.2, 0.7)),
            UpperCritical("top", (320,), (None,)),
            LowerCritical("foot", (280,), (0.4,)),
        ],
    ),
}

SOLIDS = (
    Solid("salt", (0, 0, 1), -3.6, fusion_J_mol=-2500.5, at_K=298.15),
    Solid("=hydrate", (10 / 11, 0, 1 / 11)),
    Solid("ice", (1, 0, 0), melting_K=273.15, fusion_J_mol=6010, source="A handbook"),
)
_ENDS = (0.8, 0.05, 0.15), (0.3, 0.69, 0.01)
_X = (0.9, 0.7), (0.02, 0.2), (0.08, 0.1)


def _salted(by_mass):
    rows = (
        GivenLine(((0.9, 0.06, 0.04), (0.5, 0.48, 0.02)), by_mass=by_mass),
        GivenLine(_ENDS, by_mass=by_mass, solid="salt"),
    )
    boiling = GivenLine(_ENDS, 361.2, by_mass, 101.3, (0.55, 0.45, 0), solid="=hydrate")
    y = (0.6, None), (0.4, None), (0, None)
    return System(
        ("a", "b", "c"),
        Model.of("NRTL", 3),
        298.15,
        molar_masses=(18.015, 60.1, 58.44),
        solids=SOLIDS,
        data=[
            TieLines(None, rows),
            TieLines(360, (boiling,)),
            SaturationPoints("salted", (298.15, 308), "=hydrate", *_X, by_mass=by_mass),
            TernaryVapourLiquid(
                "boiling", (365, 362), (100, 100), *_X, *y, by_mass=by_mass, vapour_by_mass=by_mass
            ),
        ],
    )


SYSTEMS |= {
    "solids": _salted(False),
    "solids_by_mass": _salted(True),
    "liquidus": System(
        ("a", "b"),
        Model.of("NRTL", 2, "A/T"),
        solids=[Solid("b", (0, 1), melting_K=314, fusion_J_mol=11500)],
        data=[
            TieLines(None, (GivenLine(((0.98, 0.02), (0.7, 0.3)), 274.5, solid="b"),)),
            Liquidus("freezing", (300, 290), "b", (0.15, 0.3)),
        ],
    ),
}


def _numbered(name):
    """Every parameter differs, so that none can be read for another."""
    blank = Model.of(name, 3)
    return Model.of(name, 3, **{key: (20 + k) / 100 for k, key in enumerate(blank.values)})


_CRITICAL = {"Tc1": 304.13, "Pc1": 7377, "omega1": 0.224, "Tc2": 617.7, "Pc2": 2103, "omega2": 0.49}
SYSTEMS |= {
    "peng_robinson": System(
        ("a", "b"),
        Model.of("Peng-Robinson", 2, "linear", k12=0.11, kT12=2e-4, **_CRITICAL),
        series=[VapourLiquid("pressed", (344, 344), (4000, 8000), (0.3, 0.55), (0.998, None))],
    ),
    **{
        name.replace(" ", "_"): System(("a", "b", "c"), _numbered(name), 298.15)
        for name in ("Margules", "van Laar", "NRTL-x", "NRTL-2alpha", "NRTL-Wohl", "NRTL-Wohl-all")
    },
}
