"""Catch and effort: the fishing power of gears, and an index of abundance."""
