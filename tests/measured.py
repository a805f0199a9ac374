"""The outside measurements as systems with no parameters, and data generated from the cases."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

import gmcal
from gmcal.files import read_thermoml
from gmcal.models import Model
from gmcal.system import (
    ExcessEnthalpy,
    FitSettings,
    System,
    TieLine,
    VapourLiquid,
    VapourPressure,
    mass_to_mole,
)
from tests.shared_data import SHARED, outside
from tests.systems import benchmark_system, case_system, rows_of

TERNARIES = (
    "acetonitrile_cyclohexene_water_LLL",
    "aniline_toluene_heptane",
    "benzene_cyclohexane_dmso_two_nrtl_sets",
    "dec_dmc_water",
    "hexane_benzene_sulfolane_two_nrtl_sets",
    "triacetin_decane_water_LLL",
    "water_aceticacid_cyclohexanone",
    "water_butanol_hexane_313K",
    "water_butanol_methylbutanol",
    "water_nacl_propanol_LLS",
)
BINARIES = (
    "butanol_water_UCST",
    "butoxyethanol_water_closed_loop",
    "cyclohexane_methanol_UCST",
    "guaiacol_water_nrtl",
    "m_cresol_water_nrtl",
    "o_cresol_water_nrtl",
    "p_cresol_water_nrtl",
    "propoxypropanol_water_LCST",
)
VAPOUR_SETS = ("butanol_water_Txy", "tertbutanol_water_Txy", "tertbutanol_ethylhexanol_Txy")

_MOLAR_MASSES = {"2-butoxyethan-1-ol": 118.17, "1-propoxy-2-propanol": 118.17, "water": 18.015}
# UNIQUAC's r and q from UNIFAC's groups, and the liquid's volume in cm³/mol.
_SIZES = {
    "water": (0.92, 1.40, 18.07),
    "butan-1-ol": (3.4543, 3.052, 91.97),
    "2-methylpropan-2-ol": (3.4528, 3.128, 94.88),
    "2-ethyl-1-hexanol": (6.1511, 5.208, 157.1),
    "hexane": (4.4998, 3.856, 131.6),
}
# As tabulated in the chemicals package, from Perry's Handbook, Poling et al. and Landolt-Börnstein.
VAPOUR_PRESSURES = {
    "water": VapourPressure("DIPPR 101", (73.649, -7258.2, -7.3037, 4.1653e-6, 2), "Pa"),
    "butan-1-ol": VapourPressure("Antoine", (9.6493, 1395.14, -90.411), "Pa"),
    "2-methylpropan-2-ol": VapourPressure("Antoine", (9.44484, 1154.48, -95.5), "Pa"),
    "2-ethyl-1-hexanol": VapourPressure("Antoine ln", (20.266, 2738.605, -141.0), "Pa"),
}


def ternary_isotherms(name):
    """Read as mole fractions, which the two sets labelled as mass fractions fit better."""
    data, rows = outside("measured", name), defaultdict(list)
    for line in data["tie_lines"]:
        # One set was boiled, within a kelvin, and counts as one isotherm.
        rows[361.3 if "LLS" in name else line["T_K"]] += rows_of(line["phases"])
    return [System(data["components"], Model.of("NRTL", 3), t, lines) for t, lines in rows.items()]


def binary(name):
    data = outside("measured", name)
    by_mass = data["basis"].startswith("Mass")
    masses = [_MOLAR_MASSES[component] if by_mass else 1 for component in data["components"]]
    lines = [
        TieLine(*(mass_to_mole((x, 1 - x), masses) for x in ends), t)
        for t, *ends in data["tie_lines"]
        if None not in ends
    ]
    form = "extended" if len(lines) > 6 else "a+b/T"
    return System(data["components"], Model.of("NRTL", 2, form), tie_lines=lines)


def blank_model(name, components, form):
    columns = {"UNIQUAC": {"r": 0, "q": 1}, "Wilson": {"v": 2}}.get(name, {})
    sizes = {
        f"{stem}{k + 1}": _SIZES[component][column]
        for stem, column in columns.items()
        for k, component in enumerate(components)
    }
    return Model.of(name, 2, form, **sizes, **({"alpha12": 0.3} if name == "NRTL" else {}))


def with_free_alpha(model):
    return FitSettings(tuple(p.name for p in model.parameters if p.role != "structure"))


def vapour_system(name, model):
    """With its tie-lines, if it has any and the model can split."""
    data = outside("measured", name)
    boiling, vapour = (
        np.array(next(t["rows"] for t in data["tables"] if word in t["columns"][1]))
        for word in ("Boiling", "Gas")
    )
    x1, t = boiling.T
    series = VapourLiquid("T-x-y", t, np.full(len(t), 101.3), x1, vapour[:, 1])
    components = data["components"]
    branches = [t["rows"] for t in data["tables"] if "Liquid mixture" in t["columns"][0]]
    rows = zip(*branches, strict=True) if model != "Wilson" else ()
    lines = [TieLine((a, 1 - a), (b, 1 - b), t) for (t, a), (_, b) in rows]
    blank = blank_model(model, components, "a+b/T" if lines or "ethylhex" in name else "A/T")
    return System(
        components,
        blank,
        fit_settings=with_free_alpha(blank),
        tie_lines=lines,
        series=[series],
        vapour_pressures=[VAPOUR_PRESSURES[component] for component in components],
    )


def enthalpy_system(model):
    data = outside("measured", "butanol_hexane_HE")
    x1, heat = np.array(data["tables"][0]["rows"]).T
    series = ExcessEnthalpy("HE", np.full(len(x1), 298.15), x1, 1000 * heat)
    blank = blank_model(model, data["components"], "a+b/T")
    return System(
        data["components"],
        blank,
        series=[series],
        pairs={"1-2": "miscible"},
        fit_settings=with_free_alpha(blank),
    )


def thermoml_systems():
    """Each imported system that has liquid-liquid data, under its file's name and its own."""
    return {
        f"{file.stem}: {found.title}": replace(
            found.system,
            tie_lines=[replace(line) for line in found.system.tie_lines],
            series=[s for s in found.system.series if s.kind == "solubility"],
            solids=(),
        )
        for file in sorted((SHARED / "thermoml").glob("*.xml"))
        for found in read_thermoml(file).systems
        if found.system.tie_lines or any(s.kind == "solubility" for s in found.system.series)
    }


def forgetting(system, tie_lines):
    """These tie-lines, with all that a fit should find taken out of the model."""
    model = system.model
    kept = {
        p.name: model.values[p.name] for p in model.parameters if p.role in ("shape", "structure")
    }
    blank = Model.of(model.equation, model.size, model.form.name, **kept)
    return System(system.components, blank, system.temperature_K, tie_lines)


def generated(name):
    """A case's own tie-lines and triangles, rounded as a paper would print them."""
    system = case_system(name)
    diagram, lines = gmcal.phase_diagram(system), []
    for region in diagram.regions:
        count = 9 // len(diagram.regions)
        for k in np.linspace(0, len(region.binodal) - 1, count + 2)[1:-1].astype(int):
            lines += rows_of(region.binodal[k].round(5))
    for triangle in diagram.three_phase:
        lines += rows_of(triangle.round(5))
    return forgetting(system, lines)


def generated_quaternary(count=29):
    system = benchmark_system(outside("benchmarks", "tessier2000_problem2"))
    feeds = np.random.default_rng(0).dirichlet([1, 1, 2, 4], 200)
    splits = [split.phases for split in gmcal.flash_many(system, feeds) if len(split.phases) == 2]
    return forgetting(system, [TieLine(*phases.round(5)) for phases in splits[:count]])
