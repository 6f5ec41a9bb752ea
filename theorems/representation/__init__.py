"""Formats and pairs: mantissas, canonical pairs, their order, their opposites and their neighbours."""
