"""What the workbooks in tests/data/formats/2 hold. Neither they nor this may ever change."""

from gmcal.models import Model
from gmcal.system import Component, Constant, System, VapourPressure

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
}
