"""The separable multi-cohort model of Akamine (1987): F is effort times selectivity."""
