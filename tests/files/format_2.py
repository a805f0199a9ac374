"""What the workbooks in tests/data/formats/2 hold. Neither they nor an entry may ever change."""

from gmcal.models import Model
from gmcal.system import (
    BinodalPoints,
    CloudPoints,
    Component,
    Constant,
    GivenLine,
    LowerCritical,
    System,
    TieLines,
    UpperCritical,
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
