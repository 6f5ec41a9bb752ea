"""Counterexamples in machine arithmetic."""
