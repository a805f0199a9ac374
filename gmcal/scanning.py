"""Finds the files of a folder, so that one that is added needs no listing."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType


@cache
def modules_in(package: str) -> tuple[ModuleType, ...]:
    """Imported, in the order of their names."""
    files = pkgutil.iter_modules(importlib.import_module(package).__path__)
    names = sorted(file.name for file in files)
    return tuple(importlib.import_module(f"{package}.{name}") for name in names)
