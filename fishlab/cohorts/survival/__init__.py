"""Survival and total mortality from the ages in a catch, for a stock that is steady."""
