"""What looks mistyped. It is worked out from the numbers, so it lasts as long as its cause."""

from collections.abc import Iterator, Sequence

from gmcal.system.system import System

# A miss this small is rounding, however many digits are printed.
ROUNDING = 0.005


def is_rounding(fractions: Sequence[float]) -> bool:
    """Whether it explains why they do not add up to 1."""
    has_two_decimals = all(round(value, 2) == value for value in fractions)
    return abs(sum(fractions) - 1) <= ROUNDING * (len(fractions) if has_two_decimals else 1) + 1e-12


def doubts(system: System) -> list[str]:
    """With those that the file's own layout raised."""
    return [*system.suspicions, *_of_sums(system), *_of_size(system), *_of_alphas(system)]


def _of_sums(system: System) -> Iterator[str]:
    for table in system.tables:
        for number, row in enumerate(table.rows, 1):
            for liquid in row.liquids:
                if not is_rounding(liquid):
                    yield (
                        f"Tie-line {number}{f', from {row.place}' * bool(row.place)}: the "
                        f"fractions add up to {sum(liquid):.4g}, which rounding does not explain."
                    )


def _of_size(system: System) -> Iterator[str]:
    liquids = [liquid for row in system.tables[0].rows for liquid in row.liquids]
    if system.size == 3 and len(system.tables[0].rows) > 1 and not any(x[2] for x in liquids):
        yield "No tie-line holds any of component 3; for two components, write BINARY in B3."


def _of_alphas(system: System) -> Iterator[str]:
    model = system.model
    values = model.values
    for p in () if model.is_blank or model.equation.is_users else model.parameters:
        # −1 is a value with a literature of its own; an α that varies with T is only an intercept.
        is_plain = p.stem == "alpha" and not values.get(p.name.replace("alpha", "alphaT"))
        if is_plain and not 0 < values[p.name] <= 1 and values[p.name] != -1:
            yield f"{p.label} is {values[p.name]:g}, where 0.1 to 0.5 is usual."
