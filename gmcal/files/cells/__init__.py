"""Cells and the numbers in them, whatever kind of file or text they came from."""
