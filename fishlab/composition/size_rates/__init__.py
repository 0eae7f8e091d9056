"""Fukuda's (1953) mortality and growth from size compositions."""
