"""Ionic liquids, told from their names, since few are in any list of compounds."""

import re
from dataclasses import dataclass
from functools import lru_cache

from gmcal.knowledge.names import plain

_CHAINS = {
    **{"methyl": 1, "ethyl": 2, "propyl": 3, "allyl": 3, "butyl": 4, "pentyl": 5, "hexyl": 6},
    **{"heptyl": 7, "benzyl": 5, "octyl": 8, "nonyl": 9, "decyl": 10, "undecyl": 11},
    **{"dodecyl": 12, "tetradecyl": 14, "hexadecyl": 16, "octadecyl": 18},
}
_CHAIN = re.compile(f"(di|tri|tetra)??({'|'.join(sorted(_CHAINS, key=len, reverse=True))})")
_TIMES = {"": 1, "di": 2, "tri": 3, "tetra": 4}
_CORE = re.compile(
    r"(imidazol|pyridin|pyrrolidin|piperidin|morpholin|quinolin|pyrazol|guanidin|sulfon|phosphon"
    r"|ammon|amin)(?:-\d-)?ium|cholin(?:e|ium)"
)
_LETTERS = {"m": 1, "e": 2, "p": 3, "a": 3, "b": 4, "h": 6, "o": 8, "d": 10}
# Each anion's short forms, a pattern of its names, and whether it shuns water.
_ANIONS = {
    "FAP": ("fap|efap", r"trifluorotris|tris.pentafluoroethyl", True),
    "NTf2": ("ntf2|tf2n|tfsi|tfsa|bti|bta", r"bis\W*tri(fl|fluoro)|trifluoro-n-|bistrifl", True),
    "PF6": ("pf6", r"hexafluorophosph", True),
    "B(CN)4": (r"b\(cn\)4|tcb", r"tetracyanobor", True),
    "BF4": ("bf4", r"tet?rafluorobor", False),
    "OTf": ("otf|tfo|cf3so3", r"^trifl\w*methanesulfonate|^triflate", False),
    "DCA": (r"dca|n\(cn\)2", r"dicyanamide", False),
    "SCN": ("scn", r"^thiocyanate", False),
    "NO3": ("no3", r"^nitrate", False),
    "Cl": ("cl", r"^chloride", False),
    "Br": ("br", r"^bromide", False),
    "OAc": ("oac|ac|ch3coo", r"^(acetate|ethanoate)", False),
    "HSO4": ("hso4", r"^hydrogen ?sulfate", False),
    "MeSO4": ("meso4|ch3so4|c1so4", r"^methyl ?sulfate", False),
    "EtSO4": ("etso4|eso4|c2so4", r"^ethyl ?sulfate", False),
    "DMP": ("dmp", r"^dimethyl ?phosphate", False),
    "DEP": ("dep", r"^diethyl ?phosphate", False),
    "TCM": (r"tcm|c\(cn\)3", r"tricyanomethan", None),
}
_OILY_ANION = re.compile(
    r"octyl|decyl|ethylhexyl|trimethylpentyl|(oct|dec|ole|naphth)\w*ate|dibutyl"
)


@dataclass(frozen=True)
class IonicLiquid:
    """`chains` are the carbons in each side chain of the cation, the longest first."""

    core: str
    chains: tuple[int, ...]
    anion: str
    # It has no group on a side chain, so the rest of these fields say all about it.
    is_plain: bool
    has_oily_anion: bool = False

    @property
    def bulk(self) -> int:
        """The carbons in its side chains, not counting the first of each, and a long anion's."""
        return sum(chain - 1 for chain in self.chains) + 8 * self.has_oily_anion

    @property
    def shuns_water(self) -> bool | None:
        return _ANIONS[self.anion][2] if self.anion else None

    @property
    def signature(self) -> str:
        """The same for every spelling, where a name leaves no room for isomers. Else empty."""
        is_definite = self.core in ("imidazol", "pyrrolidin") and len(self.chains) == 2
        if not (is_definite and self.is_plain and self.anion):
            return ""
        return f"{self.core} {self.chains} {self.anion}"


@lru_cache(maxsize=512)
def ionic_liquid(name: str) -> IonicLiquid | None:
    text = plain(name)
    if short := re.fullmatch(r"\[([^\]]+?)\+?\]\+? ?\[?([^\]]+?)-?\]?-?", text):
        return _from_short_form(*short.groups())
    cation, _, anion = text.partition(" ")
    core = _CORE.search(cation)
    if not (core and anion and core.end() == len(cation)):
        return None
    groups = cation[: core.start()]
    chains = [_CHAINS[m[2]] for m in _CHAIN.finditer(groups) for _ in range(_TIMES[m[1] or ""])]
    # With no side chain, it is a salt such as ammonium sulfate; these are solids too.
    if (not chains and core[1]) or (
        core[1] == "ammon"
        and max(chains) <= 2
        and "hydroxy" not in groups
        and anion in ("chloride", "bromide")
    ):
        return None
    is_plain = not re.search("[a-gi-mo-z]", _CHAIN.sub("", groups)) and not re.search(
        "benzyl|allyl", groups
    )
    known = next((key for key, (_, names, _) in _ANIONS.items() if re.search(names, anion)), "")
    return IonicLiquid(
        core[1] or "cholin",
        tuple(sorted(chains, reverse=True)),
        known,
        is_plain and bool(core[1]),
        bool(_OILY_ANION.search(anion)),
    )


def _from_short_form(cation: str, anion: str) -> IonicLiquid | None:
    """Such as [bmim][PF6], [C4MPy][BF4] and [P6,6,6,14]Cl."""
    known = next((key for key, (short, *_) in _ANIONS.items() if re.fullmatch(short, anion)), "")
    if onium := re.fullmatch(r"([np]) ?(\d{1,2},\d{1,2},\d{1,2},\d{1,2}|\d{4,5})", cation):
        digits = onium[2]
        sizes = digits.split(",") if "," in digits else [*digits[:3], digits[3:]]
        core = "ammon" if onium[1] == "n" else "phosphon"
        return IonicLiquid(core, tuple(sorted(map(int, sizes), reverse=True)), known, True)
    ring = re.fullmatch(r"(.*?)(im|pyrr?|py|pip|mor|i?quin)", cation)
    if not ring:
        return None
    parts = re.findall(r"c(1[0-8]|\d)|(bz|oh|cn|[a-z])", ring[1])
    chains = [int(n) if n else _LETTERS.get(letter, 5 * (letter == "bz")) for n, letter in parts]
    is_plain = bool(re.fullmatch(r"(c\d{1,2}|[mebho])(m|c1)", ring[1]))
    cores = {"im": "imidazol", "py": "pyridin", "pyr": "pyrrolidin", "pyrr": "pyrrolidin"}
    found = tuple(sorted(filter(None, chains), reverse=True))
    return IonicLiquid(cores.get(ring[2], ring[2]), found, known, is_plain) if found else None
