"""The dialogs that fit one model, and that compare them all."""

from gmcal.gui.dialogs.fit.compare import CompareDialog
from gmcal.gui.dialogs.fit.dialog import FitDialog

__all__ = ["CompareDialog", "FitDialog"]
