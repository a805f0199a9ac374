"""An equation of state's parameters from measurements."""
