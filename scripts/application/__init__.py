"""The self-contained application: what goes into it, its build, and its trial."""
