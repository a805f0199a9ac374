"""One solid: what it is made of, and where its g comes from."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QLineEdit, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.gui.dialogs.form import FormDialog
from gmcal.gui.state.document import Document
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.notation import read_temperature, split_unit
from gmcal.gui.widgets.controls import Chooser, button, column, holding, named, row
from gmcal.gui.widgets.text import label
from gmcal.knowledge.filling import with_constant
from gmcal.models.forms import CALORIE
from gmcal.system import Component, Composition, Solid
from gmcal.system.solid import LEAST_FUSION_J_MOL_K
from gmcal.system.solid_edits import with_solid
from gmcal.views.solid_words import ONE_COMPONENT, formula_of
from gmcal.views.words import short

_MELTING, _GIVEN, _FITTED = "melting", "given", "fitted"
_SOURCES = (
    ("Its melting point and heat of fusion", _MELTING),
    ("A value of g/RT, which a fit may change", _GIVEN),
    ("A fit to its solubility", _FITTED),
)
_INTRODUCTION = f"A solid is pure, or has a fixed composition as a hydrate does. {ONE_COMPONENT}"
_TEMPERATURE = "such as 5.5 °C or 278.65 K"
_JOULES = {"J/mol": 1.0, "kJ/mol": 1e3, "cal/mol": CALORIE, "kcal/mol": 1e3 * CALORIE}


@dataclass(frozen=True)
class _Offer:
    melting_K: float | None = None
    fusion_J_mol: float | None = None
    source: str = ""


def _offer(component: Component) -> _Offer:
    """The component's own constants come before those of the tables."""
    keys = "melting point", "heat of fusion"
    found = {key: with_constant(component, key).constants.get(key) for key in keys}
    sources = {key: one.source for key, one in found.items() if one and one.source}
    source = "; ".join(f"{key}: {name}" for key, name in sources.items())
    if len(sources) == 2 and len(set(sources.values())) == 1:
        source = sources[keys[0]]
    melting, fusion = (one.value if one else None for one in found.values())
    return _Offer(melting, fusion, source)


def _text(value: float | None, unit: str = "") -> str:
    """With every digit, so that a number that is left alone stays what it was."""
    return "" if value is None else f"{repr(float(value)).removesuffix('.0')} {unit}".strip()


