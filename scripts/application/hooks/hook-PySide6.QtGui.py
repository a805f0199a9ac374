"""Takes the place of PyInstaller's hook, so that a plugin left out brings no library with it."""

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

from scripts.application.contents import is_wanted_plugin

hiddenimports, _found, datas = add_qt6_dependencies(__file__)
binaries = [(file, folder) for file, folder in _found if is_wanted_plugin(file)]
