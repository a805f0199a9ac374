"""Edits an .xlsx file where it must, and carries every other byte over.

openpyxl rebuilds a workbook from what it understands of it, and silently loses the rest.
"""