class SolidDialog(FormDialog):
    """With no `old` solid, it adds one."""

    def __init__(self, parent: QWidget, document: Document, old: Solid | None = None) -> None:
        title = f"The solid {short(old.name)}" if old else "Add a solid"
        super().__init__(parent, title, _INTRODUCTION, "OK")
        self._document, self._old, system = document, old, document.system
        self._lane, self._offer = Lane(self), _Offer()
        names = [short(system.name_of(k)) for k in range(system.size)]

        taken = {one.key for one in system.solids if max(one.composition) == 1}
        own = max({*range(system.size)} - taken, default=None)
        if old:
            own = old.key if max(old.composition) == 1 else None
        self.made_of = Chooser("Made of", lambda _: self._look_up())
        pure = [(f"Pure {name}", k) for k, name in enumerate(names)]
        self.made_of.offer([*pure, ("A compound, such as a hydrate", None)], own)
        self.form.addRow("&Made of", self.made_of)
        self.moles = [self.add_line(f"Moles of {name}".replace("&", "&&"), "0") for name in names]
        for field, moles in zip(self.moles, formula_of(old) if old else (), strict=False):
            field.setText(_text(moles))
        self._formula = [field.text() for field in self.moles]
        self.name = self.add_line("&Name", text=old.name if old else "")

        self.source = Chooser("Its g comes from", lambda _: self._show_rows())
        given = _MELTING if not (old and old.is_fitted) else _GIVEN if old.is_known else _FITTED
        self.source.offer(_SOURCES, given)
        self.form.addRow("Its &g comes from", self.source)
        known = old or Solid("none yet", (1.0,))
        self.melting = self.add_line("Melting point", _TEMPERATURE, _text(known.melting_K, "K"))
        self.gibbs = self.add_line("g/RT", "0 is the pure liquids", _text(known.gibbs))
        self.at = self.add_line("It holds at", "any temperature", _text(known.at_K, "K"))
        self.fusion = named(QLineEdit(_text(known.fusion_J_mol)), "Heat of fusion")
        self._unit = label("", "muted")
        self._fusion_row = holding(row(self.fusion, self._unit, grow=self.fusion))
        self.form.addRow("Heat of fusion", self._fusion_row)
        self.offered, self.origin = label(), label("", "muted", wrap=True)
        self.take = button("&Take these", self._take)
        self._offer_row = holding(column(row(self.offered, 1, self.take), self.origin))
        self.form.addRow("Known", self._offer_row)
        self.hint = label("", "muted", wrap=True)
        self.form.addRow(self.hint)

        self.setMinimumWidth(620)
        self.made_of.setFocus()
        self.finished.connect(self._lane.cancel)
        document.opened.connect(self.reject)
        self._look_up()

    def _show_rows(self) -> None:
        source, is_pure = self.source.value, self.made_of.value is not None
        for widget, is_shown in (
            *((field, not is_pure) for field in self.moles),
            (self.melting, source == _MELTING),
            (self.gibbs, source == _GIVEN),
            (self.at, source == _GIVEN),
            (self._fusion_row, source != _FITTED),
            (self._offer_row, source == _MELTING and is_pure),
        ):
            self.form.setRowVisible(widget, is_shown)
        self._unit.setText("J/mol" if is_pure else "J for a mole of its components")
        self.fusion.setPlaceholderText("none: g/RT is then constant" * (source == _GIVEN))
        self.name.setPlaceholderText(self._usual_name() or "such as the trihydrate")
        hints = {
            _MELTING: "Its heat capacity is taken to be the liquid's.",
            _GIVEN: "g is for a mole of its components: a mole of a trihydrate counts as 4.",
            _FITTED: "Add its measured solubility and press Fit. Until then it is left out.",
        }
        self.hint.setText(hints[source])
        self.complain("")
        self.adjustSize()

    def _usual_name(self) -> str:
        own = self.made_of.value
        return "" if own is None else self._document.system.name_of(own)

    def _look_up(self) -> None:
        self._lane.cancel()
        # What was taken for one component says nothing of the next.
        if self._holds(self._offer):
            self.melting.clear()
            self.fusion.clear()
        self._offer = _Offer()
        self.offered.setText("Looking it up…")
        self.origin.setText("")
        self.take.setEnabled(False)
        self._show_rows()
        if self.made_of.value is not None:
            component = self._document.system.substances[self.made_of.value]
            self._lane.run("", lambda _: _offer(component), self._show, self.complain)

    def _show(self, offer: _Offer) -> None:
        self._offer = offer
        known = filter(None, (_text(offer.melting_K, "K"), _text(offer.fusion_J_mol, "J/mol")))
        self.offered.setText(", ".join(known) or "Nothing is known by that name.")
        self.origin.setText(offer.source[:1].upper() + offer.source[1:])
        self.adjustSize()
        self.take.setEnabled(offer != _Offer())
        is_blank = not (self.melting.text() or self.fusion.text())
        if is_blank and self.source.value == _MELTING:
            self._take()

    def _take(self) -> None:
        offer = self._offer
        self.melting.setText(_text(offer.melting_K, "K") or self.melting.text())
        self.fusion.setText(_text(offer.fusion_J_mol) or self.fusion.text())

    def _holds(self, offer: _Offer) -> bool:
        """Whether the fields hold all that it offers."""
        pairs = (
            (_text(offer.melting_K, "K"), self.melting),
            (_text(offer.fusion_J_mol), self.fusion),
        )
        return offer != _Offer() and all(text in ("", field.text()) for text, field in pairs)

    def _read(self, name: str, field: QLineEdit, parse: Callable[[str], float]) -> float | None:
        try:
            return parse(field.text()) if field.text().strip() else None
        except InputError as error:
            raise InputError(f"{field.accessibleName()} of “{name}”: {error}") from None

    def _heat(self, text: str, temperature_K: float | None) -> float:
        """Handbooks give kJ/mol, so a bare number that only makes sense in those is asked about."""
        digits, unit = split_unit(text, _JOULES)
        heat = parse_number(digits)
        is_settled = unit or (self._old and heat == self._old.fusion_J_mol)
        if not is_settled and 0 < heat < LEAST_FUSION_J_MOL_K * (temperature_K or 0):
            raise InputError(f"{heat:g} is very little. Add its unit, kJ/mol or J/mol.")
        return float(f"{heat * _JOULES.get(unit, 1):.15g}") if unit else heat

    def _composition(self, name: str) -> Composition:
        if (own := self.made_of.value) is not None:
            return tuple(float(k == own) for k in range(len(self.moles)))
        moles = [self._read(name, field, _small_number) or 0.0 for field in self.moles]
        if min(moles) < 0 or sum(map(bool, moles)) < 2:
            raise InputError(
                f"The solid “{name}” is impossible. A compound needs moles above 0 of two "
                "components or more, and none below 0."
            )
        if self._old and [field.text() for field in self.moles] == self._formula:
            return self._old.composition
        return tuple(count / sum(moles) for count in moles)

    def _solid(self) -> Solid:
        name, source = " ".join(self.name.text().split()) or self._usual_name(), self.source.value
        if not name:
            raise InputError("A solid needs a name.")
        x, old = self._composition(name), self._old
        if source == _FITTED:
            return Solid(name, x, source=old.source if old and not old.is_known else "")
        gibbs = melting = at = None
        if source == _GIVEN:
            gibbs = self._read(name, self.gibbs, _small_number)
            at = self._read(name, self.at, _temperature)
        else:
            melting = self._read(name, self.melting, _temperature)
        fusion = self._read(name, self.fusion, lambda text: self._heat(text, melting or at))
        if gibbs is None and melting is None:
            lack = "g" if source == _GIVEN else "melting point"
            raise InputError(f"The solid “{name}” has no {lack}. Give it, or leave its g to a fit.")
        origin = self._offer.source if melting and self._holds(self._offer) else ""
        if old and (old.gibbs, old.melting_K, old.fusion_J_mol) == (gibbs, melting, fusion):
            origin = old.source
        return Solid(name, x, gibbs, melting, fusion, at_K=at, source=origin)

    def apply(self) -> None:
        solid, old = self._solid(), self._old
        system = with_solid(self._document.system, solid, old.name if old else None)
        self._document.edit(f"the solid {short(solid.name)}" if old else "adding a solid", system)


def _small_number(text: str) -> float:
    return parse_number(text, may_be_thousands=False)


def _temperature(text: str) -> float:
    """Handbooks give melting points in both units, so neither is assumed."""
    kelvins = read_temperature(text)
    if text.strip()[-1] not in "KkCc":
        raise InputError("Add its unit, C or K.")
    return kelvins
