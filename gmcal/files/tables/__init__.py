"""Any other table, opened or pasted."""
