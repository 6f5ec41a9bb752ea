"""Cuts a long computation into small lemmas, for the engines. See docs/grids.md."""
