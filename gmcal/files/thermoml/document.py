"""Parses a ThermoML file into tables. It need not be valid against the schema."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring

from gmcal.errors import InputError
from gmcal.files.cells.containers import decode
from gmcal.files.cells.fractions import HIGHEST_LIMIT


class Quantity(NamedTuple):
    """Temperature and pressure have neither phase nor compound, whatever the file says."""

    name: str
    phase: str = ""
    compound: str = ""


TEMPERATURE = Quantity("Temperature, K")
PRESSURE = Quantity("Pressure, kPa")
MOLE_FRACTION, MASS_FRACTION = "Mole fraction", "Mass fraction"
CLOUD_POINT = "Liquid-liquid equilibrium temperature, K"
CONSOLUTE = {"Upper consolute temperature, K": "UCST", "Lower consolute temperature, K": "LCST"}
_PLAIN_START = re.compile(rb'<\?xml [^>]*encoding="(?i:utf-8)"')
_NAMESPACE = re.compile(rb' xmlns="[^"]*"')
_SAME_AS = {
    TEMPERATURE.name: TEMPERATURE,
    **dict.fromkeys((CLOUD_POINT, *CONSOLUTE), TEMPERATURE),
    "Boiling temperature at pressure P, K": TEMPERATURE,
    **{
        f"{point} temperature, K": TEMPERATURE
        for point in (
            *("Solid-liquid equilibrium", "Normal melting", "Eutectic", "Monotectic", "Peritectic"),
            *("Triple point", "Quadruple (quintuple) point"),
        )
    },
    PRESSURE.name: PRESSURE,
    "Vapor or sublimation pressure, kPa": PRESSURE,
}


@dataclass(frozen=True)
class Compound:
    name: str
    molar_mass: float | None
    inchikey: str = ""
    is_salt: bool = False


@dataclass(frozen=True, eq=False)
class DataSet:
    """Each row holds the constraints too. `pure_liquid` is a compound that is a phase by itself.
    `crystals` has each solid phase, with its compound if it is a pure one. `solvents` are the
    compounds on which a molality or a ratio is based, where the file names them."""

    number: str
    compounds: tuple[str, ...]
    phases: frozenset[str]
    pure_liquid: str | None
    properties: tuple[str, ...]
    rows: tuple[dict[Quantity, float], ...]
    crystals: frozenset[tuple[str, str]]
    solvents: dict[Quantity, tuple[str, ...]]

    @property
    def liquids(self) -> list[str]:
        return sorted(p for p in self.phases if re.fullmatch(r"Liquid( mixture \d)?", p))


@dataclass(frozen=True)
class Document:
    citation: str
    doi: str
    compounds: dict[str, Compound]
    data_sets: tuple[DataSet, ...]
    notes: tuple[str, ...]


def parse(content: bytes) -> Document:
    root, notes = _root(content)
    for element in root.iter() if "}" in root.tag else ():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise InputError(f"This is not a ThermoML file: it holds <{root.tag}>, not <DataReport>.")
    compounds = {
        key: _compound(element) for element in root.findall("Compound") for key in _keys(element)
    }
    _name_alike(root)
    elements = root.findall("PureOrMixtureData")
    data_sets = tuple(_data_set(element, n) for n, element in enumerate(elements, 1))
    if root.find("ReactionData") is not None:
        notes.append("The file's data on reactions were not read.")
    citation = root.find("Citation")
    return Document(
        _citation(citation), _text(citation, "sDOI"), compounds, data_sets, tuple(notes)
    )


def _name_alike(root: Element) -> None:
    """One data set may refer to a compound by its index, and the next by its RegNum."""
    compounds = root.findall("Compound")
    first = {key: keys[0] for keys in map(_keys, compounds) for key in keys}
    if len(first) == len(compounds):
        return
    for data_set in root.findall("PureOrMixtureData"):
        for element in list(data_set.iter()):
            if known := next((first[key] for key in _keys(element) if key in first), None):
                element.set("compound", known)


def _root(content: bytes) -> tuple[Element, list[str]]:
    from defusedxml import DefusedXmlException, ElementTree

    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return _from_json(content), []
    # With no document type there are no entities, and the standard parser is five times as fast.
    if b"<!DOCTYPE" not in content and b"\0" not in content:
        with suppress(ParseError, LookupError, ValueError):
            if _PLAIN_START.match(content):
                return fromstring(_NAMESPACE.sub(b"", content, 1)), []
    try:
        try:
            return ElementTree.fromstring(content), []
        except DefusedXmlException:
            raise
        except (ParseError, LookupError, ValueError):
            # Some files of the archive have stray bytes in their titles and abstracts.
            text = re.sub("[\0-\x08\x0b\x0c\x0e-\x1f]", " ", _decode_leniently(content)).lstrip()
            note = "The file is malformed (invalid UTF-8 or stray characters); it was read anyway."
            return ElementTree.fromstring(text), [note]
    except DefusedXmlException:
        raise InputError("The file declares XML entities, which gmcal does not expand.") from None
    except ParseError as error:
        raise InputError(f"This is not a ThermoML file, or it is damaged: {error}.") from None


def _from_json(content: bytes) -> Element:
    """The archive's JSON has the same tree as its XML."""

    def fill(parent: Element, children: dict[str, Any]) -> Element:
        for tag, values in children.items():
            for value in values if isinstance(values, list) else [values]:
                if isinstance(value, dict):
                    fill(SubElement(parent, tag), value)
                elif tag != "tml_elements" and value is not None:
                    SubElement(parent, tag).text = str(value)
        return parent

    try:
        tree = json.loads(decode(content))
        if not {"Citation", "Compound", "PureOrMixtureData"} & tree.keys():
            raise InputError("This JSON file is not one of ThermoML: it has no data or citation.")
        return fill(Element("DataReport"), tree)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"This is not a ThermoML file, or it is damaged: {error}.") from None


