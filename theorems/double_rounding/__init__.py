"""Rounding twice: what it costs, and when it is harmless."""
