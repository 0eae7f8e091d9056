"""Virtual population analysis (VPA)."""
