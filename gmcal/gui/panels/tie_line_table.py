"""The tie-lines as a table: what was measured, what was calculated, and GMcal's sums."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.numbers import decimal
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.gui.state import edits
from gmcal.gui.state.notation import in_celsius
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.editable_table import Draft, EditableTable, complete_phase
from gmcal.gui.widgets.table import Cell, Column
from gmcal.system import Composition, GivenLine
from gmcal.system.measurements import composition
from gmcal.validation.report import Report, TieLineResult
from gmcal.views.account import proof_word

GROUPS = {
    "Measured": "The measured tie-lines. Type in them, or paste a table.",
    "Paper's": "The tie-lines that the parameters' authors calculated, if you have them.",
    "Model's": "What the parameters really give for each measured midpoint.",
    "Sums": "Each tie-line's deviation and proof, and GMcal's sums of negative differences.",
}
_Test = Literal["cut", "calculated_cut", "plane"]
_TESTS: dict[_Test, tuple[str, str]] = {
    "cut": ("Cut", "gᴹ less the chord through the measured ends"),
    "calculated_cut": ("Calc. cut", "gᴹ less the chord through the paper's calculated ends"),
    "plane": (
        "Tangent",
        "gᴹ less GMcal's tangent plane at an end, which scatter at a dilute end tilts",
    ),
}
_LIQUIDS = ("I", "II")
_Ends = Sequence[Sequence[float]] | None


class TieLineTable(EditableTable):
    def __init__(self, session: Session) -> None:
        super().__init__(["Total"])
        self._document, self._analysis = session.document, session.analysis
        self._rows: tuple[GivenLine, ...] = ()
        self._basis, self._is_timed, self._is_boiling = Basis(), False, False

    def _shown(self, row: GivenLine) -> tuple[Composition, ...]:
        """As it was given, unless the table is on the other basis."""
        line = row.by_mole(self._basis.molar_masses)
        if row.by_mass and not self._basis.by_mass and line:
            return (*line.ends, *(line.calculated or ()))
        return self._basis.liquids_of(row)

    def refresh(self, by_mass: bool) -> None:
        """Results are shown only while they are those of the system as it is."""
        system, report = self._document.system, self._analysis.report
        report = None if system.awaits_molar_masses else report
        basis, lines = Basis(by_mass, system.molar_masses), system.tables[0].rows
        if lines != self._rows or basis != self._basis:
            self.drop_drafts()
        self._rows, self._basis = lines, basis
        self._is_timed = system.size == 2 or any(line.temperature_K for line in lines)
        self._is_boiling = any(line.vapour or line.pressure_kPa for line in lines)

        def model_ends(row: int) -> _Ends:
            liquids = report.tie_lines[row].model.tolist() if report else []
            return [basis.from_mole(tuple(x)) for x in (liquids * 2)[:2]]

        temperature = Column(
            "T\n°C",
            lambda row: in_celsius(lines[row].temperature_K or system.typical_temperature_K),
            "Temperature",
            written="{:.2f}".format,
            is_editable=True,
        )
        pressure = Column(
            "P\nkPa",
            lambda row: lines[row].pressure_kPa,
            "Pressure",
            "Measured",
            written="{:.5g}".format,
            is_editable=True,
        )
        solid = Column(
            "Solid",
            lambda row: lines[row].solid or None,
            "The solid that saturates both liquids, if any does. Double-click to choose it.",
            "Measured",
            is_text=True,
            choices=["", *(one.name for one in system.solids)],
        )
        columns = [
            *[temperature] * self._is_timed,
            *[pressure] * self._is_boiling,
            *self._fractions("Measured", "", lambda row: self._shown(lines[row])[:2]),
            *self._fractions("Paper's", " calc.", lambda row: self._shown(lines[row])[2:]),
            *map(self._vapour, range(system.size * self._is_boiling)),
            *[solid] * bool(system.solids),
            *self._fractions("Model's", " model", model_ends),
            *_results(report),
        ]
        self.fill(columns, len(lines))

    def _fractions(self, group: str, mark: str, ends: Callable[[int], _Ends]) -> Iterator[Column]:
        system, basis = self._document.system, self._basis

        def fraction(liquid: int, component: int, row: int) -> Cell:
            found = ends(row)
            return found[liquid][component] if found else None

        for liquid, numeral in enumerate(_LIQUIDS):
            for component in range(system.size):
                kind = "Mass" if basis.by_mass else "Mole"
                yield Column(
                    f"{basis.symbol}{component + 1}\n{numeral}{mark}",
                    partial(fraction, liquid, component),
                    f"{kind} fraction of {system.name_of(component)} in liquid {numeral}",
                    group,
                    is_editable=group != "Model's",
                )

    def _vapour(self, component: int) -> Column:
        basis, lines = self._basis, self._rows
        return Column(
            f"{'w' if basis.by_mass else 'y'}{component + 1}\nvapour",
            lambda row: y[component] if (y := basis.vapour_of(lines[row])) else None,
            f"{'Mass' if basis.by_mass else 'Mole'} fraction of "
            f"{self._document.system.name_of(component)} in the vapour",
            "Measured",
            is_editable=True,
        )

    def choose(self, row: int, text: str) -> None:
        rows = edits.with_item(self._rows, row, replace(self._rows[row], solid=text))
        self._document.edit(
            f"the solid of tie-line {row + 1}", self._document.system.with_rows(rows)
        )

    def store(self, row: int, values: Draft, column: int) -> None:
        system = self._document.system
        size, first = system.size, self._is_timed + self._is_boiling
        if column >= first:
            complete_phase(values, column - (column - first) % size, size, column)
        if None in values[: self._is_timed] + values[first : first + 2 * size]:
            raise InputError("Fill in the rest of it.")
        liquids = [values[start : start + size] for start in range(first, len(values), size)]
        vapour = liquids.pop() if self._is_boiling else []
        if any(vapour) and None in vapour:
            raise InputError("Fill in the whole vapour, or none of it.")
        pressure = values[first - 1] if self._is_boiling else None
        if pressure is not None and pressure <= 0:
            raise InputError("A pressure must be above 0.")
        if not any(liquids[2] + liquids[3]):
            del liquids[2:]
        elif None in liquids[2] + liquids[3]:
            raise InputError("Fill in both of the paper's liquids, or neither.")
        typed = tuple(map(_liquid, liquids))
        temperature = to_kelvin(values[0] or 0) if self._is_timed else None
        line = GivenLine(
            typed,
            temperature,
            self._basis.by_mass,
            pressure,
            _liquid(vapour) if any(vapour) else None,
        )
        if row < len(self._rows):
            line = self._edited(self._rows[row], line)
        rows = edits.with_item(self._rows, row, line)
        self._document.edit(f"tie-line {row + 1}", system.with_rows(rows))

    def _edited(self, old: GivenLine, typed: GivenLine) -> GivenLine:
        """On its old basis, so that a liquid that was not touched keeps its every digit."""
        known = dict(zip(self._shown(old), old.liquids, strict=True))
        if old.vapour and (shown := self._basis.vapour_of(old)):
            known[shown] = old.vapour
        convert = Basis(True, self._basis.molar_masses)

        def kept(x: Composition) -> Composition:
            if old.by_mass == typed.by_mass or x in known:
                return known.get(x, x)
            return (convert.from_mole if old.by_mass else convert.to_mole)(composition(x))

        liquids, vapour = tuple(map(kept, typed.liquids)), typed.vapour and kept(typed.vapour)
        return replace(typed, liquids=liquids, vapour=vapour, by_mass=old.by_mass, solid=old.solid)


def _liquid(values: Draft) -> Composition:
    typed = tuple(value or 0.0 for value in values)
    return tuple(float(decimal(value) / 100) for value in typed) if sum(typed) > 50 else typed


def _results(report: Report | None) -> Iterator[Column]:
    def of_line(get: Callable[[TieLineResult], Cell]) -> Callable[[int], Cell]:
        return lambda row: get(report.tie_lines[row]) if report else None

    def dip(test: _Test, part: str, line: TieLineResult) -> Cell:
        return getattr(getattr(line, test), part, None)

    lines = report.tie_lines if report else ()
    has_proofs = any(line.proof for line in lines)
    yield Column(
        "RMSD",
        of_line(lambda line: line.deviation),
        "Root mean square deviation of the model's tie-line from the measured one. "
        "The total covers every isotherm.",
        "Sums",
        report.rmsd if report else None,
    )
    yield Column(
        "Proved",
        of_line(lambda line: proof_word(line) if line.proof else None),
        "Whether it is proved that no split has a lower Gibbs energy than the model's own",
        "Sums",
        f"{sum(line.proved for line in lines)} of {len(lines)}" if has_proofs else None,
        remark=lambda row: _proof(lines[row]) if lines else "",
    )
    for test, (name, meaning) in _TESTS.items():
        totals = (report and report.totals(test)) or (None, None)
        hints = f"Sum of the negative values of {meaning}", f"The most negative value of {meaning}"
        for part, hint, total in zip(("sum", "largest"), hints, totals, strict=True):
            yield Column(f"{name}\n{part}", of_line(partial(dip, test, part)), hint, "Sums", total)


def _proof(line: TieLineResult) -> str:
    if line.proof is None:
        return "The model gives no tie-line here to prove."
    count, word = len(line.model), line.phase_word
    liquids = {1: f"one {word}", 2: f"two {word}s"}.get(count, f"{count} {word}s")
    return (
        f"The model gives {liquids} at this midpoint. gᴹ less their tangent plane is nowhere below "
        f"{line.proof.plane.lower_bound:.2g}. {line.proof.reason}"
    )
