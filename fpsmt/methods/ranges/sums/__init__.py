"""Errors of long sums, dot products and polynomials, relative to a sum of magnitudes. No input needs a range."""
