"""The workbook: the template of GMcal, and the sheets that gmcal adds to it."""
