"""Text for Qt, which would otherwise read markup and shortcuts into what a user typed."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from gmcal.views.lettering import isolated


def escaped(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


def tip(text: str) -> str:
    """A tool tip that shows the text as it is, and wraps."""
    return f"<qt>{escaped(text)}</qt>" if text else ""


def literal(text: str) -> str:
    """For a button or menu, where & marks a shortcut."""
    return text.replace("&", "&&")


def window_title(text: str) -> str:
    """In a title, [*] marks where the sign of unsaved edits goes."""
    return isolated(text).replace("[*]", "[*][*]")


def label(text: str = "", style: str = "", *, wrap: bool = False) -> QLabel:
    """`style` is a name in resources/style.qss."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setObjectName(style)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def problem_label() -> QLabel:
    """For `say`, and hidden until then."""
    widget = label("", "problem", wrap=True)
    widget.hide()
    return widget


def say(widget: QLabel, text: str) -> None:
    """A label that takes no room while it has nothing to say."""
    widget.setText(text)
    widget.setVisible(bool(text))


class ElidedLabel(QLabel):
    """One line that never widens the window. The tool tip has all of it."""

    def __init__(self, text: str = "", style: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setObjectName(style)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.split()))
        self.setToolTip(tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)
