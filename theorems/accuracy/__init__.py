"""Error bounds and exact results of short computations."""
