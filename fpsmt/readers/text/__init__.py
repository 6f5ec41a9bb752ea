"""Claim text: parsed into terms, and never executed."""

from fpsmt.readers.text.program import parse_statement
from fpsmt.readers.text.source import decode

__all__ = ["decode", "parse_statement"]
