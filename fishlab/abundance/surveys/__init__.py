"""Sample surveys: their design and size, and the totals, means and ratios that they give."""
