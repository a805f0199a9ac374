"""The verdict on an equation of state."""
