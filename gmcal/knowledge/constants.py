"""A compound's constants from the packages chemicals and thermo, with their sources."""

import math
import re
from functools import cache
from typing import Any

from gmcal.knowledge.names import Chemical
from gmcal.knowledge.storage import LOADING, package_folder, remembered
from gmcal.knowledge.unifac import groups_of
from gmcal.system import Constant, VapourPressure
from gmcal.system.component import MOLAR_MASS, UNITS

CHEMSEP = "ChemSep"
_SOURCES = {
    "IUPAC": "IUPAC reviews of critical properties",
    "CRC": "CRC Handbook",
    "CRC_ORG": "CRC Handbook",
    "CRC_INORG": "CRC Handbook",
    "HEOS": "reference equation of state",
    "WEBBOOK": "NIST WebBook",
    "OPEN_NTBKM": "Open Notebook Science melting points",
    "YAWS": "Yaws",
    "COMMON_CHEMISTRY": "CAS Common Chemistry",
    "PD": "Passut and Danner",
    "MATTHEWS": "Mathews",
    "PINAMARTINES": "Piña-Martinez et al.",
    "PSRK": "Horstmann et al. (PSRK)",
    "JOBACK": "estimated by Joback's method",
    "WILSON_JASPERSON": "estimated by Wilson and Jasperson's method",
    "ACENTRIC_DEFINITION": "from the vapour pressure",
}
# The function of chemicals that gives each, and what turns its SI value into gmcal's unit.
_TABULATED = {
    "critical temperature": ("Tc", 1.0),
    "critical pressure": ("Pc", 1e-3),
    "acentric factor": ("omega", 1.0),
    "melting point": ("Tm", 1.0),
    "heat of fusion": ("Hfus", 1.0),
}
# Some rows of the Antoine tables are wrong, a few by powers of ten. One is not used if it misses
# the normal boiling point by this factor in pressure, where that lies this near to its range.
_MISPRINT_FACTOR, _NEAR_RANGE_K = 1.5, 30.0
# Helium-3 has the lowest there is. One table gives phenanthrene 0.869 K.
_LEAST_CRITICAL_K = 3.0


def constant(chemical: Chemical, key: str) -> Constant | None:
    if key == MOLAR_MASS:
        return Constant(round(chemical.molar_mass, 4), "from the formula")
    found = _constant(chemical.cas, key, chemical.molar_mass)
    return Constant(*found) if found else None


def all_constants(chemical: Chemical) -> dict[str, Constant]:
    return {key: found for key in UNITS if (found := constant(chemical, key))}


def vapour_pressure(chemical: Chemical, range_K: tuple[float, float]) -> VapourPressure | None:
    """The first equation that holds over these temperatures, or else the one that comes nearest."""
    options = [
        VapourPressure(equation, tuple(constants), "Pa", "K", (low, high), source)
        for equation, constants, low, high, source in _vapour_pressures(chemical.cas)
    ]

    def shortfall(option: VapourPressure) -> float:
        low, high = option.range_K or range_K
        return max(low - range_K[0], 0) + max(range_K[1] - high, 0)

    return min(options, key=shortfall, default=None)


@remembered
def _constant(cas: str, key: str, molar_mass: float) -> tuple[float, str] | None:
    with LOADING:
        if key in ("r", "q"):
            value, source = _size(cas, key)
        elif key == "molar volume":
            value, source = _molar_volume(cas, molar_mass)
        else:
            import chemicals

            name, scale = _TABULATED[key]
            methods = getattr(chemicals, f"{name}_methods")(cas)
            if name == "Tc":
                methods = [one for one in methods if chemicals.Tc(cas, one) > _LEAST_CRITICAL_K]
            value = scale * getattr(chemicals, name)(cas, methods[0]) if methods else math.nan
            source = (
                _SOURCES.get(methods[0], methods[0].replace("_", " ").title()) if methods else ""
            )
    is_usable = math.isfinite(value) and (value > 0 or key == "acentric factor")
    return (float(f"{value:.6g}"), source) if is_usable else None


