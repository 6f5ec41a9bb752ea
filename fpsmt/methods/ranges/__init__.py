"""Settles what follows from sizes and signs, from bounds on rounding errors, and from monotonicity."""
