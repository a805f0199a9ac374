"""Whether a pair mixes, by the strongest source outside the workbook that speaks."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from gmcal.errors import InputError
from gmcal.knowledge.handbook import from_table
from gmcal.knowledge.library import facts_on, from_papers
from gmcal.knowledge.names import chemical_of
from gmcal.knowledge.statement import Statement
from gmcal.knowledge.unifac import from_unifac
from gmcal.system import Component


def known_of(
    first: Component, second: Component, temperatures_K: Sequence[float]
) -> list[Statement | None]:
    """At each temperature."""
    if not all(c.name or c.identity for c in (first, second)):
        return [None] * len(temperatures_K)
    facts = []
    # A library that cannot be read gets a finding of its own.
    with suppress(InputError):
        facts = facts_on(first, second)
    return [
        _weighed(from_papers(facts, t), from_table(first, second, t))
        or _predicted(first, second, t)
        for t in temperatures_K
    ]


def _weighed(papers: Statement | None, table: Statement | None) -> Statement | None:
    """The archive has papers whose components were exchanged, so one alone is no proof."""
    if papers is None or table is None or table.state == "unknown":
        return papers or table
    both = f"{papers.reason}, and {table.reason}"
    if table.certainty == "marginal":
        return replace(papers, certainty="marginal", reason=both)
    if papers.state == table.state:
        return (
            replace(papers, certainty="sure", reason=both)
            if table.certainty == "sure" != papers.certainty
            else papers
        )
    if table.certainty == "sure" and papers.certainty != "sure":
        return replace(table, reason=f"{table.reason}, though {papers.reason}")
    if table.certainty == "sure" or papers.certainty != "sure":
        return replace(papers, certainty="marginal", reason=f"{papers.reason}, but {table.reason}")
    return papers


def _predicted(first: Component, second: Component, temperature_K: float) -> Statement | None:
    one, other = chemical_of(first), chemical_of(second)
    return from_unifac(one, other, temperature_K) if one and other else None
