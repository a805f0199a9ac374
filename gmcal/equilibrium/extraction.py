"""Extraction in equilibrium stages."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Design:
    """What is asked of an extraction."""