def _decode_leniently(content: bytes) -> str:
    return (
        "\n".join(map(decode, content.split(b"\n"))) if b"\0<" not in content else decode(content)
    )


def _text(element: Element | None, path: str) -> str:
    return " ".join(("" if element is None else element.findtext(path) or "").split())


def _keys(element: Element) -> list[str]:
    """A compound is referred to by any one of three numbers."""
    paths = ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    return [f"{path} {value}" for path in paths if (value := _text(element, path))]


def _key(element: Element | None) -> str:
    if element is None:
        return ""
    return element.get("compound") or next(iter(_keys(element)), "")


def _compound(element: Element) -> Compound:
    import molmass

    formula = _text(element, "sFormulaMolec")
    name = _text(element, "sCommonName") or _text(element, "sIUPACName") or formula
    # molmass would read other text as a sequence of amino acids, or as a mixture.
    is_formula = re.fullmatch(r"([A-Z][a-z]?\d{0,5} ?){1,20}", formula)
    try:
        mass = round(molmass.Formula(formula).mass, 4) if is_formula else None
    except ValueError:
        mass = None
    key = _text(element, "sStandardInChIKey").removeprefix("InChIKey=")
    is_key = re.fullmatch("[A-Z]{14}-[A-Z]{10}-[A-Z]", key)
    # An InChI gives each ion a formula of its own, but no charge to an acid's salt of an amine.
    ions = re.match(r"InChI=1S?/[^/]*\.(.*/[qp])?", _text(element, "sStandardInChI"))
    is_salt = ions and (ions[1] or re.search(r"ium\b", name))
    return Compound(name, mass or None, key if is_key else "", bool(is_salt))


def _citation(element: Element | None) -> str:
    if element is None:
        return ""
    authors = [re.sub(r"\[.*", "", a.text or "").strip() for a in element.findall("sAuthor")]
    year, doi = _text(element, "yrPubYr"), _text(element, "sDOI")
    where = (_text(element, "sPubName"), _text(element, "sVol"), year and f"({year})")
    journal = " ".join(filter(None, (*where, _text(element, "sPage"))))
    parts = ("; ".join(authors), _text(element, "sTitle"), journal, doi and f"doi {doi}")
    return ", ".join(filter(None, parts))


