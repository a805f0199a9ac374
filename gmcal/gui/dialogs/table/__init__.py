"""The preview of a table that is opened or pasted."""

from gmcal.gui.dialogs.table.dialog import Action, TableDialog

__all__ = ["Action", "TableDialog"]
