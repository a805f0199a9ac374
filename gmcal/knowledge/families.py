"""The family of a compound, such as alcohol or ester, and its number of carbon atoms."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

_TOKEN = re.compile(r"\[[^\]]*\]|Cl|Br|[A-Za-z]|%\d\d|\d|[=#().]")
_VALENCE = {"C": 4, "N": 3, "O": 2, "S": 2}
_HALOGENS = ("F", "Cl", "Br", "I")
# By the groups that a molecule has besides its carbon skeleton.
_BY_GROUPS: dict[tuple[str, ...], str] = {
    ("hydroxyl",): "alcohol",
    ("hydroxyl", "hydroxyl"): "diol",
    ("ether", "hydroxyl"): "glycol ether",
    ("ether", "ether", "hydroxyl"): "glycol ether",
    ("ether", "hydroxyl", "hydroxyl"): "diol",
    ("ether", "ether", "hydroxyl", "hydroxyl"): "diol",
    ("ester", "ester"): "diester",
    ("ether", "phenol"): "phenol",
    **{
        (group,): group
        for group in (
            *("phenol", "acid", "ester", "lactone", "carbonate", "ketone", "aldehyde", "ether"),
            *("amine", "aniline", "nitrile", "nitro"),
        )
    },
}


@dataclass(frozen=True)
class Family:
    """`name` is empty for a compound that belongs to none."""

    name: str
    carbons: int
    has_benzene_ring: bool = False


@dataclass(eq=False)
class _Atom:
    element: str
    is_aromatic: bool = False
    bonds: dict["_Atom", int] = field(default_factory=dict)

    @property
    def hydrogens(self) -> int:
        return _VALENCE.get(self.element, 0) - sum(self.bonds.values())

    def beside(self, element: str, order: int = 1) -> list["_Atom"]:
        return [atom for atom, n in self.bonds.items() if atom.element == element and n == order]


@lru_cache(maxsize=512)
def family_of(smiles: str) -> Family:
    atoms = _parse(smiles)
    counts = Counter(atom.element for atom in atoms)
    carbons = counts.pop("C", 0)
    if "." in smiles:
        is_metal = counts.keys() & {"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Zn", "Mn", "Cu"}
        return Family("salt" if carbons <= 6 and (is_metal or "[NH4+]" in smiles) else "", carbons)
    _mark_benzene_rings(atoms)
    name = _name(atoms, counts, carbons) if carbons else ""
    return Family(name, carbons, any(atom.is_aromatic for atom in atoms))


def _name(atoms: list[_Atom], others: Counter[str], carbons: int) -> str:
    if not others:
        if any(atom.is_aromatic for atom in atoms):
            return "aromatic"
        return "alkene" if any(n > 1 for atom in atoms for n in atom.bonds.values()) else "alkane"
    if others.keys() <= set(_HALOGENS):
        if "F" not in others:
            return "halocarbon"
        return "fluorocarbon" if len(others) == 1 and others["F"] >= 2 * carbons else ""
    groups = tuple(sorted(filter(None, map(_group, atoms))))
    if set(groups) <= {"hydroxyl", "ether", "aldehyde", "ketone"} and groups.count("hydroxyl") >= 3:
        return "polyol" if 3 * groups.count("hydroxyl") >= 1.5 * carbons else ""
    is_unsaturated = any(a.element == "C" and a.beside("C", 2) + a.beside("C", 3) for a in atoms)
    has_ring = any(_in_ring(atom, other) for atom in atoms for other in atom.bonds)
    # In a small molecule, a double bond or a ring is enough to change how it mixes.
    if groups in (("hydroxyl",), ("ketone",)) and carbons <= (
        6 if is_unsaturated else 4 * has_ring
    ):
        return ""
    return _BY_GROUPS.get(groups, "")


def _group(atom: _Atom) -> str:
    """The group that is told by this atom. Each group is told by one atom alone."""
    if atom.element == "C":
        return _carbonyl(atom) if atom.beside("O", 2) else ""
    if atom.element == "N":
        if len(atom.beside("O") + atom.beside("O", 2)) == 2:
            return "nitro"
        if atom.beside("C", 3):
            return "nitrile"
        carbons = atom.beside("C")
        if len(carbons) < len(atom.bonds) or any(c.beside("O", 2) for c in carbons):
            return "other"
        if any(c.is_aromatic for c in carbons):
            return "aniline"
        return "other" if any(c.beside("C", 2) for c in carbons) else "amine"
    if atom.element != "O":
        return "other"
    if any(a.element == "N" or a.beside("O", 2) for a in atom.bonds):
        return ""
    if len(carbons := atom.beside("C")) < len(atom.bonds):
        return "other"
    return "ether" if len(carbons) == 2 else "phenol" if carbons[0].is_aromatic else "hydroxyl"


def _carbonyl(carbon: _Atom) -> str:
    oxygens = carbon.beside("O")
    if len(oxygens) == 2:
        return "lactone" if _in_ring(carbon, oxygens[0]) else "carbonate"
    if oxygens:
        if oxygens[0].hydrogens:
            return "acid"
        return "lactone" if _in_ring(carbon, oxygens[0]) else "ester"
    return "aldehyde" if carbon.hydrogens else "ketone"


def _in_ring(one: _Atom, other: _Atom) -> bool:
    """Whether two bonded atoms are joined by another path too."""
    seen, front = {one}, [atom for atom in one.bonds if atom is not other]
    while front:
        if (atom := front.pop()) is other:
            return True
        seen.add(atom)
        front += [near for near in atom.bonds if near not in seen]
    return False


def _mark_benzene_rings(atoms: list[_Atom]) -> None:
    """Six carbons in a ring, each with a double bond to another carbon."""
    flat = {atom for atom in atoms if atom.element == "C" and atom.beside("C", 2)}
    for start in flat:
        paths = [[start]]
        for _ in range(5):
            paths = [[*p, a] for p in paths for a in p[-1].bonds if a in flat and a not in p]
        start.is_aromatic |= any(start in path[-1].bonds for path in paths)


def _parse(smiles: str) -> list[_Atom]:
    atoms: list[_Atom] = []
    branches: list[_Atom | None] = []
    rings: dict[str, tuple[_Atom, int]] = {}
    last, order = None, 1
    for token in _TOKEN.findall(smiles):
        other = None
        if token in "=#":
            order = 2 if token == "=" else 3
            continue
        if token == "(":
            branches.append(last)
        elif token in ").":
            last = branches.pop() if token == ")" and branches else None
        elif token[-1].isdigit() and last:
            if token in rings:
                other, opened = rings.pop(token)
                order = max(order, opened)
            else:
                rings[token] = last, order
        else:
            symbol = re.search(r"[A-Z][a-z]?|[a-z]", token)
            element = symbol[0] if symbol else "?"
            if element != "H":
                other, last = last, _Atom(element.capitalize(), element.islower())
                atoms.append(last)
        if other and last:
            other.bonds[last] = last.bonds[other] = order
        order = 1
    return atoms
