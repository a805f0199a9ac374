"""One file for each program, with its units, signs and order of indices."""
