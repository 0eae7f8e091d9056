"""Depletion and removal: the number of fish, from how the catches fall as they are removed."""
