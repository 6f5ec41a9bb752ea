"""Algorithms that lose nothing: they return a rounded result with its exact error."""
