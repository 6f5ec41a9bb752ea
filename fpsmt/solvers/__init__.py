"""Solver adapters, and the worker processes that they run in."""
