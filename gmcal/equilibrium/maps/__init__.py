"""Maps of all that a binary NRTL can do with one α, whatever its two τ."""
