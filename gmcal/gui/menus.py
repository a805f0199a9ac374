"""The menu bar. Each command says when it applies."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, TypeAlias

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from gmcal.files import examples
from gmcal.gui.dialogs.export_table import ExportTableDialog
from gmcal.gui.dialogs.guide import GuideDialog
from gmcal.gui.panels.solids import edit_solid
from gmcal.gui.state.labs import labs
from gmcal.gui.theme import THEMES
from gmcal.gui.widgets.fields import finish_typing
from gmcal.gui.widgets.text import literal
from gmcal.system import System
from gmcal.system.beside import has_vapour
from gmcal.system.phases import missing_vapour_pressures
from gmcal.views import View, all_views
from gmcal.views.view import grouped

if TYPE_CHECKING:
    from gmcal.gui.window import MainWindow

_Key = QKeySequence.StandardKey
_Applies: TypeAlias = Callable[[System], object] | None


def _open(system: System) -> bool:
    return True


def _may_edit_pressures(system: System) -> bool:
    return _is_of_liquids(system) and (system.size == 2 or has_vapour(system))


def _is_of_liquids(system: System) -> bool:
    """An equation of state has its own vapour, and no solids."""
    return not system.model.equation.is_of_state


def _lacks_a_vapour(system: System) -> bool:
    return _is_of_liquids(system) and bool(missing_vapour_pressures(system))


class Menus(QObject):
    """`actions` are found by their text, without the & and the dots."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.session.document
        self.actions: dict[str, QAction] = {}
        self._conditions: dict[QAction, Callable[[System], object]] = {}
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&System", self._system),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        window.session.analysis.changed.connect(self._enable)
        self._document.comparison_changed.connect(self._enable)
        self._document.history.indexChanged.connect(self._enable)
        self._enable()

    def _add(
        self,
        menu: QMenu,
        text: str,
        command: Callable[[], object],
        key: _Key | str = "",
        applies: _Applies = _open,
    ) -> QAction:
        """With `applies` None, the command needs no open system."""
        action = self.actions[text.replace("&", "").rstrip("…")] = menu.addAction(text)
        if key:
            action.setShortcuts(
                QKeySequence.keyBindings(key) if isinstance(key, _Key) else [QKeySequence(key)]
            )
        action.triggered.connect(lambda: command())
        if applies:
            self._conditions[action] = applies
        return action

    def _enable(self) -> None:
        document, history = self._document, self._document.history
        for action, applies in self._conditions.items():
            action.setEnabled(document.is_open and bool(applies(document.system)))
        for action in self._fleeting:
            action.setVisible(document.is_open and bool(self._conditions[action](document.system)))
        self.actions["Undo"].setText(f"&Undo {literal(history.undoText())}".rstrip())
        self.actions["Redo"].setText(f"&Redo {literal(history.redoText())}".rstrip())

    def _file(self, menu: QMenu) -> None:
        window, opening, add = self._window, self._window.opening, partial(self._add, menu)
        add("New &ternary system", partial(opening.new, 3), _Key.New, None)
        add("New &binary system", partial(opening.new, 2), "Ctrl+Shift+N", None)
        add("New system of &four components", partial(opening.new, 4), applies=None)
        add("&Open…", opening.choose, _Key.Open, None)
        recent = menu.addMenu("Open rece&nt")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        gallery = menu.addMenu("Open an e&xample")
        for example in examples():
            command = partial(opening.open, example.path, example.model_file)
            self._add(gallery, literal(example.title), command, applies=None)
        add("&Import ThermoML…", opening.choose_thermoml, "Ctrl+I", None)
        add("Li&brary of published data…", window.chemistry.open_library, "Ctrl+L", None)
        add("Co&mbine binaries…", opening.combine, applies=None)
        add("Re&load", opening.reload, "F5", lambda system: system.path)
        menu.addSeparator()
        add("&Save", window.saving.save, _Key.Save)
        add("Save &as…", window.saving.save_as, "Ctrl+Shift+S")
        add("&Export the view…", partial(window.exporting.export_view, window.pane), "Ctrl+E")
        add("Export a table or the &parameters…", self._export_table, "Ctrl+T")
        add("Export the &report…", window.exporting.export_report, "Ctrl+R")
        menu.addSeparator()
        add("&Close", opening.close, "Ctrl+W")
        add("&Quit", window.close, "Ctrl+Q", None).setMenuRole(QAction.MenuRole.QuitRole)

    def _export_table(self) -> None:
        finish_typing()
        ExportTableDialog(self._window, self._window.session, self._window.preferences).open()

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.preferences.recent:
            action = menu.addAction(literal(str(path)))
            action.triggered.connect(lambda _=False, path=path: self._window.opening.open(path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        window, document, add = self._window, self._document, partial(self._add, menu)
        add("&Undo", document.undo, _Key.Undo, lambda _: document.can_undo)
        redo = add("&Redo", document.redo, _Key.Redo, lambda _: document.history.canRedo())
        keys = [*redo.shortcuts(), QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")]
        redo.setShortcuts(list({key.toString(): key for key in keys}.values()))
        menu.addSeparator()
        add("&Paste a table…", window.data.paste, "Ctrl+Shift+V", None)
        add("Copy the &tie-line table", window.tie_lines.view.copy_all)
        add("&Copy the view", partial(window.exporting.copy_view, window.pane), "Ctrl+Shift+C")

    def _system(self, menu: QMenu) -> None:
        window, document, add = self._window, self._document, partial(self._add, menu)
        data, analysis = window.data, window.session.analysis
        add("&Fit…", window.fit, "Ctrl+F", lambda system: system.has_data)
        add("Compare model&s…", window.compare_models, "", lambda system: system.has_data)
        add(
            "&Keep these parameters as a comparison",
            lambda: document.compare_with(document.system.model),
            "Ctrl+K",
            lambda system: system.has_parameters,
        )
        add(
            "&Drop the comparison",
            lambda: document.compare_with(None),
            "",
            lambda _: document.comparison,
        )
        add(
            "Take the model's tie-lines as the &calculated ones",
            data.fill_calculated,
            applies=lambda system: system.tie_lines and system.has_parameters and analysis.report,
        )
        menu.addSeparator()
        add("Pr&edict the parameters from the names", window.chemistry.predict)
        add("P&ublished data…", window.chemistry.show_published)
        add(
            "&Hide the published data",
            lambda: document.lay_over(()),
            "",
            lambda _: document.published,
        )
        lookup = add("&Look up the chemicals", lambda: analysis.set_lookup(not analysis.lookup))
        lookup.setCheckable(True)
        analysis.changed.connect(lambda: lookup.setChecked(analysis.lookup))
        menu.addSeparator()
        add("&Add measurements from a file…", data.add_from_file)
        add("&Remove this isotherm", data.remove_isotherm, "", lambda system: system.tables[1:])
        add("Add a sol&id…", partial(edit_solid, window, document), "", _is_of_liquids)
        # Each is shown only where it applies.
        self._fleeting = [
            add("Add a &vapour", window.chemistry.add_vapour, "", _lacks_a_vapour),
            add("Vapour &pressures…", data.edit_vapour_pressures, "", _may_edit_pressures),
        ]
        menu.addSeparator()
        add("Use a &model from a Python file…", window.opening.choose_model_file)
        self.exchanges = menu.addMenu("E&xchange two components")
        self._conditions[self.exchanges.menuAction()] = lambda s: not s.model.equation.is_users
        self.exchanges.aboutToShow.connect(self._list_exchanges)
        self.faces = menu.addMenu("&Open a face as a ternary")
        self._conditions[self.faces.menuAction()] = lambda system: system.size == 4
        self.faces.aboutToShow.connect(self._list_faces)

    def _list_exchanges(self) -> None:
        self.exchanges.clear()
        system = self._document.system
        for pair in system.all_pairs:
            action = self.exchanges.addAction(literal(" and ".join(map(system.name_of, pair))))
            action.triggered.connect(lambda _=False, pair=pair: self._window.data.exchange(*pair))

    def _list_faces(self) -> None:
        self.faces.clear()
        for face in combinations(range(4), 3):
            action = self.faces.addAction(literal(self._document.system.pair_name(face)))
            action.triggered.connect(lambda _=False, face=face: self._window.open_face(face))

    def _view(self, menu: QMenu) -> None:
        window, add = self._window, partial(self._add, menu)

        def applies(view: View, system: System) -> bool:
            return view.offered(system) and view.under(system).why_not(system) is None

        keys = {view.name: f"Ctrl+{number}" for number, view in enumerate(all_views()[:9], 1)}
        for label, views in grouped(all_views()).items():
            place = menu.addMenu(label) if views[1:] else menu
            for view in views:
                command = partial(window.session.selection.show_view, view.name)
                key = keys.get(view.name, "")
                self._add(place, view.label, command, key, partial(applies, view))
        menu.addSeparator()
        add("&Pop out the view", window.pop_out, "Ctrl+P")
        add("&Reset the view", window.pane.reset.click, "Ctrl+0")
        menu.addSeparator()
        for key, name in (("F2", "System"), ("F3", "Tie-lines"), ("F4", "Findings")):
            add(f"Go to {name}", partial(window.show_dock, name), key)
        add("Go to Pairs", partial(window.show_dock, "Pairs"))
        add(
            "Go to Other data",
            partial(window.show_dock, "Other data"),
            "",
            lambda s: s.given_series,
        )
        add("Reset the &layout", window.reset_layout)
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name, text in THEMES.items():
            action = self._add(themes, text, partial(window.set_theme, name), applies=None)
            action.setCheckable(True)
            action.setChecked(name == (window.preferences.text("theme") or "system"))
            group.addAction(action)

    def _help(self, menu: QMenu) -> None:
        window, add = self._window, partial(self._add, menu)
        add("&Explain this view", window.explain, "F1")
        add("User's &guide", lambda: GuideDialog(window).show(), applies=None)
        menu.addSeparator()
        for title, file in labs().items():
            add(literal(title), partial(window.start_lab, file), applies=None)
        menu.addSeparator()
        add("&About gmcal", window.about, applies=None).setMenuRole(QAction.MenuRole.AboutRole)
