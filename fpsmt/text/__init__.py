"""Claim text: parsed into terms, and never executed."""

from fpsmt.text.program import parse_statement
from fpsmt.text.source import decode

__all__ = ["decode", "parse_statement"]
