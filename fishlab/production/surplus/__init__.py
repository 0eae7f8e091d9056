"""Surplus production: Schaefer's and Fox's models."""
