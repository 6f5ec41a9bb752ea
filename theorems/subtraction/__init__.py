"""Sterbenz's theorem, for any bounds on the mantissa and between two formats."""
