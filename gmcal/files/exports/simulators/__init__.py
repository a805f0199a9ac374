"""A file for each program, which defines `SIMULATOR`: its units, signs and order of indices."""