def _quantity(name: str, phase: str, compound: str) -> Quantity:
    if name.startswith("Eutectic composition: "):
        # It is the liquid's, though most files give it to a crystal.
        name = name.partition(": ")[2].capitalize()
        phase = phase if phase.startswith("Liquid") else "Liquid"
    # A vapour pressure that names a compound is that compound's partial pressure.
    return _SAME_AS[name] if name in _SAME_AS and not compound else Quantity(name, phase, compound)


def _condition(element: Element, kind: str, short: str) -> Quantity:
    """A Constraint or a Variable."""
    return _quantity(
        _text(element, f"{kind}ID/{kind}Type/*"),
        _text(element, f"{short}PhaseID/e{short}Phase"),
        _key(element.find(f"{kind}ID")),
    )


def _property(element: Element) -> Quantity:
    name = _text(element, ".//ePropName")
    if _text(element, "ePresentation") not in ("", "Direct value, X"):
        name += " (as a ratio or difference)"
    compound = _key(element.find("Property-MethodID"))
    return _quantity(name, _text(element, "PropPhaseID/ePropPhase"), compound)


def _property_name(element: Element) -> str:
    """A temperature keeps its own name where that tells the kind of the data."""
    name, quantity = _text(element, ".//ePropName"), _property(element)
    return name if quantity == TEMPERATURE and name in (CLOUD_POINT, *CONSOLUTE) else quantity.name


def _number(element: Element, path: str) -> float | None:
    try:
        value = float(_text(element, path))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _data_set(element: Element, position: int) -> DataSet:
    fixed = {
        _condition(one, "Constraint", "Constraint"): _number(one, "nConstraintValue")
        for one in element.findall("Constraint")
    }
    variables = {
        _text(one, "nVarNumber"): _condition(one, "Variable", "Var")
        for one in element.findall("Variable")
    }
    properties = {_text(one, "nPropNumber"): _property(one) for one in element.findall("Property")}
    rows = []
    for values in element.findall("NumValues"):
        row = dict(fixed)
        for one in values.findall("VariableValue"):
            if quantity := variables.get(_text(one, "nVarNumber")):
                row[quantity] = _number(one, "nVarValue")
        for one in values.findall("PropertyValue"):
            if quantity := properties.get(_text(one, "nPropNumber")):
                limit = _number(one, "PropLimit/nPropUpperLimitValue") or math.inf
                is_trace = quantity.name.endswith("fraction") and limit <= HIGHEST_LIMIT
                row[quantity] = 0.0 if is_trace else _number(one, "nPropValue")
        rows.append({quantity: value for quantity, value in row.items() if value is not None})
    phases = [(_text(one, "ePhase"), _key(one)) for one in element.findall("PhaseID")]
    named = {quantity.phase for row in rows for quantity in row if quantity.phase}
    pure = [compound for phase, compound in phases if phase == "Liquid" and compound]
    return DataSet(
        _text(element, "nPureOrMixtureDataNumber") or str(position),
        tuple(dict.fromkeys(_key(one) for one in element.findall("Component"))),
        frozenset(phase for phase, _ in phases if not phase.startswith("Air")) | named,
        pure[0] if pure and len(phases) > 1 else None,
        tuple(dict.fromkeys(map(_property_name, element.findall("Property")))),
        tuple(rows),
        frozenset(one for one in phases if one[0].startswith("Crystal")),
        dict(_solvents(element)),
    )


def _solvents(element: Element) -> Iterator[tuple[Quantity, tuple[str, ...]]]:
    for kind, short in (("Constraint", "Constraint"), ("Variable", "Var"), ("Property", "")):
        for one in element.findall(f"{kind}[Solvent]"):
            numbers = (*one.findall("Solvent/RegNum/*"), *one.findall("Solvent/nCompIndex"))
            keys = (
                f"{'RegNum/' * (n.tag != 'nCompIndex')}{n.tag} {(n.text or '').strip()}"
                for n in numbers
            )
            yield _condition(one, kind, short) if short else _property(one), tuple(keys)
