"""What a workbook holds besides its system, and whether saving can keep that."""

import re
from dataclasses import dataclass

from gmcal.files.cells.containers import unpack
from gmcal.files.cells.sheet import Position, Value, address
from gmcal.files.workbook.labels import is_label
from gmcal.files.workbook.layouts import layout_of
from gmcal.files.workbook.reader import Reading
from gmcal.models import Model

# Parts that openpyxl writes again, or that hold nothing of the user's.
_KEPT = re.compile(
    r".*/|.*\.rels|\[Content_Types\]\.xml|(docProps|docMetadata|customXml)/.*"
    r"|xl/(workbook|styles|stylesWithEffects|sharedStrings|calcChain|comments\d*)\.xml"
    r"|xl/(worksheets|theme|tables|comments|externalLinks|printerSettings|persons|drawings)/[^/]*"
)
_LOST_PARTS = {
    "vba": "macros",
    "chart": "charts",
    "media": "images",
    "pivot": "pivot tables",
    "threadedComment": "threaded comments",
    "embeddings": "embedded objects",
}
_LOST_MARKUP = {
    rb"<(\w+:)?sp[ >]|<(\w+:)?cxnSp[ >]": "shapes or text boxes",
    rb"<x14:sparklineGroup": "sparklines",
    rb"<x14:(conditionalFormatting|dataValidation)": "newer formatting or validation rules",
}


@dataclass(frozen=True)
class Original:
    """An .xlsx file that a save can build on."""

    content: bytes
    reading: Reading

    def lost_features(self) -> list[str]:
        """What would not survive being rewritten."""
        lost = []
        for name, part in unpack(self.content).items():
            if not _KEPT.fullmatch(name):
                kinds = (kind for word, kind in _LOST_PARTS.items() if word in name)
                lost.append(next(kinds, "other Excel features"))
            elif name.startswith(("xl/drawings/", "xl/worksheets/")):
                lost += [kind for markup, kind in _LOST_MARKUP.items() if re.search(markup, part)]
        return list(dict.fromkeys(lost))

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
        return bool(self.lost_features()) or any(
            "comments" in name or re.search(rb"<(\w+:)?f[ >]", part)
            for name, part in unpack(self.content).items()
        )

    def is_label(self, position: Position, value: Value | None) -> bool:
        template = self.reading.template
        row, column = position[0] - template.shift[0], position[1] - template.shift[1]
        if not (0 < row < 10 and 0 < column < 26):
            return False
        return is_label(value, address((row, column)), self.laid_out_model, self.reading.size)

    @property
    def laid_out_model(self) -> Model | None:
        return self.reading.model and laid_out(self.reading.model)


def laid_out(model: Model) -> Model:
    """The model in the form in which the template holds it, if it can."""
    layout = layout_of(model, or_wider=True)
    return layout.widen(model) if layout else model
