"""The findings, each with its evidence and remedies a click away, and what the reader assumed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from gmcal.gui.state.session import Session
from gmcal.gui.widgets.card import LabelledButton, set_tone
from gmcal.gui.widgets.controls import Scrolled, button, column, holding, row
from gmcal.gui.widgets.text import escaped, label, literal
from gmcal.validation.finding import Finding, Remedy
from gmcal.validation.report import Report


class Entry(QFrame):
    """A heading, with a body that shows while the entry is the chosen one."""

    def __init__(self, panel: "FindingsPanel", tone: str, kind: str, title: str, text: str) -> None:
        super().__init__()
        self.setObjectName("card")
        set_tone(self, tone)
        name = label(f"<b>{kind}</b> {escaped(title)}", wrap=True)
        name.setTextFormat(Qt.TextFormat.RichText)
        inside = column(name, margin=2)
        self.heading = LabelledButton(
            f"{kind} {title}".strip(), "finding", inside, lambda: panel.open(self)
        )
        self.finding: Finding | None = None
        self.box = column(label(text, wrap=True), margin=3)
        self.body = holding(self.box)
        layout = column(self.heading, self.body, margin=1)
        layout.setSpacing(0)
        self.setLayout(layout)


class FindingsPanel(Scrolled):
    def __init__(self, session: Session, compare_models: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._compare_models = session, compare_models
        self._shown: Report | None = None
        self.entries: list[Entry] = []
        session.analysis.changed.connect(self._refresh)
        self._reveal = QTimer(self, singleShot=True, interval=0)
        self._reveal.timeout.connect(self._scroll_to_open)

    def open(self, entry: Entry) -> None:
        for other in self.entries:
            other.body.setVisible(other is entry)
        self._reveal.start()
        if entry.finding:
            self._session.show_evidence(entry.finding)

    def _scroll_to_open(self) -> None:
        for entry in self.entries:
            if not entry.body.isHidden():
                self.ensureWidgetVisible(entry, 0, 0)
                self.ensureWidgetVisible(entry.heading, 0, 0)

    def _refresh(self) -> None:
        analysis = self._session.analysis
        if analysis.last is not self._shown:
            self._shown = analysis.last
            self.entries = self._entries(analysis.last) if analysis.last else []
            self.fill(column(*self.entries, 1, margin=4))
            # The first is open, unless that would push the others out of sight.
            for entry in self.entries[len(self.entries) <= 2 :]:
                entry.body.hide()
        # A remedy for numbers that have since changed would undo that change.
        if content := self.widget():
            content.setEnabled(analysis.report is not None)

    def _entries(self, report: Report) -> list[Entry]:
        entries = [self._entry(report, finding) for finding in report.findings]
        if report.verdict == "coherent" or not entries:
            outcome = "could be judged" if report.verdict == "unchecked" else "was found wrong"
            entries.insert(0, Entry(self, "", "", f"Nothing {outcome}", _account(report)))
        if assumed := report.system.assumptions:
            title = f"{len(assumed)} remark{'s' * (len(assumed) > 1)} on how the data were read"
            entries.append(Entry(self, "note", "Assumed:", title, "\n".join(assumed)))
        return entries

    def _entry(self, report: Report, finding: Finding) -> Entry:
        kind = f"{finding.severity.capitalize()}:"
        entry = Entry(self, finding.severity, kind, finding.title, finding.message)
        entry.finding = finding
        remedies = list(finding.remedies)
        if finding.code == "suspect-input" and report.system.suspicions:
            remedies.append(Remedy("I have checked these", report.system.replace(suspicions=())))
        buttons: list[QWidget] = [
            button(literal(remedy.label), partial(self._apply, remedy)) for remedy in remedies
        ]
        if finding.code == "poor-fit":
            hint = "Is the model to blame? Fit every one that applies."
            buttons.append(button("Compare models…", self._compare_models, hint))
        if buttons:
            entry.box.addLayout(row(*buttons, 1))
        return entry

    def _apply(self, remedy: Remedy) -> None:
        self._session.document.edit(f"“{remedy.label}”", remedy.system)


def _account(report: Report) -> str:
    if report.verdict == "unchecked":
        return (
            "Paste measured tie-lines, or declare which pairs mix, to have the parameters judged."
        )
    lines = report.all_tie_lines
    if not lines or report.rmsd is None:
        return report.reason
    return (
        f"The RMSD between measured and model compositions is {report.rmsd:.3g}. For "
        f"{sum(line.proved for line in lines)} of the {len(lines)} tie-lines it is proved that no "
        "other split has a lower Gibbs energy. See Pairs for what is known of each pair, and what "
        "is only assumed."
    )
