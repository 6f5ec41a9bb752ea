"""Rounding to odd, and the two algorithms that it makes correct."""
