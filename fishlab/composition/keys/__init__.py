"""Age-length keys, forward and inverse."""
