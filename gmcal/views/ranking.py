"""A comparison of models as a table, for the window and the terminal."""

import math
from dataclasses import dataclass

from gmcal.fitting.ranking import Entry, Ranking
from gmcal.system import System
from gmcal.system.beside import all_judged_series

_HINTS = {
    "Model": "",
    "Verdict": "By the same check as any other set.",
    "Parameters": "How many the fit changed.",
    "RMSD": "Between the measured tie-lines and the model's, in mole fraction.",
    "Left-out RMSD": "Of tie-lines that the parameters were not fitted to, a fifth at a time.",
    "Deviation": "The value of what the fit minimises, over every kind of measurement.",
    "Left-out deviation": "The same, of measurements that the parameters were not fitted to.",
    "Remark": "",
}


@dataclass(frozen=True)
class RankingTable:
    """The entries come first, in their order. `hints` has one for each heading."""

    headings: list[str]
    hints: list[str]
    rows: list[list[str | float | None]]


def ranking_table(ranking: Ranking, system: System) -> RankingTable:
    has_tie_lines = any(table.rows for table in system.tables)
    has_series = bool(system.given_series or all_judged_series(system))

    def finite(value: float | None) -> float | str | None:
        return value if value is None or math.isfinite(value) else "no answer"

    def row(entry: Entry) -> list[str | float | None]:
        lines: list[str | float | None] = [entry.rmsd, None]
        whole = [finite(entry.deviation), None]
        if tested := entry.left_out:
            lines[1] = tested.rmsd if has_series else finite(tested.error)
            whole[1] = finite(tested.error)
        numbers = lines * has_tie_lines + whole * has_series
        return [entry.name, entry.verdict, entry.free, *numbers, ranking.remark(entry)]

    headings = [
        heading
        for heading in _HINTS
        if (has_tie_lines or "RMSD" not in heading)
        and (has_series or "deviation" not in heading.lower())
    ]
    rows = list(map(row, ranking.entries))
    for word, reasons in (
        ("waiting…", dict.fromkeys(ranking.pending, "")),
        ("no fit", ranking.failed),
        ("not tried", ranking.skipped),
    ):
        for name, reason in reasons.items():
            rows.append([name, word, *[None] * (len(headings) - 3), " ".join(reason.split())])
    return RankingTable(headings, [_HINTS[heading] for heading in headings], rows)


def figures(value: float) -> str:
    """A count as it is, and a deviation so that a column of them lines up."""
    if isinstance(value, int):
        return str(value)
    return f"{value:.4f}" if value >= 1e-4 else f"{value:.0e}"
