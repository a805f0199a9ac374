"""The rules of the verdict. A rule is a function, in any file here, marked with `@rule`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from gmcal.scanning import modules_in
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding

Rule = Callable[[Evidence], Iterable[Finding]]


@dataclass(frozen=True)
class _Entry:
    rank: int
    apply: Rule
    can_be_error: bool
    once: bool


_RULES: list[_Entry] = []


def rule(rank: int, *, can_be_error: bool = False, once: bool = False) -> Callable[[Rule], Rule]:
    """Among findings of one severity, a lower rank is listed first.

    A rule is applied to each isotherm, or `once` to the system with all of them.
    """

    def register(function: Rule) -> Rule:
        _RULES.append(_Entry(rank, function, can_be_error, once))
        return function

    return register


@cache
def _all_rules() -> list[_Entry]:
    modules_in(__name__)
    return sorted(_RULES, key=lambda entry: entry.rank)


def findings(evidence: Evidence, *, once: bool = False) -> list[Finding]:
    return [f for entry in _all_rules() if entry.once == once for f in entry.apply(evidence)]


def errors(evidence: Evidence) -> list[Finding]:
    """The error findings alone, which need no proofs and no search for other readings."""
    found = (f for entry in _all_rules() if entry.can_be_error for f in entry.apply(evidence))
    return [finding for finding in found if finding.severity == "error"]