def _size(cas: str, key: str) -> tuple[float, str]:
    """ChemSep's are the values that papers use, which for alcohols are not the sums of groups."""
    listed = _chemsep().get(cas, {})
    if "UniquacR" in listed and "UniquacQ" in listed:
        return float(listed[f"Uniquac{key.upper()}"]), CHEMSEP
    from thermo import unifac

    groups = groups_of(cas, "UNIFAC")
    if not groups or not all(group in unifac.UFSG for group in groups):
        return math.nan, ""
    return unifac.UNIFAC_RQ(groups)[key == "q"], "sum of UNIFAC's groups"


def _molar_volume(cas: str, molar_mass: float) -> tuple[float, str]:
    if volume := _chemsep().get(cas, {}).get("WilsonVolume"):
        return 1000 * float(volume), CHEMSEP
    state = " of the solid" * (_in_handbook(cas, "Tm") > 303)
    return 1000 * molar_mass / _in_handbook(cas, "rho"), f"density{state} in the CRC Handbook"


def _in_handbook(cas: str, column: str) -> float:
    """In SI units, from the CRC Handbook's organic compounds."""
    from chemicals import miscdata

    table = miscdata.CRC_organic_data
    return float(table.at[cas, column]) if cas in table.index else math.nan


@cache
def _chemsep() -> dict[str, dict[str, str]]:
    """A few fields of each compound in ChemSep's databank, by CAS number."""
    files = sorted((package_folder("chemicals") / "Misc").glob("ChemSep*.xml"))
    text = files[-1].read_text(encoding="latin-1") if files else ""
    field = re.compile(r'<(UniquacR|UniquacQ|WilsonVolume|CAS) [^>]*value="([^"]+)"')
    pressure = re.compile(
        r'<VaporPressure [^>]*"Pa"\s*>\s*<eqno value="101" />'
        + "".join(rf'\s*<{tag} [^>]*value="([^"]+)" />' for tag in (*"ABCDE", "Tmin", "Tmax"))
    )
    compounds = (
        dict(field.findall(part)) | {"VaporPressure": " ".join(*pressure.findall(part)[:1] or [""])}
        for part in text.split("<compound>")
    )
    return {fields["CAS"]: fields for fields in compounds if "CAS" in fields}


@remembered
def _vapour_pressures(cas: str) -> list[tuple[str, list[float], float, float, str]]:
    """In Pa and K, the widest range first."""
    with LOADING:
        from chemicals import vapor_pressure as tables

        sources: list[tuple[Any, str, list[str], str]] = [
            (
                tables.Psat_data_Perrys2_8,
                "DIPPR 101",
                [f"C{k}" for k in range(1, 6)],
                "Perry's Handbook",
            ),
            (tables.Psat_data_AntoinePoling, "Antoine", [*"ABC"], "Poling et al."),
            (tables.Psat_data_Landolt_Antoine, "Antoine ln", [*"ABC"], "Landolt-Börnstein"),
        ]
        boiling_K = _in_handbook(cas, "Tb")
    found = []
    for table, equation, columns, source in sources:
        if cas in table.index:
            *constants, low, high = (float(table.at[cas, c]) for c in (*columns, "Tmin", "Tmax"))
            if not all(map(math.isfinite, (*constants, low, high))):
                continue
            if "Antoine" in equation and low - _NEAR_RANGE_K <= boiling_K <= high + _NEAR_RANGE_K:
                kPa = VapourPressure(equation, tuple(constants), "Pa", "K").kPa(boiling_K)
                if not 1 / _MISPRINT_FACTOR < kPa / 101.325 < _MISPRINT_FACTOR:
                    continue
            found.append((equation, constants, low, high, source))
    # A last resort, so that it changes the choice for no compound that the handbooks have.
    if not found and (listed := _chemsep().get(cas, {}).get("VaporPressure")):
        *constants, low, high = map(float, listed.split())
        found.append(("DIPPR 101", constants, low, high, CHEMSEP))
    return found
