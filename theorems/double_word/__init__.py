"""Arithmetic on numbers that are the unevaluated sum of two floats. u is the unit roundoff, 2^-p."""
