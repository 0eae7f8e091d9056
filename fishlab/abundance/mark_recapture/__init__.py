"""Mark and recapture: Petersen's and Schnabel's estimates, and how many fish to tag."""
