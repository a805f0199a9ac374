"""What a system holds, in a few words."""

from collections import Counter

from gmcal.system.system import System


def summary(system: System, *, with_conditions: bool = False) -> str:
    """ "6 tie-lines, 12 binodal points"."""
    counts = Counter({"tie-line": sum(len(table.rows) for table in system.tables)})
    for series in system.given_series:
        counts[series.kind.removesuffix(" points") + " point"] += series.count
    parts = [f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count]
    rows = [row for table in system.tables for row in table.rows]
    beside = {
        "vapour": sum(bool(r.vapour) for r in rows),
        "solid": sum(bool(r.solid) for r in rows),
    }
    if remarks := [f"{count} with a {what}" for what, count in beside.items() if count]:
        parts[0] += f" ({', '.join(remarks)})"
    text = ", ".join(parts)
    if not with_conditions:
        return text
    if text:
        text += f", by {'mass' if any(one.by_mass for one in system.data) else 'mole'}"
    if len(system.tables) > 1:
        text += f", in {len(system.tables)} isotherms"
    elif text and system.size > 2:
        is_own = any(row.temperature_K for row in system.tables[0].rows)
        is_own |= not rows and len({t for s in system.given_series for t in s.temperature_K}) > 1
        text += ", each at its own temperature" if is_own else f", at {system.temperature_K:g} K"
    return "; ".join(
        filter(None, (text, f"{system.model.name} parameters" * (not system.model.is_blank)))
    )
