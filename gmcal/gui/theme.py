"""Light and dark colours. By default the desktop chooses."""

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from gmcal.bundled import RESOURCES

THEMES = {"system": "As the &desktop", "light": "&Light", "dark": "&Dark"}

# Each pair is for the light theme, then the dark. Text has a contrast of 4.5 or more in both.
_COLOURS = {
    "window": ("#f3f3f3", "#2b2d30"),
    "base": ("#ffffff", "#1e1f22"),
    "stripe": ("#f5f7f9", "#26282b"),
    "button": ("#fafafa", "#3c3f43"),
    "text": ("#1b1b1b", "#e6e6e6"),
    "muted": ("#595959", "#b0b3b8"),
    "disabled": ("#949494", "#7d8085"),
    "line": ("#c8c8c8", "#4e5157"),
    "accent": ("#0b62a4", "#2f74b5"),
    "link": ("#0b62a4", "#7dbdf5"),
    "good": ("#0a5c40", "#8fe3c0"),
    "good_fill": ("#d9f2e6", "#173d30"),
    "warning": ("#6f4a00", "#ffd27f"),
    "warning_fill": ("#fff0c9", "#4a3a12"),
    "error": ("#a3230b", "#ffb0a0"),
    "error_fill": ("#fde1da", "#53231b"),
    "dock_button": ("#f3f3f3", "#9da0a6"),
    "note_fill": ("#e2e8ee", "#383e46"),
}
_Role = QPalette.ColorRole
_ROLES = {
    "window": (_Role.Window,),
    "base": (_Role.Base, _Role.ToolTipBase),
    "stripe": (_Role.AlternateBase,),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "disabled": (_Role.PlaceholderText,),
    "accent": (_Role.Highlight, _Role.Accent),
    "link": (_Role.Link, _Role.LinkVisited),
}


def icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))


def apply_theme(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    desktop_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    is_dark = name == "dark" or (name != "light" and desktop_is_dark)
    colours = {key: both[is_dark] for key, both in _COLOURS.items()}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8")).substitute(colours)
    if sheet == application.styleSheet():
        return
    if not application.styleSheet():
        # The one style that looks the same, and takes a palette, on every platform.
        application.setStyle("Fusion")
    palette = QPalette(QColor(colours["button"]), QColor(colours["window"]))
    for key, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, QColor(colours[key]))
    palette.setColor(_Role.HighlightedText, QColor("white"))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours["disabled"]))
    application.setPalette(palette)
    application.setStyleSheet(sheet)
