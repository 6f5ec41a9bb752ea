"""Runs a C function on all inputs at once, and gives machine terms.

Every value is a total term. What could go wrong is kept beside the values, as checks in the order of execution.
"""
