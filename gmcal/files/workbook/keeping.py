"""What a workbook holds besides its system."""

import re
from dataclasses import dataclass

from gmcal.files.cells.containers import unpack
from gmcal.files.cells.sheet import Position, Value
from gmcal.files.workbook.labels import is_label
from gmcal.files.workbook.layouts import layout_of
from gmcal.files.workbook.reader import Reading
from gmcal.files.xlsx.survival import is_plain
from gmcal.models import Model

# A formula, a defined name, or a property such as a sensitivity label.
_OWN_MARKUP = re.compile(rb"<(\w+:)?(f|definedName|property)[ >]")


@dataclass(frozen=True)
class Original:
    """An .xlsx file that a save can build on."""

    content: bytes
    reading: Reading

    def has_extras(self) -> bool:
        """True with any sheet, note, formula or picture of the user's own."""
        read = {cells.sheet: cells for cells in self.reading.sheets_read}
        for sheet in self.reading.sheets:
            if sheet not in read:
                if any(sheet.row(row) for row in range(1, 2000)):
                    return True
                continue
            for position, value in sheet.cells():
                is_ours = position in read[sheet].used or value == 0
                if not is_ours and not self.is_label(position, value):
                    return True
        parts = unpack(self.content)
        return any(not is_plain(name) or _OWN_MARKUP.search(part) for name, part in parts.items())

    def is_label(self, position: Position, value: Value | None) -> bool:
        cell = self.reading.template.cell_at(position)
        return cell is not None and is_label(value, cell, self.laid_out_model, self.reading.size)

    @property
    def laid_out_model(self) -> Model | None:
        return self.reading.model and laid_out(self.reading.model)


def laid_out(model: Model) -> Model:
    """The model in the form in which the template holds it, if it can."""
    layout = layout_of(model, or_wider=True)
    return layout.widen(model) if layout else model
