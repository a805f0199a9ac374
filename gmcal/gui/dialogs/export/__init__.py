"""Export: the choices for a printed figure, beside a preview of it."""

from gmcal.gui.dialogs.export.dialog import ExportDialog

__all__ = ["ExportDialog"]
