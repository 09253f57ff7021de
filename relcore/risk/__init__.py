"""FMECA, and the choice of the kind of maintenance."""
