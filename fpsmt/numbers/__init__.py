"""Formats and exact rounding on fractions. No solver is involved."""
